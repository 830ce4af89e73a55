import fs from 'node:fs';
import { messageOf, TrifoldError } from '../../engine/errors.js';
import { TooLarge } from '../../engine/xpath/budget.js';

type Encoding = BufferEncoding | { encoding?: BufferEncoding | null } | null | undefined;

/** The one global function that compiled stylesheets call. */
export type Host = (name: string, ...args: never[]) => unknown;

const realRead = fs.readFileSync;

/**
 * Limits the files that a transform can read. SaxonJS has no resolver hook, but a synchronous transform refuses the
 * network and reads every file with fs.readFileSync, so that function is replaced by `read` while it runs.
 */
export function runConfined<T>(read: (url: string) => Buffer, host: Host, transform: () => T): T {
  let failure: unknown;
  const outside = <Result>(work: () => Result): Result => {
    fs.readFileSync = realRead;
    try {
      return work();
    } catch (error) {
      failure = error;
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
  // fn:transform nests one transform in another, so restore the outer transform's host function afterwards.
  const outer: unknown = Reflect.get(globalThis, 'trifold');
  Object.assign(globalThis, { trifold });
  fs.readFileSync = siteRead as typeof realRead;
  try {
    return transform();
  } catch (error) {
    // SaxonJS wraps our errors and loses their file and line, and for a host function also their message.
    const inHost = String((error as { code?: string }).code).endsWith('SXJS0007');
    if (failure instanceof TooLarge) throw failure;
    if (failure instanceof TrifoldError && (inHost || String(error).includes(failure.message))) throw failure;
    throw inHost && failure
      ? Object.assign(error as Error, { code: undefined, message: messageOf(failure) })
      : error;
  } finally {
    fs.readFileSync = realRead;
    Object.assign(globalThis, { trifold: outer });
  }
}
