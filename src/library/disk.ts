// Reads file: URLs in Node. The browser bundle replaces this module with polyfill/disk.ts.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, TrifoldError } from '../engine/errors.js';
import { checkSize, type Read } from './url-files.js';

export { startScript } from './inline-scripts.js';

export function readFileAt(url: URL, maxDocumentMb: number): { bytes: Uint8Array; path: string } {
  try {
    const path = fileURLToPath(url);
    return { bytes: readWithin(path, maxDocumentMb), path };
  } catch (error) {
    if (error instanceof TrifoldError) throw error;
    throw new TrifoldError({ code: 'not-found', file: url.href, cause: messageOf(error) }, { cause: error });
  }
}

/** If `beside` is set, reads only in and under that file's folder. Links that lead outside it count as missing. */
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
  checkSize(path, statSync(path).size, maxDocumentMb);
  return readFileSync(path);
}
