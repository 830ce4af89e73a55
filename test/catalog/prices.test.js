import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, range } from '../support/fixtures.js';
import { keysIn, textsOf } from '../support/pages.js';
import { openFor, scratch, write } from '../support/site.js';

const tags = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');
const NAMES = ['Anvil', 'Bellows', 'Chisel', 'Drill', 'Easel'];
const shop = (fields, attributes = '') =>
  `<shop${attributes}>${NAMES.map((name, n) => `<product id="p${n}"><name>${name}</name><image>https://example.org/${n}.jpg</image>${typeof fields === 'string' ? fields : fields(n)}</product>`).join('')}</shop>`;
const plain = (html) => html.replace(/(<[^>]*>|\s|&nbsp;|&#160;)+/g, ' ').trim();
const wordsOf = (html) => plain(/<main[^]*<\/main>/.exec(html)[0]);
/** The leading price of each item that has one. */
const leadsIn = (html) =>
  Array.from(html.matchAll(/<span[^>]* class="price">(.*?)<\/span>/g), ([, text]) => plain(text));

function serve(test, xml) {
  const site = openFor(test, write(scratch(), { 'shop.xml': xml }));
  return async (query = '', ...more) => (await site.get(`/shop.xml${query}`, ...more)).text;
}

const sale = (from, to, more = {}) =>
  tags({ price: 40, special_price: 11, special_from_date: from, special_to_date: to, ...more });
const variants = (...all) =>
  `<variants>${all.map((one) => `<variant>${tags(one)}</variant>`).join('')}</variants>`;
const pairs = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<meta><key>${name}</key><value>${value}</value></meta>`)
    .join('');

/** An item's fields, the price that leads, and what its page must not say. */
const LEADS = {
  'a running sale': [sale('2020-01-01', '2999-01-01'), '11 Was 40'],
  'a sale with no end': [sale('2020-01-01 00:00:00', '0000-00-00'), '11 Was 40'],
  'an ended sale': [sale('2020-01-01', '2020-02-01'), '40', /11|2020/],
  'a future sale': [sale('2998-01-01', ''), '40', /11|2998/],
  'a sale with ambiguous dates': [sale('1/2/2020', '3/4/2999'), '40'],
  'a sale with dates in words': [sale('Easter', 'Whitsun'), '40'],
  'a sale that is turned off': [tags({ price: 40, sale_price: 11, on_sale: 'false' }), '40', /11/],
  "a sale beside another field's dates": [sale('', '', { news_to_date: '2020-02-01' }), '11 Was 40'],
  'an ended sale in German': [tags({ preis: 40, aktionspreis: 11, aktion_bis: '01.02.2020' }), '40', /11/],
  'a running sale whose dates have unknown names': [
    tags({ price: 40, promo_price: 11, promo_loppu: '2999-01-01', promo_alku: '2020-01-01' }),
    '11 Was 40',
  ],
  'a sale with one date of unknown meaning': [
    tags({ price: 40, promo_price: 11, promo_pvm: '2020-01-01' }),
    '40',
  ],
  'an ended sale in attributes': [
    '<price>40</price><sale_price until="2020-01-01">11</sale_price>',
    '40',
    /11/,
  ],
  'an ended sale in its own element': [
    tags({ price: 40, special: tags({ price: 11, date_end: '2020-01-01' }) }),
    '40',
    /11/,
  ],
  'an ended sale in pairs': [
    pairs({ price: 40, special_price: 11, special_to_date: '2020-02-01' }),
    '40',
    /11/,
  ],
  'a price that has expired': [tags({ price: 40, price_valid_until: '2020-01-01' }), undefined],
  'a recommended price': [tags({ price: 40, msrp: 50 }), '40', /Was/],
  'a list price': [tags({ list_price: 50, sale_price: 40 }), '40', /Was/],
  'an earlier price': [tags({ price: 40, old_price: 50 }), '40 Was 50'],
  'a price for some buyers': [tags({ member_price: 40 }), undefined],
  'a price without tax': [tags({ net_price: 40 }), undefined],
  'a period in the name': [tags({ monthly_price: 40 }), undefined],
  'a rent': [tags({ price: tags({ value: 900, currency: 'EUR', period: 'month' }) }), '900 EUR / month'],
  'a period beside the price': [tags({ price: 900, price_freq: 'week' }), '900 / week'],
  'a single payment': [tags({ price: 900, price_freq: 'sale' }), '900'],
  "an antique's period": [tags({ price: 900, period: 'Victorian' }), '900'],
  variants: [variants({ price: 30 }, { price: 9 }, { price: 0 }), 'from 9'],
  'variants that cost the same': [variants({ price: 30 }, { price: '30.0' }), '30'],
  'variants beside a price': [tags({ price: 30 }) + variants({ price: 35 }, { price: 40 }), 'from 30'],
  "a variant's sale": [variants({ price: 30 }, { price: 50, sale_price: 20 }), 'from 20 Was 50'],
  'several currencies': ['<price currency="EUR">30</price><price currency="GBP">25</price>', '30 EUR'],
};

for (const [name, [fields, lead, unshown = /^$/]] of Object.entries(LEADS))
  it(`leads with ${lead ?? 'no price'} for ${name}`, async (test) => {
    const get = serve(test, shop(fields));
    const [list, page] = [await get(), await get('?item=p0')];
    assert.deepEqual([leadsIn(list)[0], leadsIn(page)[0]], [lead, lead]);
    assert.doesNotMatch(wordsOf(list) + wordsOf(page), unshown);
    if (!lead) assert.match(wordsOf(page), /[Pp]rice 40/);
  });

it('finds the dates of a sale that only one item of many has', async (test) => {
  const product = (n) =>
    `<product id="p${n}"><name>Kettle ${n}</name>${tags({ price: 40, special_price: 11, ...(n === 15 && { special_to_date: '2020-01-01' }) })}</product>`;
  const get = serve(test, `<shop>${range(0, 999).map(product).join('')}</shop>`);
  assert.doesNotMatch(wordsOf(await get('?item=p15')), /11/);
  assert.match(wordsOf(await get('?item=p16')), /11 Was 40/);
});

it("takes the whole catalog's currency", async (test) => {
  assert.equal(leadsIn(await serve(test, shop(tags({ price: 40 }), ' currency="CHF"'))())[0], '40 CHF');
});

it("lets a rule's price overrule a sale", async (test) => {
  const files = {
    'catalogs/shop.xml': shop(sale('2020-01-01', '2999-01-01')),
    ...config('<Stylesheet root="shop" price="price"/>'),
  };
  const { text } = await openFor(test, write(scratch(), files)).get('/shop.xml');
  assert.equal(leadsIn(text)[0], '40');
});

it('gives the same lowest price in the order, the deck and the preview', async (test) => {
  const get = serve(
    test,
    shop((n) => variants({ price: 50 + n }, { price: 20 - n })),
  );
  assert.deepEqual(keysIn(await get('?sort=price')), ['p4', 'p3', 'p2', 'p1', 'p0']);
  assert.match(await get('?item=p1'), /<meta[^>]*description[^>]*from 19/);
  for (const query of ['', '?item=p1']) assert.match(await get(query, 'PHONE'), /<wml[^]*from 19/);
});

it('tells sizes apart, and splits a list of pictures but not a URL with a comma', async (test) => {
  const pictures = 'https://example.org/w_3,h_2/a.jpg,https://example.org/b.jpg';
  const item = (size) =>
    `<item>${tags({ 'g:id': size, title: 'Shirt', 'g:size': size, 'g:price': '9 EUR', 'g:image_link': pictures })}</item>`;
  const get = serve(
    test,
    `<rss xmlns:g="http://base.google.com/ns/1.0"><channel>${item('S')}${item('M')}</channel></rss>`,
  );
  assert.match(wordsOf(await get()), /Shirt Size S .*Shirt Size M/);
  const sources = Array.from((await get('?item=M')).matchAll(/<img[^>]* src="([^"]*)"/g), ([, src]) => src);
  assert.deepEqual(sources, ['https://example.org/w_3,h_2/a.jpg', 'https://example.org/b.jpg']);
});

const price = (amount, fields = {}) =>
  tags({ Price: tags({ PriceType: '02', PriceAmount: amount, ...fields }) });
const dated = (role, date) => ({ PriceDate: tags({ PriceDateRole: role, Date: date }) });
const book = (prices, details = '') =>
  tags({
    ONIXMessage: tags({
      Header: tags({ DefaultCurrencyCode: 'EUR' }),
      Product: tags({
        RecordReference: 'b',
        DescriptiveDetail: details,
        ProductSupply: tags({ SupplyDetail: prices }),
      }),
    }),
  });

/** Prices that must not be shown, each beside one of 12.99. */
const NOT_FOR_BUYERS = {
  'has expired': dated('15', '20200101'),
  'has not begun': dated('14', '29990101'),
  'was for a past period': dated('24', '2020010120200201'),
  'is for libraries': { PriceQualifier: '06' },
  'is for a rental': { PriceCondition: tags({ PriceConditionType: '10' }) },
  'is for a large order': { MinimumOrderQuantity: '50' },
};
for (const [name, fields] of Object.entries(NOT_FOR_BUYERS))
  it(`skips an ONIX price that ${name}`, async (test) => {
    const get = serve(test, book(price('1.99', fields) + price('12.99')));
    const page = await get('?item=b');
    assert.deepEqual(leadsIn(page), ['12.99 EUR']);
    const json = await get('', 'PC', { accept: 'application/json' });
    assert.equal(
      JSON.stringify(JSON.parse(json))
        .match(/\d+\.99/g)
        .join(),
      '12.99',
    );
    assert.doesNotMatch(page, /1\.99/);
  });

it("reads ONIX's title levels, roles and units", async (test) => {
  const details = [
    {
      TitleDetail: tags({
        TitleType: '03',
        TitleElement: tags({ TitleElementLevel: '01', TitleText: 'Hägern' }),
      }),
    },
    {
      TitleDetail:
        tags({ TitleType: '01', TitleElement: tags({ TitleElementLevel: '02', TitleText: 'Birds' }) }) +
        tags({
          TitleElement: tags({ TitleElementLevel: '01', TitlePrefix: 'The', TitleWithoutPrefix: 'Heron' }),
        }),
    },
    { Contributor: tags({ ContributorRole: 'B06', PersonName: 'Tom Reed' }) },
    { Contributor: tags({ ContributorRole: 'A01', NamesBeforeKey: 'Ann', KeyNames: 'Marsh' }) },
    { ProductForm: 'XK', Extent: tags({ ExtentType: '00', ExtentValue: 85000, ExtentUnit: '02' }) },
  ];
  const page = await serve(test, book(price('9.99'), details.map(tags).join('')))('?item=b');
  assert.deepEqual(textsOf(page, 'h1'), ['The Heron']);
  assert.equal(
    wordsOf(page),
    'The Heron Ann Marsh 9.99 EUR By Ann Marsh Translated by Tom Reed Series Birds Form Other All items',
  );
});

const meta = (key, value) => tags({ 'wp:postmeta': tags({ 'wp:meta_key': key, 'wp:meta_value': value }) });
/** A document in each vocabulary, and the price that leads on the page of its item "b". */
const VOCABULARIES = {
  'ONIX 2.1 with short tags': [
    `<ONIXmessage><header><m186>USD</m186></header><product><a001>b</a001><supplydetail><price><j148>01</j148><j151>1.99</j151><j162>20200101</j162></price><price><j148>01</j148><j151>8.99</j151></price></supplydetail></product></ONIXmessage>`,
    '8.99 USD',
  ],
  'Yandex YML': [
    '<yml_catalog><shop><offers><offer id="b"><name>Boat</name><price from="true">90</price><currencyId>RUR</currencyId></offer></offers></shop></yml_catalog>',
    'from 90 RUB',
  ],
  CommerceML: [
    tags({
      КоммерческаяИнформация: tags({
        ПакетПредложений: tags({
          ТипыЦен: tags({ ТипЦены: tags({ Ид: 't', Наименование: 'Розничная', Валюта: 'RUB' }) }),
          Предложения: tags({
            Предложение: tags({
              Ид: 'b',
              Цены: tags({ Цена: tags({ ИдТипаЦены: 't', ЦенаЗаЕдиницу: 90, Единица: 'кг' }) }),
            }),
          }),
        }),
      }),
    }),
    '90 RUB / кг',
  ],
  OPDS: [
    `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:o="http://opds-spec.org/2010/catalog"><entry><id>b</id><title>Boat</title>${['subscribe', 'buy'].map((rel, n) => `<link rel="http://opds-spec.org/acquisition/${rel}"><o:price currencycode="USD">${n + 1}.99</o:price></link>`).join('')}</entry></feed>`,
    '2.99 USD',
  ],
  WordPress: [
    `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><item>${tags({ title: 'Boat', 'wp:post_id': 'b', 'wp:status': 'publish' })}${meta('_price', 11)}${meta('_regular_price', 40)}${meta('_sale_price', 11)}${meta('_sale_price_dates_to', 1580515200)}</item></channel></rss>`,
    '40',
  ],
};
for (const [name, [xml, lead]] of Object.entries(VOCABULARIES))
  it(`reads what qualifies a price in ${name}`, async (test) => {
    assert.deepEqual(leadsIn(await serve(test, xml)('?item=b')), [lead]);
  });
