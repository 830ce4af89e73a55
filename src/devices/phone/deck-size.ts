import { isElement, escapeDollars, type DeckElement, type DeckNode, type WmlSource } from './deck.js';

/** These sizes are in bytes of WBXML. The header has a version, public identifier, charset and string table length. */
const HEADER = 6;
/** A token before an inline string and a zero after it. */
const STRING_FRAME = 2;
/** A token and a two-byte offset. */
const TABLE_REFERENCE = 3;
/** The extra cost of a variable: it splits its string in two, and its name goes into the string table. */
const VARIABLE = 5;
/** The Kannel gateway leaves shorter strings out of its string table. */
const SHORTEST_ENTRY = 5;

/** Matching every table entry against every string is quadratic, so above this limit no savings are counted. */
const MOST_MATCHES = 1_000_000;

/** Both strings have one character per UTF-8 byte, because a gateway may convert a deck to UTF-8. */
interface DeckString {
  source: string;
  shown: string;
  inAttribute: boolean;
}

interface Tally {
  structure: number;
  strings: DeckString[];
}

/**
 * An upper bound on the size of the deck as WBXML. The gateway is unknown, so this is the larger
 * of two compilations: all strings inline, and Kannel's string table, which can make a deck grow.
 */
export function compiledSize(deck: DeckElement): number {
  const tally: Tally = { structure: HEADER, strings: [] };
  count(deck, tally);
  const { structure, strings } = tally;
  const table = repeatedStrings(strings.map(({ source }) => source));
  const usable = table.length * strings.length > MOST_MATCHES ? [] : table;
  const inline = strings.map(({ shown }) => sizeWithTable(shown, []));
  // Gateways first replace parts of attribute values with tokens, which may spoil a match, so count no savings there.
  const tabled = strings.map(({ shown, inAttribute }) => sizeWithTable(shown, inAttribute ? [] : usable));
  return structure + Math.max(sum(inline), sum(tabled) + sum(table.map((entry) => entry.length + 1)));
}

function count(node: DeckNode, tally: Tally): void {
  const addString = (value: string | WmlSource, inAttribute: boolean): void => {
    const isLiteral = typeof value === 'string';
    const shown = Buffer.from(isLiteral ? value : value.source).toString('latin1');
    if (!isLiteral) tally.structure += VARIABLE * (shown.split('$').length - 1);
    tally.strings.push({ shown, source: isLiteral ? escapeDollars(shown) : shown, inAttribute });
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

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
