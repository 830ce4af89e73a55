import { numberToString } from '../../xpath/numbers.js';

const SYMBOLS = {
  'decimal-separator': '.',
  'grouping-separator': ',',
  infinity: 'Infinity',
  'minus-sign': '-',
  NaN: 'NaN',
  percent: '%',
  'per-mille': '‰',
  'zero-digit': '0',
  digit: '#',
  'pattern-separator': ';',
};
type Symbols = typeof SYMBOLS;

/** The attributes of an xsl:decimal-format. */
export type DecimalFormat = Record<string, string | undefined>;

/** One half of a picture. `digits` is spelled with the default symbols. */
export interface Picture {
  prefix: string;
  digits: string;
  suffix: string;
  scale: number;
  /** Text, or an exponent's letter, stands among its digits. */
  isInterrupted?: boolean;
}

type Formatter = (number: number) => string;

const NO_FORMAT: DecimalFormat = {};
const MOST_PICTURES = 100;

/** A table formats a whole column alike, so each picture is read once. */
export function formattingBy(
  read: (picture: string, symbols: Symbols, format: DecimalFormat) => Formatter,
): (number: number, picture: string, format?: DecimalFormat) => string {
  const formatters = new WeakMap<DecimalFormat, Map<string, Formatter>>();
  return (number, picture, format = NO_FORMAT) => {
    let known = formatters.get(format);
    if (!known || known.size > MOST_PICTURES) formatters.set(format, (known = new Map<string, Formatter>()));
    let formatter = known.get(picture);
    if (!formatter) known.set(picture, (formatter = read(picture, { ...SYMBOLS, ...format }, format)));
    return formatter(number);
  };
}

/** XSLT 1.0 defines format-number by Java's DecimalFormat, which later XSLT departs from. */
export const formatNumber = formattingBy((picture, symbols, format) => {
  const [positive, negative] = readPictures(picture, symbols, format);
  const isDistinct = negative && (negative.prefix !== positive.prefix || negative.suffix !== positive.suffix);
  const below = isDistinct ? negative : { ...positive, prefix: symbols['minus-sign'] + positive.prefix };
  const writeDigits = /e/i.test(positive.digits)
    ? scientific(positive.digits, symbols)
    : digitsWriter(positive.digits, symbols);
  return (number) => {
    if (Number.isNaN(number)) return symbols.NaN;
    const magnitude = Math.abs(number) * positive.scale;
    const { prefix, suffix } = number > 0 || Object.is(number, 0) ? positive : below;
    return prefix + (Number.isFinite(magnitude) ? writeDigits(magnitude) : symbols.infinity) + suffix;
  };
});

export function readPictures(text: string, symbols: Symbols, format: DecimalFormat): [Picture, Picture?] {
  const blank = (): Picture => ({ prefix: '', digits: '', suffix: '', scale: 1 });
  const pictures: [Picture, Picture?] = [blank()];
  // Where two symbols have one character, the declared symbol gets it, and else the later one.
  const meanings = new Map(
    (['decimal-separator', 'grouping-separator', 'zero-digit', 'digit'] as const)
      .toSorted((a, b) => Number(a in format) - Number(b in format))
      .map((name) => [symbols[name], SYMBOLS[name]]),
  );
  let [picture] = pictures;
  let withExponent: Picture | undefined;
  for (const { 0: part, 1: inQuotes, index } of text.matchAll(/'([^']*)'|[^]/gu)) {
    const meaning = meanings.get(part);
    if (part === symbols['pattern-separator']) pictures[1] = picture = blank();
    else if (meaning) picture.digits += meaning;
    else if (picture.digits && /^[eE]$/.test(part) && text.charAt(index + 1) === symbols['zero-digit'])
      (withExponent = picture).digits += part;
    else picture[picture.digits ? 'suffix' : 'prefix'] += inQuotes === undefined ? part : inQuotes || "'";
    if (meaning && (picture.suffix || picture === withExponent)) picture.isInterrupted = true;
    if (part === symbols.percent) picture.scale = 100;
    if (part === symbols['per-mille']) picture.scale = 1000;
  }
  return pictures;
}

function scientific(picture: string, symbols: Symbols): Formatter {
  const [mantissa = '', letter = '', exponent = ''] = picture.split(/([eE])/);
  const digits = Math.max(1, countOf(/0/g, mantissa.split('.')[0] ?? ''));
  const [writeMantissa, writeExponent] = [digitsWriter(mantissa, symbols), digitsWriter(exponent, symbols)];
  return (magnitude) => {
    const [significand, power] = magnitude.toExponential().split('e').map(Number);
    const shift = magnitude ? Number(power) - digits + 1 : 0;
    const sign = shift < 0 ? symbols['minus-sign'] : '';
    return (
      writeMantissa(Number(`${significand ?? 0}e${digits - 1}`)) +
      letter +
      sign +
      writeExponent(Math.abs(shift))
    );
  };
}

/** `round` gives a magnitude's decimal digits, with at most so many after the point. */
export function digitsWriter(picture: string, symbols: Symbols, round = halfToEven): Formatter {
  const [whole = '', fraction = ''] = (picture || '#,##0.###').split('.');
  const [zeros, places] = [countOf(/0/g, fraction), countOf(/[0#]/g, fraction)];
  // As in Java, "#.##" has a zero before the point and "#.00" has none.
  const leastInteger = countOf(/0/g, whole) || (whole && picture.includes('.') && !zeros ? 1 : 0);
  const leastFraction = picture.startsWith('.') ? Math.max(zeros, 1) : zeros;
  const groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const alwaysHasPoint = picture.endsWith('.');
  const zero = symbols['zero-digit'].codePointAt(0) ?? 0;
  const spelled = (digits: string): string =>
    zero === 0x30 ? digits : digits.replace(/\d/g, (digit) => String.fromCodePoint(zero + Number(digit)));

  return (magnitude) => {
    const text = round(magnitude, places);
    const point = text.indexOf('.');
    let end = text.length;
    while (point >= 0 && text[end - 1] === '0') end -= 1;
    const after = (point < 0 ? '' : text.slice(point + 1, end)).padEnd(leastFraction, '0');
    const integer = point < 0 ? text : text.slice(0, point);
    let before = (integer === '0' ? '' : integer).padStart(leastInteger || (after ? 0 : 1), '0');
    let groups = '';
    for (; groupSize && before.length > groupSize; before = before.slice(0, -groupSize))
      groups = symbols['grouping-separator'] + spelled(before.slice(-groupSize)) + groups;
    return (
      spelled(before) +
      groups +
      (after || alwaysHasPoint ? symbols['decimal-separator'] : '') +
      spelled(after)
    );
  };
}

function countOf(digit: RegExp, part: string): number {
  return part.match(digit)?.length ?? 0;
}

/** An exact half goes to the even digit, where toFixed would go up. */
function halfToEven(magnitude: number, places: number): string {
  const shortest = numberToString(magnitude);
  const point = shortest.indexOf('.');
  if (point < 0 || shortest.length - point - 1 <= places) return shortest;
  const isHalf = (magnitude * 2 ** (places + 1)) % 2 === 1;
  const down = shortest.slice(0, point + places + 1);
  return isHalf && /[02468]\.?$/.test(down) ? down : magnitude.toFixed(Math.min(places, 100));
}
