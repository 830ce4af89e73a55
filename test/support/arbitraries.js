import fc from 'fast-check';

/** Fixed, so that a failure can be repeated. Set SEED and RUNS to explore further. */
export const seeded = (runs) => ({
  seed: Number(process.env.SEED ?? 7110),
  numRuns: Number(process.env.RUNS ?? runs),
});

const AWKWARD = [
  '$',
  '$$',
  '$(x)',
  '$9.99',
  '＄(x)',
  '<b>',
  '＜b＞',
  '&',
  '&amp;',
  ']]>',
  '"',
  "'",
  '€',
  '“',
  '”',
  'é',
  'e\u0301',
  'Ж',
  '日本',
  '😀',
  '\u0085',
  '\u00a0',
  '%',
  '#',
  '?',
  '\n',
];
// Short repeated words are what makes a gateway's string table grow a deck.
const REPEATED = ['Story', 'Story,', 'night', 'stop-over', 'Collection', 'café', 'déjà'];

const isXmlText = (text) => !/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(text);
const piece = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.constantFrom(...REPEATED),
  fc.string(),
  fc.string({ unit: 'binary', maxLength: 4 }).filter(isXmlText),
);
const textOf = (maxLength) =>
  fc
    .tuple(fc.array(piece, { maxLength, size: 'max' }), fc.constantFrom(' ', ' ', ''))
    .map(([pieces, gap]) => pieces.join(gap));

/** Any text that XML can hold: mostly a line, sometimes more than a deck. */
export const catalogText = fc.oneof({ weight: 6, arbitrary: textOf(12) }, textOf(60), textOf(600));

/** Items for a DVD catalog, with their positions as keys. */
export const catalogItems = fc
  .array(
    fc.record(
      { title: catalogText, director_lastname: catalogText, price: catalogText, description: catalogText },
      { requiredKeys: [] },
    ),
    { maxLength: 25, size: 'max' },
  )
  .map((items) => items.map((item, n) => ({ ISBN: String(n + 1), ...item })));
