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

const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

/** XPath 1.0, section 4.4: no plus sign, no exponent and no Infinity. */
export function stringToNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN;
}
