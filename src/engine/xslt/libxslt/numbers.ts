// libxslt works in doubles throughout. Its last digit depends on the order of the steps, so that order is kept here.
import { numberToString, type NumberRules } from '../../xpath/numbers.js';
import { digitsWriter, formattingBy, readPictures, type Picture } from '../library/format-number.js';

const NUMBER = /^[ \t\r\n]*(-?)(?=\.?\d)(\d*)(?:\.(0*)([1-9]\d*|))?(?:[eE]([-+]?\d*))?[ \t\r\n]*$/;
const ZERO = 0x30;
const MOST_FRACTION_DIGITS = 20;
const LARGEST_INTEGER = 2 ** 31 - 1;

export const NUMBERS: NumberRules = { write, read, literal: (value) => read(numberToString(value)) };

/** Fifteen digits, and an exponent for what is very large or small. */
function write(number: number): string {
  const magnitude = Math.abs(number);
  if (!Number.isFinite(number) || (Number.isInteger(number) && magnitude < LARGEST_INTEGER))
    return String(number);
  if (magnitude > 1e9 || magnitude < 1e-5)
    return number
      .toExponential(14)
      .replace(/\.?0*e([-+])(\d+)$/, (_, sign: string, power: string) => `e${sign}${power.padStart(2, '0')}`);
  const power = Math.trunc(Math.log10(magnitude));
  return number.toFixed(power > 0 ? 14 - power : 15 - power).replace(/\.?0*$/, '');
}

/** Unlike XPath, libxslt reads an exponent. */
function read(text: string): number {
  // Most texts are a few digits, perhaps with a point, and need no regular expression.
  const point = endOfDigits(text, 0);
  if (point && point === text.length) return valueOf(text);
  const places = text.length - point - 1;
  if (
    point &&
    text[point] === '.' &&
    places <= MOST_FRACTION_DIGITS &&
    endOfDigits(text, point + 1) === text.length
  )
    return valueOf(text, 0, point) + valueOf(text, point + 1) / tenTo(places);
  const [whole, sign, integer = '', zeros, decimals = '', exponent] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return NaN;
  const kept = decimals.slice(0, MOST_FRACTION_DIGITS);
  const number = valueOf(integer) + valueOf(kept) / tenTo((zeros?.length ?? 0) + kept.length);
  return (sign ? -number : number) * tenTo(Number(exponent) || 0);
}

function endOfDigits(text: string, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) >= ZERO && text.charCodeAt(at) <= ZERO + 9) at += 1;
  return at;
}

function valueOf(digits: string, from = 0, to = digits.length): number {
  let value = 0;
  for (let at = from; at < to; at += 1) value = 10 * value + (digits.charCodeAt(at) - ZERO);
  return value;
}

const SMALL_POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Math.pow is not always the nearest double. */
function tenTo(power: number): number {
  return SMALL_POWERS[power] ?? Number(`1e${Math.max(-1000, Math.min(1000, power))}`);
}

/** What libxslt uses in the place of a picture that it cannot read. */
const FALLBACK: Picture = { prefix: '', digits: '0.0####', suffix: '', scale: 1 };
const READABLE = /^[#,]*[0,]*(\.[0,]*[#,]*)?$/;

export const formatNumber = formattingBy((text, symbols, format) => {
  const [written, negative] = readPictures(text, symbols, format);
  const isReadable = READABLE.test(written.digits) && !written.isInterrupted;
  const positive = isReadable ? written : FALLBACK;
  const below = (isReadable && negative) || { ...positive, prefix: symbols['minus-sign'] + positive.prefix };
  const writeDigits = digitsWriter(positive.digits || '#', symbols, rounded);
  return (number) => {
    const magnitude = Math.abs(number) * positive.scale;
    if (Number.isNaN(number)) return symbols.NaN;
    if (magnitude === Infinity) return (number < 0 ? symbols['minus-sign'] : '') + symbols.infinity;
    const { prefix, suffix } = number < 0 ? below : positive;
    return prefix + writeDigits(magnitude) + suffix;
  };
});

/** A half goes up, as far as doubles can tell. */
function rounded(magnitude: number, places: number): string {
  const scale = tenTo(places);
  const raised = magnitude + 0.5 / scale;
  const cut = raised - (raised % (1 / scale));
  const decimals = Math.floor(scale * (cut % 1) + 0.5);
  if (decimals >= scale) return numberToString(Math.ceil(cut));
  return `${numberToString(Math.floor(cut))}.${numberToString(decimals).padStart(places, '0')}`;
}
