import { amountsOf, priceIn } from './amounts.js';
import { dateIn, localTimesOf } from './dates.js';

/** What each text of a column is worth as a date, a duration or an amount, and NaN if it is none. */
export function magnitudesOf(texts: string[], isPrice = false): number[] {
  const areMost = (count: number): boolean => 2 * count > texts.length;
  const instants = texts.map((text) => dateIn(text, false)?.instant);
  if (areMost(instants.filter((instant) => instant !== undefined).length))
    return texts.map((text, n) => instants[n] ?? (/^\d{4}(-\d\d)?$/.test(text) ? Date.parse(text) : NaN));
  const times = localTimesOf(texts);
  if (times) return times;
  const hasWords = isPrice || areMost(texts.filter((text) => /\p{Sc}/u.test(text)).length);
  return amountsOf(hasWords ? texts.map((text) => priceIn(text) ?? text) : texts);
}
