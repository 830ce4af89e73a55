import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../support/arbitraries.js';
import { config, escape, range, xsl } from '../support/fixtures.js';
import { inDeck, keysIn, walk } from '../support/pages.js';
import { open, openFor, scratch, write } from '../support/site.js';
import { wines } from '../support/web-root.js';

const siteWith = (rule, files, profiles) => write(scratch(), { ...config(rule, profiles), ...files });
const RULE = '<Stylesheet root="list" item="it" key="@id" title="@id" sort="v" filter="kind @lang"/>';
const listOf = (items) =>
  `<list>${items.map(({ v, kind, lang }, n) => `<it id="${n}"${lang ? ` lang="${lang}"` : ''}>${v === undefined ? '' : `<v>${escape(v)}</v>`}<kind>${escape(kind ?? '')}</kind></it>`).join('')}</list>`;

for (const [what, sorted] of [
  ['numbers', ['-3', '2', '10', '1e3']],
  ['prices', ['0,50 €', '9,99 €', '10 €', '1.299,00 €']],
  ['prices with a sign before', ['$9.99', '$20', '$1,299.00']],
  ['dates', ['1999-12-31', '2020-01-01T01:00:00+02:00', '2020-01-01T00:00:00Z']],
  ['text', ['apple', 'Äpfel2', 'Banana', 'cherry', 'ZIB 2'].toSorted(new Intl.Collator('en').compare)],
]) {
  it(`sorts ${what}, with missing values last in both directions`, async (test) => {
    const values = [undefined, ...sorted.toReversed(), ''];
    const { get } = openFor(test, siteWith(RULE, { 'catalogs/a.xml': listOf(values.map((v) => ({ v }))) }));
    const valuesBy = async (sort) =>
      keysIn((await get(`/a.xml?sort=${sort}`)).text).map((key) => values[key]);
    assert.deepEqual(await valuesBy('v'), [...sorted, undefined, '']);
    assert.deepEqual(await valuesBy('-v'), [...sorted.toReversed(), undefined, '']);
  });
}

it('reaches each matching item once, under any sort and filter, on every class', async () => {
  const item = fc.record({
    v: fc.option(
      fc.oneof(fc.integer({ min: 0, max: 9 }).map(String), fc.constantFrom('9,99 €', 'n/a', 'É')),
      { nil: undefined },
    ),
    kind: fc.constantFrom('Red', 'a&b =$c', '東京', ''),
    lang: fc.constantFrom('de', 'en', ''),
  });
  const choice = fc.record(
    {
      sort: fc.constantFrom('v', '-v'),
      kind: fc.constantFrom('Red', 'a&b =$c', '東京', 'none'),
      lang: fc.constant('de'),
    },
    { requiredKeys: [] },
  );
  const cases = fc.sample(fc.tuple(fc.array(item, { maxLength: 60, size: 'max' }), choice), seeded(40));
  const site = open(
    siteWith(RULE, Object.fromEntries(cases.map(([items], n) => [`catalogs/${n}.xml`, listOf(items)])), {
      PC: { lines: 7 },
      PHONE: { bytes: 900 },
    }),
  );
  try {
    for (const [n, [items, chosen]] of cases.entries()) {
      const expected = [...items.keys()].filter((at) =>
        ['kind', 'lang'].every((name) => !chosen[name] || items[at][name] === chosen[name]),
      );
      const orders = [];
      for (const device of ['PC', 'PDA', 'PHONE']) {
        const pages = await walk((url) => site.get(url, device), `/${n}.xml?${new URLSearchParams(chosen)}`);
        orders.push(pages.flatMap(({ text }) => keysIn(text)).map(Number));
      }
      assert.deepEqual(
        orders[0].toSorted((a, b) => a - b),
        expected,
        JSON.stringify(chosen),
      );
      assert.deepEqual(orders.slice(1), [orders[0], orders[0]]);
    }
  } finally {
    await site.close();
  }
});

it('takes values that look alike as one', async (test) => {
  const kinds = ['Vin rosé', 'Vin\xa0rose\u0301', ' Vin\n rosé'];
  const { get } = openFor(
    test,
    siteWith(RULE, { 'catalogs/a.xml': listOf(kinds.map((kind) => ({ kind }))) }),
  );
  assert.deepEqual(keysIn((await get('/a.xml?kind=Vin+ros%C3%A9')).text), ['0', '1', '2']);
});

it('refuses an unknown sort field by naming the known ones', async (test) => {
  const { get } = openFor(
    test,
    siteWith('<Stylesheet root="wines" sort="price name"/>', { 'catalogs/a.xml': wines(3) }),
  );
  const { status, text } = await get('/a.xml?sort=age');
  assert.deepEqual([status, /one of price, name/.test(text)], [400, true]);
});

