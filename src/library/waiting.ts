// The engine cannot wait. So work that needs a URL stops, and starts again when that has come.
import type { FileContent } from '../engine/xml/input.js';
import { checkLoader, contentOfLoaded, loadFailure } from './inputs.js';
import type { Read } from './url-files.js';

/** Makes a reader of a caller's `load`, for the work that is being waited for. */
export type ReaderFor = (load: unknown) => Read;

/** Each URL is loaded once. What the work does before it stops must have no effect. */
export async function waitingFor<T>(work: (readerFor: ReaderFor) => T): Promise<T> {
  const known = new Map<unknown, Map<string, () => FileContent | undefined>>();
  const waits: Promise<unknown>[] = [];
  const readerFor: ReaderFor = (given) => {
    const load = checkLoader(given);
    const outcomes = known.get(load) ?? new Map<string, () => FileContent | undefined>();
    known.set(load, outcomes);
    const settle = async (url: string): Promise<void> => {
      try {
        const loaded = await load?.(url);
        outcomes.set(url, () => contentOfLoaded(url, loaded));
      } catch (error) {
        // The failure is thrown where the engine asks, so that it gets a line.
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
