import { LRUCache } from 'lru-cache';
import { messageOf, publicError, TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import type { Result } from '../output/result.js';
import type { SiteFiles } from '../source/site-files.js';
import { asBuffer } from '../xml/shared-memory.js';
import type { Traits } from './bundle.js';
import { confined } from './confine.js';
import { createHost } from './host/host.js';
import { withMarkedTextUnescaped } from './host/raw.js';
import type { LoadedModules } from './host/scripts.js';
import { SecondaryResults, type Secondary } from './host/secondary.js';
import { moduleNamed } from './module-names.js';
import { Reader } from './reader.js';
import { SaxonJS } from './saxon.js';
import type { SourceTree } from './source-trees.js';

export interface Stylesheet extends Traits {
  /** The names of its modules, the principal one first. */
  names: string[];
  hash: string;
  compiled: Uint8Array;
}

/** A number reaches the stylesheet as an xs:integer. */
export type StylesheetParameters = Record<string, string | number>;

export interface Transformation {
  stylesheet: Stylesheet;
  source: { name: string; tree: SourceTree; skeleton?: string };
  parameters: StylesheetParameters;
  files: SiteFiles;
  modules: LoadedModules;
  /** The caller will save secondary results. */
  writesFiles: boolean;
  onMessage: (text: string) => void;
}

/** Sized by their JSON. As objects they take several times that of this worker's heap. */
const loaded = new LRUCache<string, object>({ maxSize: 32 * MEGABYTE });

export function transform(job: Transformation): Result & { secondary: Secondary[] } {
  const { stylesheet, source, files, onMessage } = job;
  const { output, scriptUrls } = stylesheet;
  const isText = output.method === 'text' || output.method === 'json';
  const secondary = new SecondaryResults(output);
  let principalDocument: string | undefined;
  const options = {
    stylesheetInternal: load(stylesheet),
    sourceNode: source.tree,
    stylesheetParams: typed(job.parameters),
    destination: 'serialized' as const,
    // The result may turn out to be HTML or WML, whatever xsl:output says, so markup leaves as XML.
    outputProperties: {
      method: isText ? (output.method ?? '') : 'xml',
      version: '1.0',
      encoding: 'UTF-8',
      indent: false,
      'omit-xml-declaration': false,
    },
    deliverMessage: ({ textContent }: { textContent: string | null }) => {
      onMessage(textContent ?? '');
    },
    deliverResultDocument: () => ({
      destination: 'serialized' as const,
      save: (uri: unknown, text: string) => {
        if (uri === '') principalDocument = text;
        else secondary.all.push({ href: String(uri), text });
      },
    }),
  };

  files.sources.singleUse ||= stylesheet.readsClock;
  const reader = new Reader(files, source, stylesheet.readsText);
  const host = createHost({ ...job, traits: stylesheet, reader, secondary });
  try {
    const text =
      confined(
        (url) => reader.read(url),
        host,
        () => SaxonJS.transform(options, 'sync').principalResult,
      ) ?? '';
    const results = secondary.all.map((result) => ({
      ...result,
      text: withMarkedTextUnescaped(result.text),
    }));
    const about = { scriptUrls, secondary: results };
    if (principalDocument !== undefined)
      return { ...about, ...sniff(principalDocument), output: { ...output, method: undefined } };
    return { ...about, text: withMarkedTextUnescaped(text), syntax: isText ? 'text' : 'xml', output };
  } catch (error) {
    throw transformError(error, stylesheet.names);
  }
}

function typed(parameters: StylesheetParameters): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [
      name,
      typeof value === 'number' ? SaxonJS.atom(value, 'integer') : value,
    ]),
  );
}

function load({ hash, compiled }: Stylesheet): object {
  let stylesheet = loaded.get(hash);
  if (!stylesheet) {
    stylesheet = JSON.parse(asBuffer(compiled).toString()) as object;
    loaded.set(hash, stylesheet, { size: compiled.length });
  }
  return stylesheet;
}

/** An xsl:result-document without href is serialized its own way, and SaxonJS does not say which. */
function sniff(text: string): Pick<Result, 'text' | 'syntax'> {
  if (text.startsWith('<?xml '))
    return { text: text.replace(/encoding="[^"]*"(?=[^<]*\?>)/, 'encoding="UTF-8"'), syntax: 'xml' };
  if (/^\s*<(!DOCTYPE\s+)?html/i.test(text)) return { text, syntax: 'html' };
  return { text, syntax: /^\s*</.test(text) ? 'xml' : 'text' };
}

function transformError(error: unknown, names: string[]): TrifoldError {
  if (error instanceof TrifoldError) return error;
  const { code, xsltModule, xsltLineNr } = error as {
    code?: string;
    xsltModule?: string;
    xsltLineNr?: string;
  };
  const place = { file: moduleNamed(names, xsltModule), line: Number(xsltLineNr) || undefined };
  const message = messageOf(error);
  if (message.includes('call stack'))
    return publicError('limit-exceeded', 'The stylesheet recurses beyond the stack limit.', place);
  const cause = [code?.replace(/^Q\{.*\}/, ''), message].filter(Boolean).join(': ');
  return new TrifoldError({ code: 'transform-failed', cause, ...place });
}
