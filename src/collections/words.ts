// Turns texts and visitors' queries into the words that FTS5 sees, and finds those words in a text again.
import { fold } from '../catalog/values/fold.js';
import { publicError } from '../engine/errors.js';
import type { Excerpt } from '../sources/collection.js';

/** Words that must follow one another. The last may be only the start of a word. */
interface Phrase {
  words: string[];
  isPrefix: boolean;
}

/** `start` and `end` are offsets in the text before it was folded. `phrase` numbers the query's phrases. */
interface Match {
  start: number;
  end: number;
  phrase: number;
}

/** Scripts that put no space between words. Each character is indexed as a word, and a longer word is a phrase. */
const UNSPACED = String.raw`\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\u{20000}-\u{3ffff}`;
const UNSPACED_CHARACTER = new RegExp(`[${UNSPACED}]`, 'gu');
/** In a folded text, only ASCII characters separate words. That is the rule of FTS5's fastest tokenizer, "ascii". */
const SEPARATOR = String.raw`\0-\/:-\x60\{-\x7f`;
const WORD = new RegExp(`[^${SEPARATOR}]+`, 'gu');
const LETTER = `[^${SEPARATOR}${UNSPACED}]`;
/** Each prefix makes FTS5 merge the lists of all the words that start with it. */
const MOST_PREFIXES = 5;
const EXCERPT_LENGTH = 180;
const MOST_MATCHES = 50;
const PIECE_LENGTH = 2000;

const foldedCharacters = new Map<string, string>();

function foldCharacter(character: string): string {
  let folded = foldedCharacters.get(character);
  if (folded === undefined) {
    const isInWord = /[\p{L}\p{N}\p{M}]/u.test(character);
    // A soft hyphen or a joiner is invisible, and so does not split a word.
    folded = isInWord ? fold(character) : /\xad|\u200c|\u200d|\u2060/.test(character) ? '' : ' ';
    foldedCharacters.set(character, folded);
  }
  return folded;
}

/** Removes case and accents. `onResize` is told of each character whose folded form has another length, as with ß. */
function foldText(text: string, onResize?: (end: number, growth: number) => void): string {
  const folded = text.replace(/[^\0-\x7f]/gu, (character, at: number) => {
    const own = foldCharacter(character);
    if (own.length !== character.length) onResize?.(at + character.length, own.length - character.length);
    return own;
  });
  return folded.toLowerCase();
}

/** `text` must be in Unicode's composed form, NFC. */
export function toIndexedText(text: string): string {
  return foldText(text).replace(UNSPACED_CHARACTER, ' $& ');
}

function parseQuery(query: string): Phrase[] {
  const terms = query.normalize('NFKC').matchAll(/["“”„«»]([^"“”„«»]*)["“”„«»](\*?)|[^\s"“”„«»]+/g);
  const phrases = Array.from(terms).flatMap(([term, quoted, star]) => {
    const words = toIndexedText(quoted ?? term).match(WORD);
    return words ? { words, isPrefix: (star || (quoted ?? term)).endsWith('*') } : [];
  });
  if (phrases.filter(({ isPrefix }) => isPrefix).length > MOST_PREFIXES)
    throw publicError('bad-request', `A search may have at most ${MOST_PREFIXES} words that end in *.`);
  return phrases;
}

/** The FTS5 expression for a query, or "" if it has no words. Words never contain quotes, so need no escaping. */
export function toMatchExpression(query: string): string {
  return parseQuery(query)
    .map(({ words, isPrefix }) => `"${words.join(' ')}"${isPrefix ? '*' : ''}`)
    .join(' ');
}

/** Returns a function that cuts, from a text, an early passage with as many of the query's phrases as it can find. */
export function createExcerptMaker(query: string): (text: string) => Excerpt {
  const phrases = parseQuery(query);
  const pattern = new RegExp(phrases.map(toPattern).join('|') || '$^', 'gu');
  return (text) => {
    const matches: Match[] = [];
    let best = { start: 0, end: 0, count: 0 };
    // Folding takes most of the time, so it is done piece by piece, and only as far as is needed.
    for (let at = 0; at < text.length && best.count < phrases.length && matches.length < MOST_MATCHES;) {
      const next = moveToSpace(text, at + PIECE_LENGTH);
      const found = findMatches(text, at, moveToSpace(text, next + 2 * EXCERPT_LENGTH), pattern);
      for (const [n, { start, end }] of found.entries()) {
        const near = found
          .slice(n, n + MOST_MATCHES)
          .filter((other) => other.start < start + EXCERPT_LENGTH / 2);
        const count = start < next ? new Set(near.map(({ phrase }) => phrase)).size : 0;
        if (count > best.count) best = { start, end, count };
      }
      matches.push(...found.filter(({ start }) => start >= (matches.at(-1)?.end ?? 0)));
      at = next;
    }
    const from = moveToSpace(text, best.start - EXCERPT_LENGTH / 3);
    const to = Math.max(best.end, moveToSpace(text, from + EXCERPT_LENGTH));
    const marked = matches.filter(({ start, end }) => start >= from && end <= to);
    const edges = [from, ...marked.flatMap(({ start, end }) => [start, end]), to];
    return edges.slice(1).map((end, n) => {
      const part = text.slice(edges[n], end);
      return (!n && from ? '…' : '') + part + (n === edges.length - 2 && to < text.length ? '…' : '');
    });
  };
}

function toPattern({ words, isPrefix }: Phrase): string {
  const isSpaced = (word = ''): boolean => word.search(UNSPACED_CHARACTER) < 0;
  const joined = words.map((word, n) =>
    n ? `[${SEPARATOR}]${isSpaced(word) && isSpaced(words[n - 1]) ? '+' : '*'}${word}` : word,
  );
  const end = isSpaced(words.at(-1)) ? (isPrefix ? `${LETTER}*` : `(?!${LETTER})`) : '';
  // The test for the word's start comes after the word, so that the search can skip ahead to its first letters.
  const start = isSpaced(words[0]) ? `(?<!${LETTER}${words[0] ?? ''})` : '';
  return `(${joined[0] ?? ''}${start}${joined.slice(1).join('')}${end})`;
}

/** The matches between two offsets of a text. */
function findMatches(text: string, from: number, to: number, pattern: RegExp): Match[] {
  const shifts: { at: number; growth: number }[] = [];
  const folded = foldText(text.slice(from, to), (end, own) => {
    const growth = (shifts.at(-1)?.growth ?? 0) + own;
    shifts.push({ at: end + growth, growth });
  });
  const toOffset = (index: number): number =>
    from + index - (shifts.findLast(({ at }) => at <= index)?.growth ?? 0);
  return Array.from(folded.matchAll(pattern), (match) => ({
    start: toOffset(match.index),
    end: toOffset(match.index + match[0].length),
    phrase: match.indexOf(match[0], 1),
  }));
}

/** The start of the next word if one is near, and never the middle of a surrogate pair. */
function moveToSpace(text: string, offset: number): number {
  if (offset <= 0 || offset >= text.length) return Math.max(0, Math.min(offset, text.length));
  const space = text.slice(offset, offset + 20).indexOf(' ');
  return space < 0 ? offset + Number(/[\udc00-\udfff]/.test(text.charAt(offset))) : offset + space + 1;
}
