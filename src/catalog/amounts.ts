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
const ISO_DATE = /^\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?\s?(Z|[-+]\d\d:?\d\d)?)?)?$/;
const MAIL_DATE = /^(\w{3}, )?\d\d? \w{3} \d{4}( \d\d:\d\d(:\d\d)? (\w{1,4}|[-+]\d{4}))?$/;
const LONGEST = 40;

/**
 * The value of each text that is a number, a price or a plain date, and NaN for the others. A column is read as a whole.
 * The guess of addresses rests on it, so it must not learn new forms: those go in magnitudes.ts.
 */
export function amountsOf(texts: string[]): number[] {
  const dates = texts.map(timeOf);
  const prices = texts.map((text) => (text.length > LONGEST ? null : PRICE.exec(text)));
  const countOf = (found: unknown[]): number => found.filter(Boolean).length;
  if (
    countOf(dates.map((time) => !Number.isNaN(time))) >
    countOf(prices.map((price) => price && !/^\d{4}$/.test(price[0])))
  )
    return dates.map((time, n) => (/^\d{4}$/.test(texts[n] ?? '') ? Date.parse(texts[n] ?? '') : time));

  // "12 kg" is an amount, and "12 Monkeys" or "TOP 10" among other titles is not.
  const withUnits = texts.map(
    (text, n) => prices[n] ?? (text.length > LONGEST ? null : WITH_UNIT.exec(text)),
  );
  const matches =
    2 * countOf(withUnits) > texts.length
      ? withUnits
      : prices.map((price) => (/[A-Z]{3}/.test(price?.[0] ?? '') ? null : price));
  const marks = new Set(matches.map((match) => match && plainDecimalMark(match[3] ?? '')));
  const usual = marks.has(',') && !marks.has('.') ? ',' : '.';
  return matches.map((match) => {
    if (!match) return NaN;
    const [, sign = '', inner = '', digits = '', exponent = ''] = match;
    const mark = plainDecimalMark(digits) ?? usual;
    const number = Number(digits.replace(/\D/g, (character) => (character === mark ? '.' : '')) + exponent);
    return /[-−]/.test(sign + inner) ? -number : number;
  });
}

/** Nothing if the digits do not tell, as in 1,299. */
function plainDecimalMark(digits: string): string | undefined {
  const marks = digits.match(/[.,]/g) ?? [];
  const last = marks.at(-1);
  if (marks.length > 1 && marks.every((mark) => mark === last)) return last === '.' ? ',' : '.';
  return marks.length > 1 || !/^[1-9]\d{0,2}[.,]\d{3}$/.test(digits) ? last : undefined;
}

/** A time with no zone is taken as UTC, so that the order is the same on every server. */
function timeOf(text: string): number {
  if (ISO_DATE.test(text))
    return Date.parse(
      text
        .replace(' ', 'T')
        .replace(/\s/, '')
        .replace(/T[\d:.]+$/, '$&Z'),
    );
  return MAIL_DATE.test(text) ? Date.parse(text) : NaN;
}

/** The digits of a price that stands among words, as in "from £12.00 inc VAT": those by a currency, or else the first. */
export function priceIn(text: string): string | undefined {
  if (text.length > 2 * LONGEST || (text.length <= LONGEST && PRICE.test(text) && !/[A-Z]{3}/.test(text)))
    return undefined;
  const [, after, before] = BY_CURRENCY.exec(text) ?? [];
  return after ?? before ?? ANY_DIGITS.exec(text)?.[0];
}
