import { parseDate, parseLocalTimes } from './dates.js';

const DIGITS = "\\d+(?:[.,' \\xa0\\u202f]\\d+)*|[.,]\\d+";
const CURRENCY = '[A-Z]{0,3}\\p{Sc}|[A-Z]{3}|kr\\.?|zł|Kč|Fr\\.';
const PRICE = new RegExp(
  `^([-+−]?)(?:(?:${CURRENCY})\\s?)?([-−]?)(${DIGITS})(e[-+]?\\d+)?(?:[.,]-)?\\s?(?:${CURRENCY}|%)?$`,
  'u',
);
const WITH_UNIT = new RegExp(`^([-+−]?)()(${DIGITS})()\\s?[^\\d]{1,12}$`, 'u');
const BY_CURRENCY = new RegExp(
  `\\p{Sc}\\s?(${DIGITS})|((?<![\\d.,])-?(?:${DIGITS}))\\s?(?:${CURRENCY})`,
  'u',
);
const ANY_DIGITS = new RegExp(`(?:^-)?\\d+(?:[.,' \\xa0\\u202f]\\d+)*`);
const LONGEST = 40;

/** Parses values for sorting. Besides plain amounts, it reads durations, dates such as 25/7/2020, and prices among words. */
export function parseSortValues(texts: string[], isPrice = false): number[] {
  const hasWords = isPrice || 2 * texts.filter((text) => /\p{Sc}/u.test(text)).length > texts.length;
  return (
    parseLocalTimes(texts) ?? parseAmounts(hasWords ? texts.map((text) => extractPrice(text) ?? text) : texts)
  );
}

/** Parses numbers, prices and dates, with NaN for other texts. The whole column decides formats such as decimal marks. */
export function parseAmounts(texts: string[]): number[] {
  const dates = texts.map(
    (text) => parseDate(text, false)?.instant ?? (/^\d{4}-\d\d$/.test(text) ? Date.parse(text) : NaN),
  );
  const prices = texts.map((text) => (text.length > LONGEST ? null : PRICE.exec(text)));
  const countOf = (found: unknown[]): number => found.filter(Boolean).length;
  const dateCount = countOf(dates.map((time) => !Number.isNaN(time)));
  const priceCount = countOf(prices.map((price) => price && !/^\d{4}$/.test(price[0])));
  if (dateCount > priceCount)
    return dates.map((time, n) => (/^\d{4}$/.test(texts[n] ?? '') ? Date.parse(texts[n] ?? '') : time));

  // "12 kg" is an amount, and "12 Monkeys" or "TOP 10" among other titles is not.
  const withUnits = texts.map(
    (text, n) => prices[n] ?? (text.length > LONGEST ? null : WITH_UNIT.exec(text)),
  );
  const matches =
    2 * countOf(withUnits) > texts.length
      ? withUnits
      : prices.map((price) => (/[A-Z]{3}/.test(price?.[0] ?? '') ? null : price));
  const marks = new Set(matches.map((match) => match && findDecimalMark(match[3] ?? '')));
  const usual = marks.has(',') && !marks.has('.') ? ',' : '.';
  return matches.map((match) => {
    if (!match) return NaN;
    const [, sign = '', inner = '', digits = '', exponent = ''] = match;
    const mark = findDecimalMark(digits) ?? usual;
    const number = Number(digits.replace(/\D/g, (character) => (character === mark ? '.' : '')) + exponent);
    return /[-−]/.test(sign + inner) ? -number : number;
  });
}

/** The decimal mark that a number uses, or undefined if it has none or is ambiguous, as in 1,299. */
function findDecimalMark(digits: string): string | undefined {
  const marks = digits.match(/[.,]/g) ?? [];
  const last = marks.at(-1);
  if (marks.length > 1 && marks.every((mark) => mark === last)) return last === '.' ? ',' : '.';
  return marks.length > 1 || !/^[1-9]\d{0,2}[.,]\d{3}$/.test(digits) ? last : undefined;
}

/** Extracts the digits from a text such as "from £12.00 inc VAT": those next to a currency, or else the first. */
function extractPrice(text: string): string | undefined {
  if (text.length > 2 * LONGEST || (text.length <= LONGEST && PRICE.test(text) && !/[A-Z]{3}/.test(text)))
    return undefined;
  const [, after, before] = BY_CURRENCY.exec(text) ?? [];
  return after ?? before ?? ANY_DIGITS.exec(text)?.[0];
}
