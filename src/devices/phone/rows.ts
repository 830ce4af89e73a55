import { setImmediate } from 'node:timers/promises';

/** A few milliseconds of work. */
const PIXELS_PER_TURN = 50_000;

/** Visits an image's rows from the top, and pauses now and then so that other requests get the main thread. */
export async function forEachRow(
  { width, height }: { width: number; height: number },
  visit: (y: number) => void,
): Promise<void> {
  const rowsPerTurn = Math.ceil(PIXELS_PER_TURN / width);
  for (let y = 0; y < height; y += 1) {
    if (y && y % rowsPerTurn === 0) await setImmediate();
    visit(y);
  }
}
