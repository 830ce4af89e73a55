// XPath counts characters, where JavaScript counts halves of the rarer ones.
const SURROGATE = /[\ud800-\udfff]/;
const UNTIDY = /[\t\r\n]| {2}|^ | $/;

export function lengthOf(text: string): number {
  return SURROGATE.test(text) ? Array.from(text).length : text.length;
}

export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start);
  const end = length === undefined ? Infinity : first + Math.round(length);
  // Written so that NaN gives nothing.
  if (!(first < end && end > 1)) return '';
  const from = Math.max(first, 1) - 1;
  // A stylesheet may take one character after another from a long text, so no more of it is searched than must be.
  const passed = text.slice(0, length === undefined ? from : end - 1);
  return SURROGATE.test(passed)
    ? Array.from(text)
        .slice(from, end - 1)
        .join('')
    : text.slice(from, end - 1);
}

export function normalizeSpace(text: string): string {
  return UNTIDY.test(text) ? text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '') : text;
}

/** A function that does translate() with these two lists. */
export function translator(from: string, to: string): (text: string) => string {
  const replacements = new Map<number, string>();
  const targets = Array.from(to);
  for (const [n, character] of Array.from(from).entries()) {
    const code = character.codePointAt(0) ?? 0;
    if (!replacements.has(code)) replacements.set(code, targets[n] ?? '');
  }
  return (text) => {
    let [translated, kept] = ['', 0];
    for (let at = 0; at < text.length;) {
      const code = text.codePointAt(at) ?? 0;
      const next = at + (code > 0xffff ? 2 : 1);
      const replacement = replacements.get(code);
      if (replacement !== undefined) {
        translated += kept === at ? replacement : text.slice(kept, at) + replacement;
        kept = next;
      }
      at = next;
    }
    return translated + text.slice(kept);
  };
}
