import { isElement, type DeckElement, type DeckNode, type Live } from './deck.js';

/** Version, public identifier, charset and the length of the string table. */
const HEADER = 6;
/** A token before an inline string and a zero after it. */
const STRING_FRAME = 2;
/** A token and a two-byte offset. */
const TABLE_REFERENCE = 3;
/** Beyond its source text: a variable splits its string, and its name goes into the table. */
const VARIABLE = 5;
/** Kannel leaves shorter strings out of its table. */
const SHORTEST_ENTRY = 5;

interface Tally {
  structure: number;
  /** In document order, one character for each byte of UTF-8: gateways may recode a deck to it. */
  strings: { bytes: string; inAttribute: boolean }[];
}

/**
 * An upper bound on the size of the deck as WBXML. The gateway is unknown, so this is the larger
 * of two compilations: all strings inline, and Kannel's string table, which can make a deck grow.
 */
export function compiledSize(deck: DeckElement): number {
  const tally: Tally = { structure: HEADER, strings: [] };
  count(deck, tally);
  const table = repeatedStrings(tally.strings.map(({ bytes }) => bytes));
  const inline = sum(tally.strings.map(({ bytes }) => inlineSize(bytes)));
  const tabled =
    sum(table.map((entry) => entry.length + 1)) +
    // Tokens for parts of attribute values come first and may spoil a match, so no saving is counted there.
    sum(
      tally.strings.map(({ bytes, inAttribute }) =>
        inAttribute ? inlineSize(bytes) : sizeWithTable(bytes, table),
      ),
    );
  return tally.structure + Math.max(inline, tabled);
}

function count(node: DeckNode, tally: Tally): void {
  const addString = (value: string | Live, inAttribute: boolean): void => {
    const text = typeof value === 'string' ? value : value.source;
    if (typeof value !== 'string') tally.structure += VARIABLE * (text.split('$').length - 1);
    tally.strings.push({ bytes: Buffer.from(text).toString('latin1'), inAttribute });
  };
  if (!isElement(node)) {
    addString(node, false);
    return;
  }
  const { attributes, children } = node;
  // A token for the tag and one for each attribute; each list that is not empty ends in another.
  tally.structure += 1 + attributes.length + Math.sign(attributes.length) + Math.sign(children.length);
  for (const [, value] of attributes) addString(value, true);
  for (const child of children) count(child, tally);
}

/** Whole strings that occur twice, then words that occur twice in the others. */
function repeatedStrings(strings: string[]): string[] {
  const candidates = strings
    .map((text) => text.replace(/^[^a-z\d]+/i, '').replace(/(?<=[a-z\d])[^a-z\d]+$/i, ''))
    .filter((text) => text.length >= SHORTEST_ENTRY);
  const whole = repeated(candidates);
  const words = candidates.filter((text) => !whole.has(text)).flatMap((text) => text.split(' '));
  return [...new Set([...whole, ...repeated(words.filter((word) => word.length >= SHORTEST_ENTRY))])];
}

function repeated(strings: string[]): Set<string> {
  const seenTwice = new Map<string, boolean>();
  for (const text of strings) seenTwice.set(text, seenTwice.has(text));
  return new Set([...seenTwice.keys()].filter((text) => seenTwice.get(text)));
}

/** Each entry replaces only its first occurrence in a string. */
function sizeWithTable(text: string, table: string[]): number {
  const marked = table.reduce((rest, entry) => rest.replace(entry, '\0'), text);
  const pieces = marked.split('\0');
  const isEmptyEdge = (piece: string, index: number): boolean =>
    !piece && (index === 0 || index === pieces.length - 1);
  return (
    TABLE_REFERENCE * (pieces.length - 1) +
    sum(pieces.map((piece, index) => (isEmptyEdge(piece, index) ? 0 : piece.length + STRING_FRAME)))
  );
}

function inlineSize(text: string): number {
  return text ? text.length + STRING_FRAME : 0;
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
