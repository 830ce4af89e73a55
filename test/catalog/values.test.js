import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { escape, range } from '../support/fixtures.js';
import { keysIn, textsOf } from '../support/pages.js';
import { open, scratch, write } from '../support/site.js';

const NAMES = ['Anvil', 'Bellows', 'Chisel', 'Drill', 'Easel'];
const shop = (fields) =>
  `<shop>${NAMES.map((name, n) => `<product id="p${n}"><name>${name}</name>${fields(n)}</product>`).join('')}</shop>`;
const amounts = (...names) =>
  shop((n) => names.map((name, k) => `<${name}>${k + 1}${n}.50</${name}>`).join(''));
const merchant = (more) =>
  `<rss xmlns:g="http://base.google.com/ns/1.0"><channel>${NAMES.map((name, n) => `<item><g:id>p${n}</g:id><title>${name}</title><g:price>4${n}.00 EUR</g:price>${n === 3 ? more : ''}</item>`).join('')}</channel></rss>`;
const numbered = (ids) =>
  `<shop>${ids.map(([id, n]) => `<product>${id ? `<sku>${id}</sku>` : ''}<name>Kettle ${n}</name><kind>${n % 2 ? 'Tin' : 'Copper'}</kind></product>`).join('')}</shop>`;
const IDS = range(1, 30).map((n) => [`K${n}`, n]);

/** The fields of each catalog, and the amount that leads on its first item. */
const PRICES = [
  [['cost', 'price'], '20.50'],
  [['wholesale_price', 'shipping_price', 'retail_price'], '30.50'],
  [['einkaufspreis', 'verkaufspreis'], '20.50'],
  [['prix_achat', 'prix'], '20.50'],
  [['ЗакупочнаяЦена', 'Цена'], '20.50'],
  [['price_a', 'price_b'], undefined],
  [['purchase_price'], undefined],
];
const SORTED = {
  date: ['March 15, 2019', '2 January 2020', 'Dec 1, 2021', '2022-05-09', 'Sat, 07 Sep 2024 10:00:00 GMT'],
  price: ['£5.00 inc VAT', 'from £12.00', '£60.00 inc VAT', '£120.00 inc VAT', '£1,250.00 inc VAT'],
};
const SHUFFLE = [3, 0, 4, 1, 2];
const TEXTS = [
  'A <strong>cast</strong> block',
  '<table><tr><td>Small</td></tr></table>',
  'For cr&egrave;me <img src="a.jpg">',
  'Suits any table',
  'Use the <dialog> tag',
];

const site = open(
  write(scratch(), {
    ...Object.fromEntries(PRICES.map(([names], n) => [`price${n}.xml`, amounts(...names)])),
    'nested.xml': shop((n) => `<price><regular>5${n}</regular><sale>4${n}</sale></price>`),
    'sale.xml': merchant('<g:sale_price>14.50 EUR</g:sale_price>'),
    'ended.xml': merchant(
      '<g:sale_price>14.50 EUR</g:sale_price><g:sale_price_effective_date>2001-01-01/2001-02-01</g:sale_price_effective_date>',
    ),
    'sorted.xml': shop(
      (n) => `<date>${SORTED.date[SHUFFLE[n]]}</date><price>${SORTED.price[SHUFFLE[n]]}</price>`,
    ),
    'unsortable.xml': shop((n) => `<date>${n ? `200${n}-01-01` : 'the 3rd Sunday'}</date>`),
    'texts.xml': shop((n) => `<description>${escape(TEXTS[n])}</description>`),
    'whole.xml': numbered(IDS),
    'missing.xml': numbered([[undefined, 31], ...IDS]),
    'repeated.xml': numbered([['K3', 31], ...IDS]),
    'lapsed.xml': numbered(IDS).replaceAll('Copper', 'Tin'),
    'groups.xml': `<times>${['Harbour', 'Airport']
      .map(
        (name, k) =>
          `<route name="${name}">${range(1, 4)
            .map((n) => `<departure id="d${k}${n}"><time>0${n}:1${k}</time></departure>`)
            .join('')}</route>`,
      )
      .join('')}</times>`,
    'sloppy.xml':
      '<rss><channel><title>Salt & pepper</title>\n<item><title>One&nbsp;two</title></item></channel></rss>',
  }),
);
after(() => site.close());
const page = async (path, device) => (await site.get(`/${path}`, device)).text;
const logged = (pattern) => site.log.some(({ msg }) => pattern.test(msg));

