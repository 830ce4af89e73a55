// Converts the inputs that a caller passes to the library, and calls its `load` function.
import { contentOfValue, describeType } from './arguments.js';
import { badArgument, messageOf, TrifoldError } from '../engine/errors.js';
import { encodeText } from '../engine/platform.js';
import type { FileContent } from '../engine/xml/input.js';
import { writeXml } from '../engine/xml/write.js';
import { readFileAt } from './disk.js';
import type { Located } from './held.js';
import { toEvents, locate } from './nodes.js';
import { checkSize, type NamedInput, type Read } from './url-files.js';

/** `path` is set for a file: URL, the only kind of input that may read the disk. `located` is set for a node. */
export type ResolvedInput = NamedInput & { path?: string; located?: Located };

export function resolveInput(
  what: 'document' | 'stylesheet',
  input: unknown,
  base: unknown,
  maxDocumentMb: number,
): ResolvedInput {
  const isUrl = (typeof base === 'string' || base instanceof URL) && URL.canParse(String(base));
  if (base !== undefined && !isUrl)
    throw badArgument(
      `url must be an absolute URL, not ${typeof base === 'string' ? `"${base}"` : describeType(base)}`,
    );
  const url = base === undefined ? undefined : new URL(base).href;
  const content = contentOfValue(input);
  checkSize(url ?? what, content?.bytes.length ?? 0, maxDocumentMb);
  if (content) return { ...content, name: url ?? what, url: url ?? `string:/${what}` };
  const located = locate(input);
  if (located) {
    const known = url ?? located.document.url;
    return {
      name: known ?? what,
      url: known ?? `string:/${what}`,
      located,
      charset: 'UTF-8',
      // Serialize lazily, since the text of a node is rarely needed.
      get bytes() {
        return encodeText(writeXml(toEvents(located)));
      },
    };
  }
  if (!(input instanceof URL) || input.protocol !== 'file:') {
    const found = input instanceof URL ? input.href : describeType(input);
    throw badArgument(`The ${what} must be a string, bytes, a node or a file: URL, not ${found}`);
  }
  const { bytes, path } = readFileAt(input, maxDocumentMb);
  return { bytes, name: path, url: url ?? input.href, path };
}

export function checkLoader(load: unknown): ((url: string) => unknown) | undefined {
  if (load === undefined || typeof load === 'function') return load as ((url: string) => unknown) | undefined;
  throw badArgument(`load must be a function, not ${describeType(load)}`);
}

export function toReader(given: unknown): Read {
  const load = checkLoader(given);
  return (url) => {
    let loaded: unknown;
    try {
      loaded = load?.(url);
    } catch (error) {
      throw loadFailure(url, error);
    }
    return checkLoaded(url, loaded);
  };
}

export function loadFailure(url: string, error: unknown): TrifoldError {
  return new TrifoldError(
    { code: 'transform-failed', file: url, cause: `load failed: ${messageOf(error)}` },
    { cause: error },
  );
}

export function checkLoaded(url: string, loaded: unknown): FileContent | undefined {
  const content = contentOfValue(loaded);
  if (content || loaded === undefined || loaded === null) return content;
  const isPromise = loaded instanceof Promise;
  if (isPromise) loaded.catch(() => undefined);
  const remedy = isPromise ? ' at once; compileAsync and transformAsync can wait' : '';
  throw badArgument(
    `load gave ${describeType(loaded)} for ${url}; it must give a string, bytes or undefined${remedy}`,
  );
}

/** A reader that turns to the second where the first finds nothing. */
export function chainReaders(first: Read, second?: Read): Read {
  return (url) => first(url) ?? second?.(url);
}
