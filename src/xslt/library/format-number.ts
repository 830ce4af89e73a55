import { numberToString } from '../../xpath/numbers.js';
import type { DecimalFormat } from '../declarations.js';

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

/** One half of a picture. `digits` is spelled with the default symbols. */
interface Picture {
  prefix: string;
  digits: string;
  suffix: string;
  scale: number;
}

const NO_FORMAT: DecimalFormat = {};

/** A table formats a whole column alike. */
let last: { text: string; format: DecimalFormat; pictures: [Picture, Picture?] } | undefined;

/** XSLT 1.0 defines format-number by Java's DecimalFormat, which later XSLT departs from. */
export function formatNumber(number: number, picture: string, format = NO_FORMAT): string {
  const symbols: Symbols = format === NO_FORMAT ? SYMBOLS : { ...SYMBOLS, ...format };
  if (Number.isNaN(number)) return symbols.NaN;
  const [positive, negative] = picturesOf(picture, symbols, format);
  const magnitude = Math.abs(number) * positive.scale;
  const digits = Number.isFinite(magnitude)
    ? writeDigits(magnitude, positive.digits, symbols)
    : symbols.infinity;
  if (number > 0 || Object.is(number, 0)) return positive.prefix + digits + positive.suffix;
  const isDistinct = negative && (negative.prefix !== positive.prefix || negative.suffix !== positive.suffix);
  return isDistinct
    ? negative.prefix + digits + negative.suffix
    : symbols['minus-sign'] + positive.prefix + digits + positive.suffix;
}

function picturesOf(text: string, symbols: Symbols, format: DecimalFormat): [Picture, Picture?] {
  if (last?.text !== text || last.format !== format)
    last = { text, format, pictures: readPictures(text, symbols, format) };
  return last.pictures;
}

function readPictures(text: string, symbols: Symbols, format: DecimalFormat): [Picture, Picture?] {
  const blank = (): Picture => ({ prefix: '', digits: '', suffix: '', scale: 1 });
  const pictures: [Picture, Picture?] = [blank()];
  // Of two symbols with one character, one that is declared has it, and else the later.
  const meanings = new Map(
    (['decimal-separator', 'grouping-separator', 'zero-digit', 'digit'] as const)
      .toSorted((a, b) => Number(a in format) - Number(b in format))
      .map((name) => [symbols[name], SYMBOLS[name]]),
  );
  let [picture] = pictures;
  for (const { 0: part, 1: inQuotes, index } of text.matchAll(/'([^']*)'|[^]/gu)) {
    const meaning = meanings.get(part);
    if (part === symbols['pattern-separator']) pictures[1] = picture = blank();
    else if (meaning) picture.digits += meaning;
    else if (picture.digits && /^[eE]$/.test(part) && text.charAt(index + 1) === symbols['zero-digit'])
      picture.digits += part;
    else picture[picture.digits ? 'suffix' : 'prefix'] += inQuotes === undefined ? part : inQuotes || "'";
    if (part === symbols.percent) picture.scale = 100;
    if (part === symbols['per-mille']) picture.scale = 1000;
  }
  return pictures;
}

function writeDigits(magnitude: number, picture: string, symbols: Symbols): string {
  const [mantissa = '', letter, exponent = ''] = picture.split(/([eE])/);
  if (letter) {
    const digits = Math.max(1, mantissa.split('.')[0]?.match(/0/g)?.length ?? 0);
    const [significand, power] = magnitude.toExponential().split('e').map(Number);
    const shift = magnitude ? Number(power) - digits + 1 : 0;
    const scaled = Number(`${significand ?? 0}e${digits - 1}`);
    return (
      writeDigits(scaled, mantissa, symbols) +
      letter +
      (shift < 0 ? symbols['minus-sign'] : '') +
      writeDigits(Math.abs(shift), exponent, symbols)
    );
  }
  const [whole = '', fraction = ''] = (picture || '#,##0.###').split('.');
  const count = (part: string, digits: RegExp): number => part.match(digits)?.length ?? 0;
  const leastFraction = count(fraction, /0/g);
  const [integer = '', decimals = ''] = rounded(magnitude, count(fraction, /[0#]/g)).split('.');
  // As in Java, "#.##" has a zero before the point and "#.00" has none.
  const leastInteger = count(whole, /0/g) || (whole && picture.includes('.') && !leastFraction ? 1 : 0);
  const after = decimals
    .replace(/0+$/, '')
    .padEnd(picture.startsWith('.') ? Math.max(leastFraction, 1) : leastFraction, '0');
  const before = integer.replace(/^0/, '').padStart(leastInteger || (after ? 0 : 1), '0');

  const groupSize = whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const zero = symbols['zero-digit'].codePointAt(0) ?? 0;
  const spelled = (digit: string): string => String.fromCodePoint(zero + Number(digit));
  const grouped = Array.from(
    before,
    (digit, n) =>
      (n && (before.length - n) % groupSize === 0 ? symbols['grouping-separator'] : '') + spelled(digit),
  );
  const point = after || picture.endsWith('.') ? symbols['decimal-separator'] : '';
  return grouped.join('') + point + Array.from(after, spelled).join('');
}

/** An exact half goes to the even digit, where toFixed would go up. */
function rounded(magnitude: number, places: number): string {
  const shortest = numberToString(magnitude);
  const decimals = shortest.split('.')[1] ?? '';
  if (decimals.length <= places) return shortest;
  const isHalf = (magnitude * 2 ** (places + 1)) % 2 === 1;
  const down = shortest.slice(0, shortest.indexOf('.') + places + 1);
  return isHalf && /[02468]\.?$/.test(down) ? down : magnitude.toFixed(Math.min(places, 100));
}
