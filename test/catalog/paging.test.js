import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { config, DVD_RULE, dvds, numbered, range, rulesFor, textXsl3, xsl3 } from '../support/fixtures.js';
import { inDeck, keysIn, linkIn, walk } from '../support/pages.js';
import { demoWith, open } from '../support/site.js';

const PAGING = ['Start', 'Total', 'Next', 'Query', 'Item']
  .map((name) => `<xsl:param name="${name}"/>`)
  .join('');
const children = (root) =>
  `<${root} xmlns="urn:s"><head/>${range(1, 12)
    .map((n) => `<i id="k${n}">n${n}</i>`)
    .join('')}</${root}>`;
const site = open(
  demoWith({
    ...config(
      `${DVD_RULE}<Stylesheet root="paged" item="i" key="@id">paged.xsl</Stylesheet>${rulesFor('whole', 'links')}`,
      { PDA: { lines: 5 } },
    ),
    'stylesheets/paged.xsl': textXsl3(
      '$Start, $Total, $Next, $Start lt $Total, $Query, $Item, /*/*/(string(@id)[.], name())[1]',
      PAGING,
    ),
    'stylesheets/whole.xsl': xsl3(
      '<xsl:template match="/"><wml><card><p><xsl:value-of select="1 to 999, count(/*/*)"/></p></card></wml></xsl:template>',
    ),
    'stylesheets/links.xsl': xsl3(
      `${PAGING}<xsl:template match="/"><wml><card><p><a href="{1 to 999}">x</a></p></card></wml></xsl:template>`,
    ),
    'catalogs/paged.xml': children('paged'),
    'catalogs/whole.xml': children('whole'),
    'catalogs/links.xml': children('links'),
    'catalogs/big.xml': numbered(20_000),
    'catalogs/wide.xml': numbered(30, (n) => ({ title: String(n).padEnd(200, '-') })),
    'catalogs/empty.xml': dvds([]),
    'catalogs/gaps.xml': dvds([
      { ISBN: 7, title: 'One' },
      { ISBN: 7, title: 'Two' },
      { ISBN: 8 },
      { title: 'Keyless' },
      {},
    ]),
    ...Object.fromEntries(range(10, 30).map((n) => [`catalogs/many/${n}.xml`, '<a/>'])),
  }),
);
after(site.close);

const asPhone = (url) => site.get(url, 'PHONE');

for (const [query, expected] of [
  ['', '1 12 6 true   head k1 k2 k3 k4 k5'],
  ['start=9', '9 12 0 true   head k9 k10 k11 k12'],
  ['item=k3', '1 1 0 false  k3 head k3'],
  ['q=N1&start=2', '2 4 0 true N1  head k10 k11 k12'],
  ['q=zzz', '1 0 0 false zzz  head'],
  ['q=&item=&start=', '1 12 6 true   head k1 k2 k3 k4 k5'],
]) {
  it(`hands a paging stylesheet the window for ?${query}`, async () =>
    assert.equal((await site.get(`/paged?${query}`, 'PDA')).text, expected));
}

it('hands any other stylesheet the whole document, and splits its deck', async () => {
  const decks = await walk(asPhone, '/whole?start=5', 'More');
  assert.match(decks.at(-1).text, /999 13</);
});

it('parses and indexes a catalog once for all its pages, classes and searches', async () => {
  const pages = await Promise.all([
    site.get('/big?start=19990'),
    site.get('/big?item=777', 'PDA'),
    asPhone('/big?q=film+12345'),
  ]);
  assert.deepEqual(keysIn(pages[0].text), range(19_990, 20_000).map(String));
  assert.match(pages[1].text, /<h1>Film 777</);
  assert.deepEqual(keysIn(pages[2].text), ['12345']);
  const about = site.log.filter(({ file }) => file === 'catalogs/big.xml');
  assert.deepEqual(
    about.map(({ msg }) => msg),
    ['catalog parsed', 'catalog indexed'],
  );
});

it('makes one page for any unknown parameters', async () => {
  await site.get('/big?start=2');
  const rendered = site.logged('page rendered').length;
  for (const url of ['/big?start=2&utm=1', '/big.xml?x=1&x=2&start=02&q=']) await site.get(url);
  assert.equal(site.logged('page rendered').length, rendered);
});

it('fills each deck, and has soft keys like its links', async () => {
  // An item takes 240 bytes and the rest of a deck over 200, so a fifth would not fit.
  const decks = await walk(asPhone, '/wide.xml');
  assert.deepEqual(
    decks.map(({ text }) => keysIn(text).length),
    [4, 4, 4, 4, 4, 4, 4, 2],
  );
  assert.deepEqual(inDeck(decks[1].bytes, '//do/go/@href'), [
    linkIn(decks[1].text, 'Next'),
    linkIn(decks[1].text, 'Previous'),
  ]);
});

it('keeps the search while paging', async () => {
  const pages = await walk(asPhone, '/big?q=%31%39%39%39');
  assert.deepEqual(
    pages.flatMap(({ text }) => keysIn(text)),
    [1999, 11_999, ...range(19_990, 19_999)].map(String),
  );
});

it('pages the built-in list of catalogs', async () => {
  assert.equal(
    (await walk(asPhone, '/many/')).flatMap(({ bytes }) => inDeck(bytes, '//a[contains(@href, ".xml")]'))
      .length,
    21,
  );
});

for (const device of ['PC', 'PHONE']) {
  for (const [url, status, text] of [
    ['/gaps?start=0', 400, /start must be a whole number from 1/],
    ['/gaps?start=abc', 400, /start must be/],
    ['/gaps?start=1.5', 400, /start must be/],
    ['/gaps?start=3&end=2', 400, /end must be a whole number from 3/],
    ['/gaps?start=1&start=2', 400, /more than once/],
    [`/gaps?q=${'a'.repeat(101)}`, 400, /limit of 100 characters/],
    ['/gaps?start=6', 404, /the list has 5/],
    [`/gaps?start=${'9'.repeat(400)}`, 404, /the list has 5/],
    ['/gaps?item=9', 404, /No item has this key/],
    ['/gaps?item=7', 200, /One.*Two/],
    ['/gaps', 200, /Untitled.*Keyless.*Untitled/],
    ['/gaps?q=%00%3Ci%3E%', 200, /Nothing found for (“|&quot;)&lt;i&gt;%/],
    ['/empty', 200, /Nothing here yet/],
    ['/empty?start=2', 404, /the list has 0/],
  ]) {
    it(`answers ${url.slice(0, 30)} with ${status} for a ${device}`, async () => {
      const page = await site.get(url, device);
      assert.equal(page.status, status);
      assert.match(page.text, text);
      if (device === 'PHONE') assert.ok(inDeck(page.bytes, '//card').length);
    });
  }
}

it('sends an error deck rather than one that cannot fit', async () => {
  assert.match((await asPhone('/links')).text, /deck-too-large/);
});
