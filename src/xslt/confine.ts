import fs from 'node:fs';
import { TrifoldError } from '../errors.js';
import type { Files } from '../source/files.js';
import { parseDocument } from '../xml/document.js';
import { asBuffer } from '../xml/shared-memory.js';

type Encoding = BufferEncoding | { encoding?: BufferEncoding | null } | null | undefined;

const realRead = fs.readFileSync;

/**
 * SaxonJS has no resolver hook. A synchronous transform refuses the network and gets each file from
 * fs.readFileSync, so while it runs, this thread's fs.readFileSync serves the site and nothing else.
 * The call does not tell document() from unparsed-text(): `readsText` says if the latter can occur.
 */
export function confined<T>(files: Files, readsText: boolean, transform: () => T): T {
  let refusal: TrifoldError | undefined;

  const contentOf = (url: string): Buffer => {
    const name = files.nameOf(url);
    const content = name === undefined ? undefined : files.read(name);
    if (name === undefined || !content) throw new Error('the file is missing or outside the site');
    if (readsText && !/\.(xml|xslt?)$/i.test(name)) return content.bytes;
    return asBuffer(parseDocument({ ...content, name, files, code: 'malformed-document' }).xml);
  };
  const siteRead = (url: URL | string, options?: Encoding): Buffer | string => {
    fs.readFileSync = realRead;
    try {
      const content = contentOf(String(url));
      const encoding = typeof options === 'string' ? options : options?.encoding;
      return encoding ? content.toString(encoding) : content;
    } catch (error) {
      if (error instanceof TrifoldError) refusal = error;
      throw error;
    } finally {
      fs.readFileSync = siteRead as typeof realRead;
    }
  };

  fs.readFileSync = siteRead as typeof realRead;
  try {
    return transform();
  } catch (error) {
    // Our own error has the file and line that SaxonJS's wrapping loses.
    throw refusal && String(error).includes(refusal.message) ? refusal : error;
  } finally {
    fs.readFileSync = realRead;
  }
}
