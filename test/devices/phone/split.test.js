import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../../support/arbitraries.js';
import { config, range, xsl } from '../../support/fixtures.js';
import { startPhone } from '../../support/gateway.js';
import { inDeck } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { openFor, scratch, write } from '../../support/site.js';
import { withoutKannel } from '../../support/tools.js';

const words = (letter, count) => range(1, count).map((n) => `${letter}${n}x`);
const text = (letter, count) => words(letter, count).join(' ');
const options = (more = () => '') =>
  range(1, 200)
    .map((n) => `<option value="v${n}" ${more(n)}>o${n}x</option>`)
    .join('');

/** A site whose stylesheet copies each document, so that the document is the deck. */
const siteOf = (decks, parameters = '') =>
  write(scratch(), {
    ...config('<Stylesheet root="wml" dollars="variables">copy.xsl</Stylesheet>'),
    'stylesheets/copy.xsl': xsl(
      `${parameters}<xsl:template match="/"><xsl:copy-of select="*"/></xsl:template>`,
    ),
    ...Object.fromEntries(
      Object.entries(decks).map(([name, deck]) => [`catalogs/${name}.xml`, `<wml>${deck}</wml>`]),
    ),
  });

/** Fetches every deck that links lead to, and checks that each link to a card finds that card. */
async function crawl(get, path) {
  const decks = new Map();
  const links = new Set([`http://site${path}`]);
  for (const link of links) {
    const { pathname, search, hash } = new URL(link);
    if (!decks.has(search)) decks.set(search, await get(pathname + search));
    const { status, text: deck } = decks.get(search);
    assert.equal(status, 200, link);
    if (hash) assert.deepEqual(inDeck(deck, '//card/@id'), [hash.slice(1)], link);
    for (const href of inDeck(deck, '//@href | //@onpick | //@ontimer'))
      if (new URL(href, link).pathname === pathname) links.add(new URL(href, link).href);
  }
  return [...decks.values()];
}

const wordsIn = (decks) =>
  decks.flatMap(
    (deck) =>
      inDeck(deck.text, '//text()')
        .join(' ')
        .match(/\b[a-z]\d+x/g) ?? [],
  );

const SHOP = `<template><do type="options" label="Help"><go href="#help"/></do></template>
  <card id="home" title="Shop"><p><a href="#list">List</a> <b>${text('a', 400)} é</b></p>
    <p><anchor>Menu<go href="#menu" method="post"><postfield name="a" value="b"/></go></anchor></p></card>
  <card id="list"><p><table columns="2">${range(1, 150)
    .map((n) => `<tr><td>r${n}x</td><td>s${n}x</td></tr>`)
    .join('')}</table></p></card>
  <card id="help"><p>h1x <a href="shop.xml#list">List</a></p></card>
  <card id="menu"><p><select>${options(() => 'onpick="#home"')}</select></p></card>
  <card id="unlinked"><p><anchor>${text('u', 400)}<prev/></anchor></p></card>`;
const SHOP_WORDS = Object.entries({ a: 400, r: 150, s: 150, h: 1, o: 200, u: 400 }).flatMap((pair) =>
  words(...pair),
);

it('gets every word and card of a large deck through Kannel', { skip: withoutKannel() }, async (test) => {
  const phone = await startPhone(await openFor(test, siteOf({ shop: SHOP })).listen());
  test.after(phone.close);
  const decks = await crawl(phone.get, '/shop.xml');
  for (const { compiled, body } of decks) assert.ok(compiled && body.length <= 1400, `${body.length} bytes`);
  assert.deepEqual(wordsIn(decks).sort(), SHOP_WORDS.toSorted());
  assert.ok(decks.every((deck) => !/postfield|method=/.test(deck.text)));
  assert.deepEqual(phone.complaints(), []);
});

