import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { Store } from '../../dist/collections/store.js';
import { createExcerptMaker, toMatchExpression } from '../../dist/collections/words.js';

const TEXTS = [
  'The art of the Straße, said Émile.',
  'A party at the start: artists and “smart” arts.',
  'Of the art, ὁ Λόγος καὶ ἡ τέχνη',
  '吾輩は猫である。名前はまだ無い。東京の大学',
  '北京大学的学生 and Kyoto京都',
  'Well-known ſeas, NOT near; to\u00adday',
];
const store = new Store('');
for (const [n, text] of TEXTS.entries()) store.write({ name: String(n), stamps: [] }, text);
const search = (query) => Array.from(store.search(toMatchExpression(query)), (id) => id - 1).sort();
const marked = (query, text) => createExcerptMaker(query)(text).filter((_, n) => n % 2);

for (const [query, expected, words] of [
  ['art', [0, 2], ['art']],
  ['ART*', [0, 1, 2], ['art']],
  ['artist*', [1], ['artists']],
  ['"the art of"', [0], ['The art of']],
  ['“of the art”', [2], ['Of the art']],
  ['emile strasse', [0], ['Straße', 'Émile']],
  ['E\u0301mile', [0], ['Émile']],
  ['λογος', [2], ['Λόγος']],
  ['猫', [3], ['猫']],
  ['大学', [3, 4], ['大学']],
  ['東京', [3], ['東京']],
  ['名前 無い', [3], ['名前', '無い']],
  ['kyoto', [4], ['Kyoto']],
  ['well-known seas today', [5], ['Well-known', 'ſeas', 'to\u00adday']],
  ['NOT near', [5], ['NOT', 'near']],
  ['art OR party', []],
  ['title:art', []],
  ['学大', []],
])
  it(`finds and marks ${query}`, () => {
    assert.deepEqual(search(query), expected);
    if (words) assert.deepEqual(marked(query, TEXTS[expected[0]]), words);
  });

it('never takes a query for FTS5 syntax or a regular expression', () => {
  const piece = fc.oneof(
    fc.constantFrom(...'" ( ) ^ - + : {a} \\ [ NEAR( AND \' \0 art'.split(' '), ' ', 'a*'),
    fc.string({ unit: 'grapheme', maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const query = pieces.join('');
      if (!toMatchExpression(query)) return;
      for (const n of search(query)) assert.ok(marked(query, TEXTS[n]).length);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

it('cuts the passage that has the most of the words, between words', () => {
  const filler = 'lorem ipsum '.repeat(50);
  const parts = createExcerptMaker('heron otter')(`heron ${filler}otter by a heron ${filler}`);
  assert.match(parts.join('|'), /^…(lorem |ipsum )+\|otter\| by a \|heron\| (lorem |ipsum )+…$/);
});

it('refuses a query with many prefixes', () =>
  assert.throws(() => toMatchExpression('a* b* c* d* e* f*'), /at most 5/));
