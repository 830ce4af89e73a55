import { toAscii } from './ascii.js';

const MOST_REMEMBERED = 10_000;
const LONGEST_REMEMBERED = 4;

/** Normalizing is slow, and in a language with Latin letters the same few runs recur. */
const foldedRuns = new Map<string, string>();

/** Text without case or accents, for search. Other scripts stay themselves. */
export function fold(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  // A run takes the letter before it, which its accents may belong to.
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

/** An item's text for the index. A phone may show other scripts in Latin letters, so those spellings are found too. */
export function searchable(text: string): string {
  const foreign = /[\u0370-\u1fff\u2c00-\uffff]/.test(text)
    ? text.split(/\s+/).filter((word) => /[^\P{L}\p{Script=Latin}]/u.test(word))
    : [];
  return fold(foreign.length ? `${text} ${toAscii(foreign.join(' ').normalize('NFC'))}` : text);
}
