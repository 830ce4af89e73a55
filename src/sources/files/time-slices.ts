import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

/** Iterates like `for ... of`, but lets other requests run whenever the loop has kept the thread for a while. */
export async function* inSlices<T>(items: Iterable<T>): AsyncGenerator<T> {
  let endsAt = performance.now() + SLICE_MS;
  for (const item of items) {
    yield item;
    if (performance.now() < endsAt) continue;
    await setImmediate();
    endsAt = performance.now() + SLICE_MS;
  }
}