it('checks and builds the parts', async () => {
  const [site, out] = [siteOf({ shop: SHOP }), scratch()];
  assert.match(trifold(['check', site]).out, / 0 problems/);
  assert.equal(trifold(['build', site, '--out', out, '--profile', 'PHONE']).status, 0);
  const files = new Set(['shop.wml']);
  const decks = [];
  for (const name of files) {
    decks.push({ text: readFileSync(join(out, name), 'latin1') });
    for (const href of inDeck(decks.at(-1).text, '//@href')) files.add(href.replace(/#.*/, ''));
  }
  assert.deepEqual(wordsIn(decks).sort(), SHOP_WORDS.toSorted());
});

it('splits the deck of a paging stylesheet whose single item is too large', async (test) => {
  const site = openFor(
    test,
    siteOf({ item: `<card><p>${text('a', 900)}</p></card>` }, '<xsl:param name="Start"/>'),
  );
  assert.deepEqual(wordsIn(await crawl((url) => site.get(url, 'PHONE'), '/item.xml')), words('a', 900));
});

it('enters a card once, starts its timer last, and cuts no variable', async (test) => {
  const card = `<card newcontext="true" ontimer="next.wml"><onevent type="onenterforward"><refresh><setvar name="n" value="1"/></refresh></onevent>
    <timer value="50"/><do type="accept"><go href="send.wml"/></do><p>${'$(a_long_name_of_a_variable:noesc)$$'.repeat(90)}</p></card>`;
  const site = openFor(test, siteOf({ form: card }));
  const decks = await crawl((url) => site.get(url, 'PHONE'), '/form.xml');
  const having = (xpath) => decks.flatMap((deck, n) => inDeck(deck.text, xpath).map(() => n));
  const last = decks.length - 1;
  assert.ok(last > 0);
  assert.deepEqual(having('//@newcontext | //onevent'), [0, 0]);
  assert.deepEqual(having('//@ontimer | //timer'), [last, last]);
  assert.deepEqual(having('//do[@type="accept"]'), range(0, last));
  assert.deepEqual(having('//prev'), range(1, last));
  for (const deck of decks) assert.match(inDeck(deck.text, '//p')[0], /^(\$\(\w+:noesc\)|\$\$)+$/);
});

it('sends the error deck if splitting would change what a deck does', async (test) => {
  const decks = {
    link: `<card><p><a href="${'x'.repeat(2000)}">x</a></p></card>`,
    variable: `<card><p><a href="#$(to)">Go</a></p></card><card id="b"><p>${text('a', 900)}</p></card>`,
    multiple: `<card><p><select name="c" multiple="true">${options()}</select></p></card>`,
    choice: `<card><p><select name="c">${options()}</select><a href="buy?c=$(c)">Buy</a></p></card>`,
  };
  const site = openFor(test, siteOf(decks));
  for (const name of Object.keys(decks)) {
    const { status, text: deck } = await site.get(`/${name}.xml`, 'PHONE');
    assert.deepEqual([status, inDeck(deck, '//card/@title')], [500, ['Deck too large']], name);
  }
  assert.equal(trifold(['check', site.folder]).status, 1);
});

it('keeps the words of any nesting in their order', async (test) => {
  const site = openFor(test, siteOf({}));
  const wrappers = [
    '%',
    '<b><i>%</i></b>',
    '<a href="other">%</a>',
    '%<br/>',
    '</p><p>%',
    '<table columns="1"><tr><td>%</td></tr></table>',
  ];
  const runs = fc.array(fc.tuple(fc.constantFrom(...wrappers), fc.integer({ min: 1, max: 400 })), {
    maxLength: 12,
  });
  let count = 0;
  const property = fc.asyncProperty(runs, async (parts) => {
    const content = parts.map(([wrapper, length]) => wrapper.replace('%', `${text('a', length)} `)).join('');
    write(site.folder, { [`catalogs/${++count}.xml`]: `<wml><card><p>${content}</p></card></wml>` });
    const decks = await crawl((url) => site.get(url, 'PHONE'), `/${count}.xml`);
    assert.deepEqual(
      wordsIn(decks),
      parts.flatMap(([, length]) => words('a', length)),
    );
    for (const { bytes } of decks) assert.ok(bytes.length < 2500);
  });
  await fc.assert(property, seeded(15));
});
