import { onDemand } from '../../engine/on-demand.js';

const anyAscii = onDemand('any-ascii') as () => { default: (text: string) => string };
const MOST_REMEMBERED = 10_000;
const LONGEST_REMEMBERED = 4;
const UMLAUT_TO_WORD_END = /[\u0308äöüÄÖÜ][^\0- ]*/g;

/** Caches `foldRun`: normalizing is slow, and in a language with Latin letters the same few runs recur. */
const foldedRuns = new Map<string, string>();

/** Transliterates text to ASCII. The tables take half a megabyte, so they are loaded on first use. */
export function toAscii(text: string): string {
  return anyAscii().default(text);
}

/** Removes case and accents, for search. Non-Latin scripts are not transliterated. */
export function fold(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  // Each non-ASCII run includes the character before it, because a combining accent may belong to that.
  const folded = text.replace(/[\0-\x7f]?[^\0-\x7f][^!-~]*/g, (run) => {
    const known = foldedRuns.get(run) ?? foldRun(run);
    if (run.length <= LONGEST_REMEMBERED && foldedRuns.size < MOST_REMEMBERED) foldedRuns.set(run, known);
    return known;
  });
  return folded.toLowerCase();
}

function foldRun(text: string): string {
  return (
    text
      .normalize('NFKD')
      .replace(/[\u0300-\u036f]/g, '')
      // Letters such as ø and ß do not decompose, and a keypad has no curly quotes or euro sign.
      .replace(/[\xa0-\u024f\u1e9e\u2010-\u20cf]/g, (character) => toAscii(character))
      .toLowerCase()
      .replaceAll('ς', 'σ')
      .normalize('NFC')
  );
}

/** Folds text for the search index, and adds Latin spellings of other scripts, because a phone may display those. */
export function toSearchText(text: string): string {
  const foreign = /[\u0370-\u1fff\u2c00-\uffff]/.test(text)
    ? text.split(/\s+/).filter((word) => /[^\P{L}\p{Script=Latin}]/u.test(word))
    : [];
  const all = foreign.length ? `${text} ${toAscii(foreign.join(' ').normalize('NFC'))}` : text;
  return fold(all + spellOutUmlauts(text));
}

/** The words that have an umlaut, as they are typed without one: "gruen" for "grün". Each has a space before it. */
function spellOutUmlauts(text: string): string {
  let words = '';
  UMLAUT_TO_WORD_END.lastIndex = 0;
  for (let match; (match = UMLAUT_TO_WORD_END.exec(text));) {
    let start = match.index;
    while (start && text.charCodeAt(start - 1) > 32) start -= 1;
    words += ` ${text.slice(start, UMLAUT_TO_WORD_END.lastIndex)}`;
  }
  return (
    words &&
    words
      .toLowerCase()
      .replaceAll('ä', 'ae')
      .replaceAll('ö', 'oe')
      .replaceAll('ü', 'ue')
      .replaceAll('\u0308', 'e')
  );
}
