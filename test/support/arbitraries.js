import fc from 'fast-check';

/** Fixed, so that a failure can be repeated. A quick run tries the first quarter of the cases. */
export const seeded = (runs) => ({
  seed: Number(process.env.SEED ?? 7110),
  numRuns: Number(process.env.RUNS ?? (process.env.THOROUGH ? runs : Math.ceil(runs / 4))),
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

const TAGS =
  'p div h1 h3 ul ol li dl dt dd table tr td th caption a b i em span pre blockquote form fieldset label center font section'.split(
    ' ',
  );
const LEAVES = [
  '<br>',
  '<hr>',
  '<table><tr><td><hr><h2>H</h2><pre>P</pre></td></tr></table>',
  '<img src="a.png" alt="">',
  '<input name="a b" value="$1">',
  '<input type="checkbox" name="c">',
  '<script>if (a < b) w0()</script>',
  '<style>w0 {}</style>',
  '<!-- w0 -->',
  ' &amp; $ &lt; é ',
];

/** HTML of any shape, nested rightly or not. Its visible text holds the words w1, w2 and so on, each once. */
export const htmlBodies = fc
  .letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 5 },
      fc.integer({ min: 1, max: 40 }).map((count) => ' @ '.repeat(count)),
      fc.constantFrom(...LEAVES),
      fc
        .tuple(
          fc.constantFrom(...TAGS),
          fc.constantFrom('', ' href="x?a=$b&amp;c"', ' href="#top" id="1 2"', ' action="javascript:w0()"'),
          tie('nodes'),
        )
        .map(([tag, more, inside]) => `<${tag}${more}>${inside}</${tag}>`),
    ),
    nodes: fc.array(tie('node'), { maxLength: 5 }).map((nodes) => nodes.join('')),
  }))
  .nodes.map((markup) => {
    let count = 0;
    return { html: markup.replaceAll('@', () => `w${(count += 1)}`), count };
  });
