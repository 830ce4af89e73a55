// XPath counts characters, where JavaScript counts halves of the rarer ones.
const SURROGATE = /[\ud800-\udfff]/;
const PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;
const UNTIDY = /[\t\r\n]| {2}|^ | $/;

/** Up to here it is quicker to count than to remember. */
const SHORT = 256;
const MOST_REMEMBERED = 4;
/** A stylesheet may take one character after another from a long text, which must not be searched each time. */
const remembered: { text: string; pairs: number[] }[] = [];

/** The positions, counted in characters, of those that JavaScript stores as two. */
function pairsIn(text: string): number[] {
  const known = text.length > SHORT ? remembered.find((one) => one.text === text) : undefined;
  if (known) return known.pairs;
  const pairs = SURROGATE.test(text) ? Array.from(text.matchAll(PAIR), ({ index }, n) => index - n) : [];
  if (text.length > SHORT && remembered.unshift({ text, pairs }) > MOST_REMEMBERED) remembered.pop();
  return pairs;
}

/** JavaScript's offset of the character at a position. */
function offsetOf(text: string, position: number): number {
  if (position >= text.length) return text.length;
  const searched = 2 * position <= SHORT ? text.slice(0, 2 * position) : text;
  if (searched.length <= SHORT && !SURROGATE.test(searched)) return position;
  const pairs = pairsIn(searched);
  let [low, high] = [0, pairs.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((pairs[middle] ?? 0) < position) low = middle + 1;
    else high = middle;
  }
  return position + low;
}

export function lengthOf(text: string): number {
  return text.length - pairsIn(text).length;
}

export function substring(text: string, start: number, length?: number): string {
  const first = Math.round(start);
  const end = length === undefined ? Infinity : first + Math.round(length);
  // Written so that NaN gives nothing.
  if (!(first < end && end > 1)) return '';
  return text.slice(offsetOf(text, Math.max(first, 1) - 1), offsetOf(text, end - 1));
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
