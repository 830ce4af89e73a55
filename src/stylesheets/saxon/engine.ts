import { LRUCache } from 'lru-cache';
import { messageOf, outOfMemory, outOfStack, TrifoldError } from '../../engine/errors.js';
import { isText } from '../../engine/output/result.js';
import { asBuffer } from '../../engine/platform.js';
import { MEGABYTE } from '../../engine/units.js';
import { Versions } from '../../render/versions.js';
import { Tree } from '../../engine/xml/tree.js';
import { writeXml } from '../../engine/xml/write.js';
import { limitSizesBy, TooLarge } from '../../engine/xpath/budget.js';
import { Environment } from '../../engine/xslt/environment.js';
import type { StylesheetParameters, Transformation, Transformed } from '../../engine/xslt/job.js';
import { runConfined } from './confine.js';
import { createHost } from './host.js';
import { explainMissingExtension } from './missing-extensions.js';
import { findReportedModule } from './module-names.js';
import { resultToEvents, parseResultDocument } from './results.js';
import { SaxonJS, type TransformOptions } from './saxon-js.js';
import { buildElements, getCachedDom, toSaxonTree } from './source-trees.js';
import type { SaxonStylesheet, Traits } from './traits.js';

interface Loaded {
  traits: Traits;
  compiled: object;
}

/** Entries are sized by their JSON. Once parsed, they use several times as much heap. */
const loaded = new LRUCache<string, Loaded>({ maxSize: 8 * MEGABYTE, max: 200 });
const versions = new Versions((hash) => loaded.delete(hash));

export function transform(stylesheet: SaxonStylesheet, job: Transformation): Transformed {
  const { heapMb, onMessage } = job;
  const { traits, compiled } = load(stylesheet);
  const { output, scriptUrls } = traits;
  const environment = new Environment(traits, job);
  const secondary = environment.secondary.all;
  const makesText = isText({ output });
  let principalDocument: string | undefined;
  const options: TransformOptions = {
    stylesheetInternal: compiled,
    sourceNode: getSourceDom(stylesheet, job),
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
      save: (uri, text) => {
        if (uri === '') principalDocument = text;
        else secondary.push({ href: String(uri), events: [text], output: { method: 'text' } });
      },
    }),
  };

  if (traits.readsClock) job.onSingleUse?.();
  limitSizesBy(heapMb);
  try {
    const read = (url: string): Buffer => readForSaxon(url, environment, traits);
    const host = createHost(environment.scripts);
    const result = runConfined(read, host, () => SaxonJS.transform(options, 'sync').principalResult);
    if (principalDocument !== undefined)
      return { ...parseResultDocument(principalDocument, output), scriptUrls, secondary };
    const events = makesText && typeof result === 'string' ? [result] : resultToEvents(result);
    return { events, output, scriptUrls, secondary };
  } catch (error) {
    throw error instanceof TooLarge
      ? outOfMemory(heapMb, { file: stylesheet.name })
      : transformError(error, traits);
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

/** Reads a file for SaxonJS, which accepts only bytes and does not say whether unparsed-text() or document() asked. */
function readForSaxon(url: string, { documents, job }: Environment, { readsText }: Traits): Buffer {
  const name = job.files.nameOf(url);
  const content = name === undefined ? undefined : documents.content(name);
  if (name === undefined || !content) throw new Error('the file is missing or outside the site');
  // A file with hidden fields cannot be read as text, so it is serialized from its tree, which omits them.
  const text = readsText && !/\.(xml|xslt?)$/i.test(name) ? job.files.read(name, 'text') : undefined;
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

function load({ name, hash, packed, compiled = new Uint8Array() }: SaxonStylesheet): Loaded {
  let found = loaded.get(hash);
  if (!found) {
    const [traits, sef] = [packed, compiled].map((bytes) => JSON.parse(asBuffer(bytes).toString()) as object);
    found = { traits: traits as Traits, compiled: sef as object };
    versions.add(name, hash);
    // Cap the size, or the cache would refuse a stylesheet larger than its limit.
    loaded.set(hash, found, { size: Math.min(compiled.length, loaded.maxSize) });
  }
  return found;
}

function transformError(error: unknown, { names, missingExtensions }: Traits): TrifoldError {
  if (error instanceof TrifoldError) return error;
  const { code, xsltModule, xsltLineNr } = error as Record<string, string | undefined>;
  const place = { file: findReportedModule(names, xsltModule), line: Number(xsltLineNr) || undefined };
  const message = messageOf(error);
  if (message.includes('call stack')) return outOfStack(place);
  const cause = [code?.replace(/^Q\{.*\}/, ''), message].filter(Boolean).join(': ');
  const problem = explainMissingExtension({ cause, ...place }, missingExtensions);
  return new TrifoldError({ code: 'transform-failed', ...problem });
}