for (const version of ['1.0', '3.0']) {
  it(`gives XSLT ${version} nested items with their ancestors, and each filter's values with their counts`, async (test) => {
    const { get } = openFor(
      test,
      siteWith(
        '<Stylesheet root="rss" item="item" filter="category" sort="title">a.xsl</Stylesheet>',
        {
          'catalogs/a.xml': `<rss><channel><title>News</title>${range(1, 5)
            .map((n) => `<item><title>${n}</title><category>${n % 2 ? 'odd' : 'even'}</category></item>`)
            .join('')}</channel></rss>`,
          'stylesheets/a.xsl': xsl(
            `<xsl:output method="text"/><xsl:param name="Start"/><xsl:param name="Total"/><xsl:param name="Filters"/>
        <xsl:template match="/"><xsl:value-of select="concat(rss/channel/title, $Total, ':')"/><xsl:for-each select="rss/channel/item"><xsl:value-of select="title"/></xsl:for-each>
        <xsl:for-each select="$Filters/value"><xsl:value-of select="concat(' ', ., @count)"/></xsl:for-each></xsl:template>`,
            version,
          ),
        },
        { PC: { lines: 2 } },
      ),
    );
    assert.equal((await get('/a.xml?category=odd&sort=-title')).text, 'News3:53 even2 odd3');
  });
}

it('tells the log of an item, key or field that matches nothing', async (test) => {
  const { get, logged } = openFor(
    test,
    siteWith('<Stylesheet root="wines" key="sku" sort="cost"/><Stylesheet root="list" item="thing"/>', {
      'catalogs/a.xml': wines(3),
      'catalogs/b.xml': listOf([{}, {}]),
    }),
  );
  await get('/a.xml');
  await get('/b.xml');
  assert.deepEqual(
    logged('matches nothing').map(({ msg }) => msg),
    [
      `The rule's key "sku" matches nothing; the first item holds name, price, colour, @id`,
      `The rule's sort "cost" matches nothing; the first item holds name, price, colour, @id`,
      `The rule's item="thing" matches nothing; the root holds it`,
    ],
  );
});

it('finds what the screen shows, and writes other scripts where the phone reads them', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'a.xml':
        '<books><book><title>Толстой</title><year>1</year></book><book><title>東京物語</title><year>2</year></book></books>',
    }),
  );
  const titlesFor = async (url, charsets) => {
    const { text, type, headers } = await get(url, 'PHONE', charsets && { 'accept-charset': charsets });
    assert.match(headers.vary, /Accept-Charset/);
    return [type.split('=')[1], ...Array.from(text.matchAll(/item=[^>]*>([^<]*)/g), ([, title]) => title)];
  };
  assert.deepEqual(await titlesFor('/a.xml', 'iso-8859-1, utf-8;q=0.5'), ['UTF-8', 'Толстой', '東京物語']);
  assert.deepEqual(await titlesFor('/a.xml', 'iso-8859-1'), ['ISO-8859-1', 'Tolstoy', 'DongJingWuYu']);
  assert.deepEqual(await titlesFor('/a.xml?q=tolstoy'), ['ISO-8859-1', 'Tolstoy']);
});

const WIDE = `<rows>${range(1, 2)
  .map(
    (row) =>
      `<row>${range(1, 500)
        .map((n) => `<f${n}>value ${row}.${n}</f${n}>`)
        .join('')}</row>`,
  )
  .join('')}</rows>`;

for (const [what, url, xml, shown] of [
  ['no items', '/a.xml', '<wines/>', 'Nothing here yet'],
  ['one item', '/a.xml', wines(1), 'Wine 1'],
  ['a filter that matches nothing', '/a.xml?colour=Blue', wines(30), '0 items'],
  ['a record with 500 fields', '/a.xml?item=value%202.1', WIDE, 'value 2.500'],
  [
    'XML that is no list',
    '/a.xml',
    '<server><port>80</port><log level="info"/></server>',
    'Level: info|Levelinfo',
  ],
  [
    'markup in a description',
    '/a.xml?item=w1',
    wines(2, () => '<description>&lt;script&gt;alert(1)&lt;/script&gt;</description>'),
    '&lt;script&gt;alert',
  ],
  [
    'values that an attribute names',
    '/a.xml?item=1',
    `<rows>${range(1, 2)
      .map(
        (n) =>
          `<row><field name="id">${n}</field><field name="title">T ${n}</field><field name="price">${n}.50</field></row>`,
      )
      .join('')}</rows>`,
    'Price(: )?1.50',
  ],
]) {
  it(`shows ${what} on every class`, async (test) => {
    const { get } = openFor(test, write(scratch(), { 'a.xml': xml }));
    for (const device of ['PC', 'PDA', 'PHONE']) {
      const pages = await walk((path) => get(path, device), url, 'More');
      if (device === 'PHONE') for (const { text } of pages) assert.equal(inDeck(text, '//card').length, 1);
      assert.match(pages.map(({ text }) => text.replace(/<[^>]*>/g, '')).join(), new RegExp(shown), device);
    }
  });
}

it('lets a stylesheet import the built-in view and change a part of it', async (test) => {
  const { get } = openFor(
    test,
    siteWith('<Stylesheet root="wines">w.xsl</Stylesheet>', {
      'catalogs/a.xml': wines(2),
      'stylesheets/w.xsl': xsl(
        '<xsl:import href="trifold:view.xsl"/><xsl:template match="wine" mode="title">Try <xsl:value-of select="name"/></xsl:template>',
        '1.0',
      ),
    }),
  );
  for (const device of ['PC', 'PHONE'])
    assert.match((await get('/a.xml', device)).text, /item=w2">Try Wine 2</);
});
