/**
 * Binary search for the largest n in a range for which `attempt` returns a result. Returns that result. `guess` and
 * its neighbour are tried first, so a correct guess takes only two attempts.
 */
export function largestThatWorks<T>(
  least: number,
  most: number,
  attempt: (n: number) => T | undefined,
  guess?: number,
): T | undefined {
  let best: T | undefined;
  for (let low = least, high = most, attempts = 0; low <= high; attempts += 1) {
    const n =
      guess !== undefined && attempts < 2
        ? Math.min(Math.max(guess, low), high)
        : Math.floor((low + high) / 2);
    const result = attempt(n);
    if (result === undefined) high = n - 1;
    else [best, low] = [result, n + 1];
  }
  return best;
}
