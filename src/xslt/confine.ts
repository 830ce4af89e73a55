import fs from 'node:fs';
import { TrifoldError } from '../errors.js';

type Encoding = BufferEncoding | { encoding?: BufferEncoding | null } | null | undefined;

/** The one global function that compiled stylesheets call. */
export type Host = (name: string, ...args: never[]) => unknown;

const realRead = fs.readFileSync;

/**
 * SaxonJS has no resolver hook. A synchronous transform refuses the network and gets each file from
 * fs.readFileSync, so while it runs, this thread's fs.readFileSync is `read`.
 */
export function confined<T>(read: (url: string) => Buffer, host: Host, transform: () => T): T {
  let ours: TrifoldError | undefined;
  const outside = <Result>(work: () => Result): Result => {
    fs.readFileSync = realRead;
    try {
      return work();
    } catch (error) {
      if (error instanceof TrifoldError) ours = error;
      throw error;
    } finally {
      fs.readFileSync = siteRead as typeof realRead;
    }
  };
  const siteRead = (url: URL | string, options?: Encoding): Buffer | string => {
    const content = outside(() => read(String(url)));
    const encoding = typeof options === 'string' ? options : options?.encoding;
    return encoding ? content.toString(encoding) : content;
  };

  const trifold: Host = (...args) => outside(() => host(...args));
  Object.assign(globalThis, { trifold });
  fs.readFileSync = siteRead as typeof realRead;
  try {
    return transform();
  } catch (error) {
    // Our own error has the file and line that SaxonJS's wrapping loses.
    throw ours?.fault.file && String(error).includes(ours.message) ? ours : error;
  } finally {
    fs.readFileSync = realRead;
    Object.assign(globalThis, { trifold: undefined });
  }
}
