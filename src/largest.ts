/** Bisects for the largest n in a range for which `attempt` gives a result, and returns that result. */
export function largestThatWorks<T>(
  least: number,
  most: number,
  attempt: (n: number) => T | undefined,
): T | undefined {
  let best: T | undefined;
  for (let low = least, high = most; low <= high;) {
    const middle = Math.floor((low + high) / 2);
    const result = attempt(middle);
    if (result === undefined) high = middle - 1;
    else [best, low] = [result, middle + 1];
  }
  return best;
}
