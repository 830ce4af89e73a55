// XPath 3.1's format-number. SaxonJS's rounds halves up, writes 9.999 with "0.00" as "10.0", and ignores NaN="".
import type { Settings } from '../../engine/xslt/declarations.js';

const DEFAULTS = {
  'decimal-separator': '.',
  'grouping-separator': ',',
  'exponent-separator': 'e',
  'minus-sign': '-',
  'pattern-separator': ';',
  'per-mille': '‰',
  'zero-digit': '0',
  percent: '%',
  digit: '#',
  infinity: 'Infinity',
  NaN: 'NaN',
};
type Symbols = typeof DEFAULTS;

/**
 * Matches a picture after `classify` has mapped it to the default symbols, with "x" for literal text. The groups are
 * the prefix, integer part, fraction, exponent and suffix.
 */
const PICTURE = /^([xe]*)([#,]*[0,]*)(?:\.([0,]*[#,]*))?(?:e(0+))?([xe]*)$/;

/** `number` is the string value of any numeric type, so a decimal keeps all its digits. */
export function formatNumber(number: string, picture: string, name: string, settings: Settings): string {
  const symbols = findSymbols(name.trim(), settings);
  const [positive = '', negative, extra] = picture.split(symbols['pattern-separator']);
  const isNegative = number.startsWith('-');
  const characters = Array.from(isNegative ? (negative ?? positive) : positive);
  const zero = symbols['zero-digit'].codePointAt(0) ?? 0;
  const parts = PICTURE.exec(characters.map((character) => classify(character, zero, symbols)).join(''));
  const [, before = '', whole = '', fraction = '', exponent = '', after = ''] = parts ?? [];
  if (extra !== undefined || !/[#0]/.test(whole + fraction))
    throw new Error(`FODF1310: "${picture}" is not a valid picture for format-number()`);
  if (number === 'NaN') return symbols.NaN;

  const sign = isNegative && negative === undefined ? symbols['minus-sign'] : '';
  const prefix = sign + characters.slice(0, before.length).join('');
  const suffix = characters.slice(characters.length - after.length).join('');
  if (number.endsWith('INF')) return prefix + symbols.infinity + suffix;
  const scale = characters.includes(symbols.percent) ? 2 : characters.includes(symbols['per-mille']) ? 3 : 0;
  const localSymbols: Record<string, string | undefined> = {
    '.': symbols['decimal-separator'],
    ',': symbols['grouping-separator'],
    e: symbols['exponent-separator'],
    '-': symbols['minus-sign'],
  };
  const plain = writeDigits(number.replace(/^-/, ''), scale, whole, fraction, exponent);
  return (
    prefix +
    plain.replace(/./g, (one) => localSymbols[one] ?? String.fromCodePoint(zero + Number(one))) +
    suffix
  );
}

/** The caller's prefixes are not known here, so a prefixed name is looked up by its local part. */
function findSymbols(name: string, { decimalFormats }: Settings): Symbols {
  const local = name.replace(/^[^{]*:/, '');
  const keys = Object.keys(decimalFormats).filter((key) =>
    local === name ? [name, `Q{}${name}`].includes(key) : key.endsWith(`}${local}`) && !key.startsWith('Q{}'),
  );
  if (name && keys.length !== 1)
    throw new Error(`FODF1280: ${keys.length ? 'More than one' : 'No'} xsl:decimal-format is named ${local}`);
  return { ...DEFAULTS, ...decimalFormats[keys[0] ?? ''] };
}

function classify(character: string, zero: number, symbols: Symbols): string {
  const value = (character.codePointAt(0) ?? 0) - zero;
  if (value >= 0 && value <= 9) return '0';
  if (character === symbols.digit) return '#';
  if (character === symbols['decimal-separator']) return '.';
  if (character === symbols['grouping-separator']) return ',';
  return character === symbols['exponent-separator'] ? 'e' : 'x';
}

/** Writes an unsigned number, times ten to the power of `scale`, in the default symbols. */
function writeDigits(
  number: string,
  scale: number,
  whole: string,
  fraction: string,
  exponent: string,
): string {
  const [, units = '', decimals = '', power = '0'] = /^(\d*)\.?(\d*)(?:E(.+))?$/.exec(number) ?? [];
  const digits = BigInt(units + decimals);
  const shift = Number(power) + scale - decimals.length;
  const { minInteger, minFraction, maxFraction } = measurePicture(whole, fraction, exponent);
  const exponentValue = exponent && digits ? String(digits).length + shift - count(whole, /0/g) : 0;
  const rounded = String(roundToEven(digits, shift - exponentValue + maxFraction)).padStart(
    maxFraction + 1,
    '0',
  );
  const point = rounded.length - maxFraction;
  const left = rounded.slice(0, point).replace(/^0+/, '').padStart(minInteger, '0');
  const right = rounded.slice(point).replace(/0+$/, '').padEnd(minFraction, '0');
  const mantissa =
    reverse(group(reverse(left), reverse(whole), true)) + (right && `.${group(right, fraction)}`);
  const written = `e${exponentValue < 0 ? '-' : ''}${String(Math.abs(exponentValue)).padStart(exponent.length, '0')}`;
  return mantissa + (exponent && written);
}

/** Computes the digit counts of a picture, as in XPath Functions and Operators 3.1, section 4.7.4. */
function measurePicture(
  whole: string,
  fraction: string,
  exponent: string,
): Record<'minInteger' | 'minFraction' | 'maxFraction', number> {
  let [minInteger, minFraction, maxFraction] = [
    count(whole, /0/g),
    count(fraction, /0/g),
    count(fraction, /[#0]/g),
  ];
  if (!minInteger && !maxFraction && exponent) [minFraction, maxFraction] = [1, 1];
  if (!minInteger && (!maxFraction || (exponent && whole))) minInteger = 1;
  if (!minInteger && !minFraction) minFraction = 1;
  return { minInteger, minFraction, maxFraction };
}

/** Rounds `digits` times ten to the power of `shift` to an integer. */
function roundToEven(digits: bigint, shift: number): bigint {
  const unit = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return digits * unit;
  const [quotient, twiceRemainder] = [digits / unit, (digits % unit) * 2n];
  return quotient + (twiceRemainder === unit ? quotient % 2n : BigInt(twiceRemainder > unit));
}

/**
 * Inserts grouping separators. `digits` and `picture` both start at the decimal separator, so the caller reverses them
 * for the integer part.
 */
function group(digits: string, picture: string, mayRepeat = false): string {
  const places = Array.from(picture.matchAll(/,/g), ({ index }, n) => index - n);
  const [size = 0] = places;
  const repeats =
    mayRepeat &&
    places.every((place, n) => place === size * (n + 1)) &&
    count(picture, /[#0]/g) <= size * (places.length + 1);
  return digits.replace(/./g, (digit, at: number) =>
    at && (repeats ? at % size === 0 : places.includes(at)) ? `,${digit}` : digit,
  );
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

function reverse(text: string): string {
  return Array.from(text).reverse().join('');
}