for (const [n, [names, leading]] of PRICES.entries())
  it(`leads with ${leading ?? 'no price'} among ${names.join(', ')}`, async () =>
    assert.equal(/Anvil<\/a>, ([\d.]+)/.exec(await page(`price${n}.xml`, 'PHONE'))?.[1], leading));

it('says that a cost is left out, and names --show', async () => {
  await page('price0.xml');
  assert.ok(logged(/Left out as private: cost .*--show/));
});

it('shows both prices of a sale, sorts by what is paid, and drops a sale that has ended', async () => {
  assert.match(await page('sale.xml'), /14\.50 EUR <small[^>]*>Was.*?<s>43\.00 EUR<\/s>/);
  assert.match(await page('nested.xml'), />40 <small[^>]*>Was.*?<s>50<\/s>/);
  assert.equal(keysIn(await page('sale.xml?sort=price'))[0], 'p3');
  assert.doesNotMatch(await page('ended.xml'), /14\.50/);
});

for (const field of ['date', 'price'])
  it(`sorts a ${field} in words by its value`, async () =>
    assert.deepEqual(
      keysIn(await page(`sorted.xml?sort=${field}`)),
      range(0, 4).map((rank) => `p${SHUFFLE.indexOf(rank)}`),
    ));

it('tells the log what it cannot sort by value', async () => {
  await page('unsortable.xml?sort=date');
  assert.ok(logged(/"the 3rd Sunday", cannot be read as a date/));
});

it('searches the text that a visitor sees, and shows a tag only where it is text', async () => {
  for (const [query, keys] of Object.entries({
    table: ['p3'],
    strong: [],
    jpg: [],
    creme: ['p2'],
    'block, anvil': ['p0'],
    dialog: ['p4'],
  }))
    assert.deepEqual(keysIn(await page(`texts.xml?q=${encodeURIComponent(query)}`)), keys, query);
  assert.deepEqual(
    textsOf(await page('texts.xml'), 'p').filter((text) => /&(lt|amp);/.test(text)),
    ['Use the &lt;dialog&gt; tag'],
  );
});

it('keeps the address of each item when one id is missing or repeated', async () => {
  const before = keysIn(await page('whole.xml'));
  assert.deepEqual(keysIn(await page('missing.xml')).slice(1), before);
  const repeated = keysIn(await page('repeated.xml'));
  assert.deepEqual(
    repeated.filter((key) => !key.startsWith('K3~')),
    before.filter((key) => key !== 'K3'),
  );
  assert.deepEqual(textsOf(await page(`repeated.xml?item=${repeated[0]}`), 'h1'), ['Kettle 31']);
  assert.ok(textsOf(await page('repeated.xml?item=K3'), 'h1').includes('Kettle 3'));
});

it('keeps a filter that the page no longer offers', async () => {
  assert.equal(keysIn(await page('whole.xml?kind=Copper')).length, 15);
  assert.deepEqual(keysIn(await page('lapsed.xml?kind=Copper')), []);
});

it('shows the group that an item stands in, and filters by it', async () => {
  assert.deepEqual(keysIn(await page('groups.xml?route=Airport')), ['d11', 'd12', 'd13', 'd14']);
  assert.match(await page('groups.xml?item=d02'), /<dt>Route<\/dt><dd[^>]*>Harbour/);
});

it('shows a feed with slips, names them in the log, and gives a program its bytes', async () => {
  assert.deepEqual(textsOf(await page('sloppy.xml'), 'h1'), ['Salt &amp; pepper']);
  assert.ok(logged(/bare "&"/) && logged(/&nbsp; is an HTML entity/));
  assert.match(await page('sloppy.xml?raw'), /Salt & pepper/);
});
