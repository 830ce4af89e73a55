/** The attributes of xsl:number that say how to write numbers. */
export interface NumberStyle {
  format: string;
  letterValue?: string;
  groupingSeparator?: string;
  groupingSize: number;
}

const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'αβγδεζηθικλμνξοπρςστυφχψω',
  'абвгдежзиклмнопрстуфхцчшщыэюя',
  'אבגדהוזחטיכלמנסעפצקרשת',
  'あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん',
  'アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワヰヱヲン',
  'いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす',
  'イロハニホヘトチリヌルヲワカヨタレソツネナラムウヰノオクヤマケフコエテアサキユメミシヱヒモセス',
].flatMap((letters) => [letters, letters.toUpperCase()]);

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const LARGEST_ROMAN = 4999;

let last = { format: '', parts: [''] };

/** XSLT 1.0, section 7.7.1. */
export function formatNumbers(numbers: number[], style: NumberStyle): string {
  if (!numbers.length) return '';
  // Separators and tokens by turns.
  if (style.format !== last.format)
    last = { format: style.format, parts: style.format.split(/([\p{L}\p{N}]+)/u) };
  const { parts } = last;
  const tokens = (parts.length - 1) / 2;
  const written = numbers.map((number, n) => {
    const at = 2 * Math.min(n, tokens - 1) + 1;
    const separator = at > 1 ? (parts[at - 1] ?? '') : '.';
    return (n ? separator : '') + numeral(number, parts[at] ?? '1', style);
  });
  return (parts[0] ?? '') + written.join('') + (tokens ? (parts.at(-1) ?? '') : '');
}

function numeral(number: number, token: string, style: NumberStyle): string {
  if (number >= 1 && number <= LARGEST_ROMAN && /^i$/i.test(token) && style.letterValue !== 'alphabetic')
    return token === 'i' ? roman(number) : roman(number).toUpperCase();
  const alphabet =
    number >= 1 && token !== '1' ? ALPHABETS.find((letters) => letters.charAt(0) === token) : undefined;
  return alphabet ? lettered(number, alphabet) : inDigits(number, token, style);
}

function roman(number: number): string {
  let [text, rest] = ['', number];
  for (const [letters, value] of ROMAN) for (; rest >= value; rest -= value) text += letters;
  return text;
}

function lettered(number: number, alphabet: string): string {
  let text = '';
  for (let rest = number; rest > 0; rest = Math.floor((rest - 1) / alphabet.length))
    text = alphabet.charAt((rest - 1) % alphabet.length) + text;
  return text;
}

/** A token such as 001, in any script, gives the digits and the width. Any other counts as 1. */
function inDigits(number: number, token: string, { groupingSeparator, groupingSize }: NumberStyle): string {
  const isGrouped = groupingSeparator !== undefined && groupingSize >= 1;
  if (!isGrouped && /^0*1$/.test(token)) return String(number).padStart(token.length, '0');
  const codes = Array.from(token, (character) => character.codePointAt(0) ?? 0);
  const one = codes.at(-1) ?? 0;
  const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(code));
  const isDecimal =
    isDigit(one - 1) && isDigit(one + 8) && codes.slice(0, -1).every((code) => code === one - 1);
  const [zero, width] = isDecimal ? [one - 1, codes.length] : ['0'.charCodeAt(0), 1];
  const digits = String(number).padStart(width, '0');
  const spelled = Array.from(digits, (digit, n) => {
    const startsGroup = isGrouped && n > 0 && (digits.length - n) % groupingSize === 0;
    return (startsGroup ? groupingSeparator : '') + String.fromCodePoint(zero + Number(digit));
  });
  return spelled.join('');
}
