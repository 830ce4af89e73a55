import { LRUCache } from 'lru-cache';
import SaxonJS from 'saxon-js';
import { messageOf, publicError, TrifoldError } from '../errors.js';
import { MEGABYTE } from '../limits.js';
import type { Result } from '../output/result.js';
import type { Files } from '../source/files.js';
import { asBuffer } from '../xml/shared-memory.js';
import { moduleNamed, type Traits } from './bundle.js';
import { confined } from './confine.js';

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
  source: { name: string; xml: string };
  parameters: StylesheetParameters;
  files: Files;
  onMessage: (text: string) => void;
}

// Errors reach the log through us; SaxonJS would also print them to the console.
SaxonJS.setLogLevel(0);

/** Sized by their JSON. As objects they take several times that of this worker's heap. */
const loaded = new LRUCache<string, object>({ maxSize: 32 * MEGABYTE });

export function transform({ stylesheet, source, parameters, files, onMessage }: Transformation): Result {
  const { method, mediaType, scriptUrls } = stylesheet;
  const isText = method === 'text' || method === 'json';
  let principalDocument: string | undefined;
  const options = {
    stylesheetInternal: load(stylesheet),
    sourceText: source.xml,
    sourceBaseURI: files.urlOf(source.name),
    stylesheetParams: Object.fromEntries(
      Object.entries(parameters).map(([name, value]) => [
        name,
        typeof value === 'number' ? SaxonJS.atom(value, 'integer') : value,
      ]),
    ),
    destination: 'serialized' as const,
    // The result may turn out to be HTML or WML, whatever xsl:output says, so markup leaves as XML.
    outputProperties: {
      method: isText ? method : 'xml',
      version: '1.0',
      encoding: 'UTF-8',
      indent: false,
      'omit-xml-declaration': false,
    },
    deliverMessage: ({ textContent }: { textContent: string | null }) => {
      onMessage(textContent ?? '');
    },
    // A page has no place for a secondary result, and a request must not write files.
    deliverResultDocument: () => ({
      destination: 'serialized' as const,
      save: (uri: unknown, text: string) => {
        if (uri === '') principalDocument = text;
      },
    }),
  };
  try {
    const text =
      confined(files, stylesheet.readsText, () => SaxonJS.transform(options, 'sync').principalResult) ?? '';
    if (principalDocument !== undefined) return { ...sniff(principalDocument), mediaType, scriptUrls };
    return { text, syntax: isText ? 'text' : 'xml', method, mediaType, scriptUrls };
  } catch (error) {
    throw transformError(error, stylesheet.names);
  }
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
