import { outOfMemory } from '../../engine/errors.js';
import { isText } from '../../engine/output/result.js';
import { asBuffer } from '../../engine/platform.js';
import { Tree } from '../../engine/xml/tree.js';
import { writeXml } from '../../engine/xml/write.js';
import { limitSizesBy, TooLarge } from '../../engine/xpath/budget.js';
import { Environment } from '../../engine/xslt/environment.js';
import type { StylesheetParameters, Transformation, Transformed } from '../../engine/xslt/job.js';
import { runConfined } from './confine.js';
import { createHost } from './host.js';
import { InnerTransforms } from './inner-transform.js';
import { TEXT_MARK } from './library.js';
import { load, toTransformError } from './loaded.js';
import { resultToEvents, parseResultDocument } from './results.js';
import { SaxonJS, type TransformOptions } from './saxon-js.js';
import { buildElements, getCachedDom, toSaxonTree } from './source-trees.js';
import type { SaxonStylesheet } from './traits.js';

export function transform(stylesheet: SaxonStylesheet, job: Transformation): Transformed {
  const { heapMb, onMessage } = job;
  const { traits, compiled } = load(stylesheet, heapMb);
  const { output, scriptUrls } = traits;
  const environment = new Environment(traits, job);
  const secondary = environment.secondary.all;
  const makesText = isText({ output });
  let principalDocument: string | undefined;
  const source = getSourceDom(stylesheet, job);
  const options: TransformOptions = {
    stylesheetInternal: compiled,
    sourceNode: job.initialTemplate?.hasSource === false ? undefined : source,
    initialTemplate: job.initialTemplate?.name,
    stylesheetParams: toSaxonParameters(job.parameters, stylesheet.parameters),
    destination: makesText || traits.needsSerializer ? 'serialized' : 'document',
    // The result may turn out to be HTML or WML, whatever xsl:output says.
    outputProperties: {
      method: makesText ? (output.method ?? '') : 'xml',
      version: '1.0',
      encoding: 'UTF-8',
      indent: false,
    },
    deliverMessage: ({ textContent }) => {
      onMessage(textContent ?? '');
    },
    deliverResultDocument: () => ({
      destination: 'serialized',
      save: (uri, text: string) => {
        if (uri === '') principalDocument = text;
        else secondary.push({ href: String(uri), events: [text], output: { method: 'text' } });
      },
    }),
  };

  if (traits.readsClock) job.onSingleUse?.();
  limitSizesBy(heapMb);
  const read = (url: string): Buffer => readForSaxon(url, environment);
  const confine = <T>(work: () => T): T => runConfined(read, host, work);
  const inner = new InnerTransforms(stylesheet, job, confine);
  const host = createHost(environment, source, inner);
  try {
    const result = confine(() => SaxonJS.transform(options, 'sync').principalResult);
    if (inner.interruption) throw inner.interruption;
    if (principalDocument !== undefined)
      return { ...parseResultDocument(principalDocument, output), scriptUrls, secondary };
    const events = makesText && typeof result === 'string' ? [result] : resultToEvents(result);
    return { events, output, scriptUrls, secondary };
  } catch (error) {
    if (inner.interruption) throw inner.interruption;
    throw error instanceof TooLarge
      ? outOfMemory(heapMb, { file: stylesheet.name })
      : toTransformError(inner.findCause(error), traits);
  }
}

/** A script could modify the source tree, so the tree is not cached for a stylesheet that calls scripts. */
function getSourceDom(
  { hash, callsScripts }: SaxonStylesheet,
  { source: { name, tree, version }, files, heapMb }: Transformation,
): object {
  const url = files.urlOf(name);
  return version === undefined || callsScripts
    ? toSaxonTree(tree, url)
    : getCachedDom(`${version} ${hash}`, tree, url, heapMb);
}

/** Reads a file for SaxonJS, which accepts only bytes. */
function readForSaxon(url: string, { documents, job }: Environment): Buffer {
  const wantsText = url.endsWith(TEXT_MARK);
  const name = job.files.nameOf(wantsText ? url.slice(0, -TEXT_MARK.length) : url);
  const content = name === undefined ? undefined : documents.content(name);
  if (name === undefined || !content) throw new Error('the file is missing or outside the site');
  // A file with hidden fields cannot be read as text, so it is serialized from its tree, which omits them.
  const text = wantsText ? job.files.read(name, 'text') : undefined;
  return text ? asBuffer(text.bytes) : Buffer.from(writeXml(new Tree(documents.tree(name)).events()));
}

function toSaxonParameters(parameters: StylesheetParameters, declared: string[]): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => {
      if (typeof value === 'object') return [name, declared.includes(name) ? buildElements(value) : []];
      return [name, typeof value === 'number' ? SaxonJS.atom(value, 'integer') : value];
    }),
  );
}
