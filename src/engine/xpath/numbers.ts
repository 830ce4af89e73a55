/** How numbers and texts become each other. */
export interface NumberRules {
  write: (number: number) => string;
  read: (text: string) => number;
  /** The value of a number that is written in an expression. */
  literal: (value: number) => number;
}

export const XPATH_NUMBERS: NumberRules = {
  write: numberToString,
  read: stringToNumber,
  literal: (value) => value,
};

/** The rules of the transform that is running. */
export const numbers: NumberRules = { ...XPATH_NUMBERS };

/** XPath 1.0, section 4.2: as few digits as tell the number apart, and never an exponent. */
export function numberToString(number: number): string {
  const text = String(number);
  if (!text.includes('e')) return text;
  const [, sign = '', first = '', rest = '', exponent] = /^(-?)(\d)\.?(\d*)e([-+]\d+)$/.exec(text) ?? [];
  const shift = Number(exponent);
  return (
    sign + (shift > 0 ? (first + rest).padEnd(shift + 1, '0') : `0.${'0'.repeat(-shift - 1)}${first}${rest}`)
  );
}

const MOST_EXACT_DIGITS = 15;
const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

/** XPath 1.0, section 4.4: no plus sign, no exponent and no Infinity. */
export function stringToNumber(text: string): number {
  // Most are a few digits, perhaps with a point. Both parts of the division are then exact, and so it rounds rightly.
  let digits = 0;
  let divisor = 0;
  let at = 0;
  for (; at < text.length && at < MOST_EXACT_DIGITS; at += 1) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit >= 0 && digit <= 9) {
      digits = 10 * digits + digit;
      divisor *= 10;
    } else if (text[at] === '.' && at && !divisor) divisor = 1;
    else break;
  }
  if (at && at === text.length) return digits / (divisor || 1);
  return NUMBER.test(text) ? Number(text) : NaN;
}
