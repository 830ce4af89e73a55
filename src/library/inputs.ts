// What a program in Node hands to the library, and what each input may read.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { contentOfValue, kindOf } from './arguments.js';
import { badArgument, messageOf, TrifoldError } from '../engine/errors.js';
import type { FileContent } from '../engine/xml/input.js';
import { refuseLarge, type Given } from './url-files.js';

export type Read = (url: string) => FileContent | undefined;

/** `path` is given for a file: URL, which alone may read from the disk. */
export function toGiven(
  what: 'document' | 'stylesheet',
  input: unknown,
  base: unknown,
  maxDocumentMb: number,
): Given & { path?: string } {
  if (
    base !== undefined &&
    !((typeof base === 'string' || base instanceof URL) && URL.canParse(String(base)))
  )
    throw badArgument(
      `url must be an absolute URL, not ${typeof base === 'string' ? `"${base}"` : kindOf(base)}`,
    );
  const url = base === undefined ? undefined : new URL(base).href;
  const content = contentOfValue(input);
  refuseLarge(url ?? what, content?.bytes.length ?? 0, maxDocumentMb);
  if (content) return { ...content, name: url ?? what, url: url ?? `string:/${what}` };
  if (!(input instanceof URL) || input.protocol !== 'file:') {
    const found = input instanceof URL ? input.href : kindOf(input);
    throw badArgument(`The ${what} must be a string, bytes or a file: URL, not ${found}`);
  }
  try {
    const path = fileURLToPath(input);
    return { bytes: readWithin(path, maxDocumentMb), name: path, url: url ?? input.href, path };
  } catch (error) {
    if (error instanceof TrifoldError) throw error;
    throw new TrifoldError(
      { code: 'not-found', file: input.href, cause: messageOf(error) },
      { cause: error },
    );
  }
}

export function byLoader(load: unknown): Read {
  if (load === undefined) return () => undefined;
  if (typeof load !== 'function') throw badArgument(`load must be a function, not ${kindOf(load)}`);
  return (url) => {
    let loaded: unknown;
    try {
      loaded = (load as (url: string) => unknown)(url);
    } catch (error) {
      throw new TrifoldError(
        { code: 'transform-failed', file: url, cause: `load failed: ${messageOf(error)}` },
        { cause: error },
      );
    }
    const content = contentOfValue(loaded);
    if (content || loaded === undefined || loaded === null) return content;
    if (loaded instanceof Promise) loaded.catch(() => undefined);
    throw badArgument(
      `load gave ${kindOf(loaded)} for ${url}; it must give a string, bytes or undefined at once`,
    );
  };
}

/** With `beside`, only the files in that one's folder and below. A link out of there leads nowhere. */
export function fromDisk(maxDocumentMb: number, beside?: string): Read {
  return (url) => {
    try {
      const path = realpathSync(fileURLToPath(url));
      const isAllowed = beside === undefined || path.startsWith(join(realpathSync(dirname(beside)), sep));
      return isAllowed ? { bytes: readWithin(path, maxDocumentMb) } : undefined;
    } catch (error) {
      if (error instanceof TrifoldError) throw error;
      return undefined;
    }
  };
}

function readWithin(path: string, maxDocumentMb: number): Uint8Array {
  refuseLarge(path, statSync(path).size, maxDocumentMb);
  return readFileSync(path);
}

/** What the first of them gives. */
export function inTurn(...reads: (Read | false)[]): Read {
  return (url) =>
    reads.reduce<FileContent | undefined>(
      (found, read) => found ?? (read ? read(url) : undefined),
      undefined,
    );
}
