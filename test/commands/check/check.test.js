import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { findDeckFlaws } from '../../../dist/commands/check/deck-rules.js';
import { config, DVD_RULE, rulesFor, xsl } from '../../support/fixtures.js';
import { deckIn } from '../../support/markup.js';
import { trifold } from '../../support/process.js';
import { demoWithCovers, ROOT, scratch, write } from '../../support/site.js';

const page = (body) => xsl(`<xsl:template match="/">${body}</xsl:template>`, '1.0');

it('finds nothing wrong with the demo', () => {
  const { status, out, err } = trifold(['check', ROOT]);
  assert.deepEqual(
    [status, out.replace(/.*: engine: .*\n/g, ''), err],
    [0, '570 rendered, 0 problems\n', ''],
  );
  assert.deepEqual(out.match(/.*SaxonJS/g), ['stylesheets/figures.xsl: engine: SaxonJS']);
});

it('reports each problem once, with its file and line', () => {
  const films = readFileSync(join(ROOT, 'catalogs/dvdlist.xml'), 'utf8');
  const lineOf = (text) => films.slice(0, films.indexOf(text)).split('\n').length;
  const folder = demoWithCovers({
    ...config(DVD_RULE + rulesFor('deck')),
    'catalogs/dvdlist.xml': films
      .replace('covers/256/3030.gif', 'covers/gone.gif')
      .replace('<studio>UGC</studio>', '<maker>UGC</maker>'),
    'catalogs/broken.xml': '<a>\n&</a>',
    'catalogs/deck.xml': `<!DOCTYPE deck SYSTEM "http://example.com/deck.dtd"><deck>${Array.from({ length: 600 }, (_, n) => n).join(' ')}</deck>`,
    'stylesheets/deck.xsl': page('\n<wml>\n<card><p><xsl:value-of select="."/>\n<div/></p></card></wml>'),
    'stylesheets/unused.xsl': page('\n\n<xsl:value-of select="$nothing"/>'),
  });
  const { status, out } = trifold(['check', folder]);
  assert.equal(status, 1);
  for (const expected of [
    'stylesheets/unused.xsl:3: error: .*nothing',
    'catalogs/broken.xml:2: error: .*&amp;',
    `catalogs/dvdlist.xml:${lineOf('<studio>UGC')}: error: No declaration for element maker`,
    `catalogs/dvdlist.xml:${lineOf('covers/256/3030.gif')}: error: The image "covers/gone.gif" is missing`,
    'catalogs/deck.xml: warning: Not validated: http://example.com/deck.dtd',
    'stylesheets/deck.xsl:4: error: <p> may not hold <div>, in the PHONE',
    'catalogs/booklist.xml:2: error: No rule',
    'ERRR /broken.xml PDA',
  ])
    assert.equal(out.match(new RegExp(`^${expected}`, 'gm'))?.length, 1, `${expected} in\n${out}`);
});

it('names the line of a bad configuration', () => {
  const { status, err } = trifold(['check', write(scratch(), config('', { PC: { depth: '12' } }))]);
  assert.equal(status, 1);
  assert.match(err, /XSLConfig.xml:5: ColorDepth is "12"/);
});

it('compares pages with gold files, and saves them with --update', () => {
  const folder = write(scratch(), {
    ...config(rulesFor('a')),
    'stylesheets/a.xsl': page('<html><p>é</p><p><xsl:value-of select="."/></p></html>'),
    'catalogs/sub/a.xml': '<a>old</a>',
  });
  const gold = join(folder, 'gold');
  const check = (...flags) => {
    const { status, out } = trifold(['check', folder, '--gold', gold, ...flags]);
    return { out, summary: [status, out.trimEnd().split('\n').at(-1)] };
  };
  assert.deepEqual(check().summary, [1, '6 AMBG, 0 problems']);
  assert.deepEqual(check('--update').summary, [0, '6 PASS, 0 problems']);
  assert.deepEqual(
    readFileSync(join(gold, 'sub/a.xml.PDA.gold')),
    trifold(['render', 'sub/a.xml', '--site', folder, '--profile', 'PDA']).bytes,
  );
  assert.deepEqual(check().summary, [0, '6 PASS, 0 problems']);

  write(folder, { 'catalogs/sub/a.xml': '<a>new</a>' });
  const { out, summary } = check();
  assert.deepEqual(summary, [1, '3 PASS, 3 FAIL, 0 problems']);
  assert.match(out, /^FAIL \/sub\/a.xml PHONE\n(.*\n)+? +<p>é<\/p>\n +-<p>old<\/p>\n +\+<p>new<\/p>/m);

  write(folder, {
    'stylesheets/a.xsl': xsl(
      '<xsl:template match="/"><xsl:value-of select="sum((1 to 9000000) ! sum(1 to .))"/></xsl:template>',
    ),
  });
  assert.match(check('--update', '--time-limit-ms', '700').out, /^INCP \/sub\/a.xml PC$/m);
  assert.match(readFileSync(join(gold, 'sub/a.xml.PC.gold'), 'utf8'), /old/);
  assert.equal(trifold(['check', folder, '--update']).status, 2);
});

for (const [cards, cause] of [
  ['', 'The deck has no <card>'],
  ['<card>loose</card>', '<card> may not hold text'],
  ['<card id="a"/><card id="a"/>', 'Two cards have the id "a"'],
  ['<card><p><img src="a"/></p></card>', '<img> lacks the attribute alt'],
  ['<card><do type="accept"/></card>', '<do> may not be empty'],
  ['<card><p><a href="#b">b</a></p></card>', '<a> links to the card "b", which the deck lacks'],
  ['<card><p><a href="b"><b>b</b></a></p></card>', '<a> may not hold <b>'],
]) {
  it(`finds in a deck: ${cause}`, () =>
    assert.deepEqual(
      findDeckFlaws(deckIn(`<wml>${cards}</wml>`, 'UTF-8')).map((flaw) => flaw.cause),
      [cause],
    ));
}
