import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { after, it } from 'node:test';
import fc from 'fast-check';
import { findDeckFlaws } from '../../../dist/commands/check/deck-rules.js';
import { compiledSize } from '../../../dist/devices/phone/deck-size.js';
import { htmlBodies, seeded } from '../../support/arbitraries.js';
import { config, escape, range, xsl } from '../../support/fixtures.js';
import { deckIn } from '../../support/markup.js';
import { inDeck, walk } from '../../support/pages.js';
import { open, openFor, scratch, write } from '../../support/site.js';
import { withoutXhtmlDtd, XHTML_BASIC } from '../../support/tools.js';
import { wines } from '../../support/web-root.js';

const WAP2 = { accept: 'application/vnd.wap.xhtml+xml, text/vnd.wap.wml' };
const BODIES = fc.sample(htmlBodies, seeded(150));
const FORM =
  '<form action="find"><input name="q" value="a$"/><select name="in"><option value="1">One</option></select><input type="hidden" name="h" value="é"/><input type="submit" value="Go"/></form>';

const [[FILE, TEXT]] = Object.entries(
  config('<Stylesheet root="page">page.xsl</Stylesheet><Stylesheet root="*"/>', {
    PHONE: { type: 'XHTML', graphics: 'ON', bytes: 600 },
  }),
);
const folderWith = (convert) =>
  write(scratch(), {
    [FILE]: TEXT.replace('</PHONE>', `<Convert>${convert}</Convert>$&`),
    'stylesheets/page.xsl': xsl(
      '<xsl:template match="/"><html><head><title>T</title></head><body><xsl:value-of select="." disable-output-escaping="yes"/></body></html></xsl:template>',
      '1.0',
    ),
    ...Object.fromEntries(BODIES.map(({ html }, n) => [`catalogs/${n}.xml`, `<page>${escape(html)}</page>`])),
    'catalogs/form.xml': `<page>${escape(`<h1>Find</h1><img src="a.jpg" alt="A"><br>${FORM}`)}</page>`,
    'catalogs/long.xml': `<page>${'Many words. '.repeat(300)}</page>`,
    'catalogs/wines.xml': wines(30),
  });
const site = open(folderWith('ON'));
after(site.close);

const meaningfulWords = (text) =>
  (text.match(/\bw\d+\b(?!\.org)/g) ?? []).map((word) => Number(word.slice(1))).sort((a, b) => a - b);

it('turns any HTML into valid decks that fit, with no word lost or repeated', async () => {
  for (const [n, { html, count }] of BODIES.entries()) {
    const decks = (await walk((url) => site.get(url, 'PHONE'), `/${n}.xml`, 'More')).map(({ text }) =>
      text.replace(/ encoding="[^"]*"/, ''),
    );
    for (const deck of decks.map((text) => deckIn(text.replaceAll('$$', '$'), 'ISO-8859-1'))) {
      assert.deepEqual(findDeckFlaws(deck), [], html);
      assert.ok(compiledSize(deck) <= 600, html);
    }
    assert.deepEqual(
      meaningfulWords(decks.flatMap((deck) => inDeck(deck, '//p//text()')).join(' ')),
      range(1, count),
      html,
    );
  }
});

it('turns any HTML, and the built-in view, into valid XHTML Basic', { skip: withoutXhtmlDtd() }, async () => {
  const pages = {};
  for (const path of [...BODIES.keys(), 'form', 'wines', 'wines?item=w1', 'missing']) {
    const { type, bytes, text } = await site.get(`/${path}`, 'PHONE', WAP2);
    assert.equal(type, 'application/vnd.wap.xhtml+xml; charset=ISO-8859-1');
    if (BODIES[path])
      assert.deepEqual(meaningfulWords(text), range(1, BODIES[path].count), BODIES[path].html);
    pages[`${path}.xhtml`] = bytes;
  }
  const { status, stderr } = spawnSync(
    'xmllint',
    ['--noout', '--nonet', '--dtdvalid', XHTML_BASIC, ...Object.keys(pages)],
    { cwd: write(scratch(), pages) },
  );
  assert.equal(status, 0, String(stderr).slice(0, 2000));
});

it('makes a form that sends what the HTML one would, and asks for a reduced image', async () => {
  const deck = (await site.get('/form.xml', 'PHONE')).text.replace(/ encoding="[^"]*"/, '');
  assert.deepEqual(inDeck(deck, '//img/@src | //go/@href | //postfield/@name'), [
    'a.jpg?depth=16',
    'find',
    'q',
    'in',
    'h',
  ]);
  assert.deepEqual(inDeck(deck, '//input/@value | //postfield[3]/@value'), ['a$$', 'é']);
});

it('converts a page once for all its parts, and has no part beyond the last', async () => {
  const renders = () =>
    site.logged('page rendered').filter(({ catalog }) => catalog === 'catalogs/long.xml').length;
  const decks = await walk((url) => site.get(url, 'PHONE'), '/long.xml', 'More');
  assert.deepEqual([decks[1].url, renders()], ['/long.xml?part=2', 1]);
  assert.equal((await site.get(`/long.xml?part=${decks.length + 1}`, 'PHONE')).status, 404);
});

it('leaves HTML alone with Convert off, but for a client that reads only XHTML', async (test) => {
  const { get } = openFor(test, folderWith('OFF'));
  assert.match((await get('/form.xml', 'PHONE')).type, /^text\/html/);
  const { type, text } = await get('/form.xml', 'PC', { accept: 'application/xhtml+xml' });
  assert.match(type, /^application\/xhtml\+xml/);
  assert.match(text, /<html xmlns="http:\/\/www.w3.org\/1999\/xhtml">.*<br ?\/>/s);
});
