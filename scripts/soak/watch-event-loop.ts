// Preloaded into a server process. It records the most CPU time that its main thread used without a pause for events.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const TICK_MS = 5;

/** CPU time, unlike the clock, does not count the moments in which other processes had the core. */
const readCpuMs = (): number => parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1')) / 1e6;

const folder = process.env.SOAK_DELAYS;
if (isMainThread && folder) {
  let [last, longest] = [readCpuMs(), 0];
  const tick = (): void => {
    const now = readCpuMs();
    if (now - last > longest)
      writeFileSync(join(folder, String(process.pid)), String((longest = now - last)));
    last = now;
  };
  // The soak sends this signal when start-up is over.
  process.once('SIGUSR2', () => {
    last = readCpuMs();
    setInterval(tick, TICK_MS).unref();
  });
}
