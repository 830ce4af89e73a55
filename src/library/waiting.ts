// The engine is synchronous. To support an asynchronous `load`, work stops at a new URL and restarts once it is loaded.
import type { FileContent } from '../engine/xml/input.js';
import { checkLoader, checkLoaded, loadFailure } from './inputs.js';
import type { Read } from './url-files.js';

/** Wraps a caller's `load` function as a synchronous reader. */
export type ReaderFor = (load: unknown) => Read;

/** Runs `work` until it needs no new URL, loading each once. It must have no side effects before it is stopped. */
export async function retryUntilLoaded<T>(work: (readerFor: ReaderFor) => T): Promise<T> {
  const known = new Map<unknown, Map<string, () => FileContent | undefined>>();
  const waits: Promise<unknown>[] = [];
  const readerFor: ReaderFor = (given) => {
    const load = checkLoader(given);
    const outcomes = known.get(load) ?? new Map<string, () => FileContent | undefined>();
    known.set(load, outcomes);
    const settle = async (url: string): Promise<void> => {
      try {
        const loaded = await load?.(url);
        outcomes.set(url, () => checkLoaded(url, loaded));
      } catch (error) {
        // Throw the error when the engine asks for the URL, so that it gets a line number.
        outcomes.set(url, () => {
          throw loadFailure(url, error);
        });
      }
    };
    return (url) => {
      if (!load || outcomes.has(url)) return outcomes.get(url)?.();
      if (!waits.length) waits.push(settle(url));
      throw new Error(`${url} has not come yet`);
    };
  };
  for (; ; await waits.pop())
    try {
      const result = work(readerFor);
      if (!waits.length) return result;
    } catch (error) {
      if (!waits.length) throw error;
    }
}
