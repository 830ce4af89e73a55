import assert from 'node:assert/strict';
import { it } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { catalogText, seeded } from '../../support/arbitraries.js';
import { escape, range } from '../../support/fixtures.js';
import { keysIn } from '../../support/pages.js';
import { open, openFor, ROOT, scratch, write } from '../../support/site.js';
import { begin, send } from '../../support/sockets.js';
import { wines } from '../../support/web-root.js';

const rowsIn = ({ bytes }) => parse(bytes, { bom: true, record_delimiter: '\r\n' });
const serve = (test, xml) => openFor(test, write(scratch(), { 'a.xml': xml }));

it('gives each field as it was written, and a repeated one as an array in every item', async (test) => {
  const { get } = serve(
    test,
    `<wines title="The cellar">
      <wine id="w1"><name>Rioja</name><price currency="EUR">9.50</price><grape>Tempranillo</grape><note>Very <b>dry</b> red</note></wine>
      <wine id="w2"><name>Cava</name><price currency="EUR">-7</price><grape>Macabeo</grape><grape>Parellada</grape><maker><town>Vic</town></maker></wine>
      <wine id="w3"><name>Tinto</name><__proto__>x</__proto__></wine></wines>`,
  );
  const page = await get('/a.json');
  assert.equal(page.type, 'application/json; charset=UTF-8');
  const { items, ...about } = JSON.parse(page.text);
  assert.deepEqual(about, { title: 'The cellar', total: 3, start: 1, next: null });
  assert.deepEqual(items[0], {
    key: 'w1',
    title: 'Rioja',
    url: 'a.xml?item=w1',
    fields: {
      '@id': 'w1',
      name: 'Rioja',
      price: { '@currency': 'EUR', '#text': '9.50' },
      grape: ['Tempranillo'],
      note: 'Very dry red',
    },
  });
  assert.deepEqual(Object.entries(items[2].fields).slice(2), [
    ['__proto__', 'x'],
    ['grape', []],
  ]);
  const csv = await get('/a.csv');
  assert.equal(csv.bytes.toString('hex', 0, 3), 'efbbbf');
  assert.deepEqual(rowsIn(csv), [
    ['id', 'name', 'price', 'price/@currency', 'grape', 'note', 'maker/town', '__proto__'],
    ['w1', 'Rioja', '9.50', 'EUR', 'Tempranillo', 'Very dry red', '', ''],
    ['w2', 'Cava', '-7', 'EUR', 'Macabeo; Parellada', '', 'Vic', ''],
    ['w3', 'Tinto', '', '', '', '', '', 'x'],
  ]);
});

it('names the values of pairs and of cells as the page does', async (test) => {
  const row = (...cells) =>
    `<row n="1">${cells.map((cell) => `<cell><data type="s">${cell}</data></cell>`).join('')}</row>`;
  const pairs = range(1, 3).map(
    (n) => `<doc><field name="title">Pan ${n}</field><field name="weight" unit="kg">${n}</field></doc>`,
  );
  const { get } = openFor(
    test,
    write(scratch(), {
      'sheet.xml': `<table>${row('Name', 'Unit price')}${row('Pear', 5)}${row('Fig', 7)}</table>`,
      'pairs.xml': `<docs>${pairs.join('')}</docs>`,
    }),
  );
  assert.deepEqual(rowsIn(await get('/sheet.csv')), [
    ['Name', 'Unit price'],
    ['Pear', '5'],
    ['Fig', '7'],
  ]);
  assert.deepEqual(JSON.parse((await get('/pairs.json')).text).items[1].fields, {
    title: 'Pan 2',
    weight: { '@unit': 'kg', '#text': '2' },
  });
});

it("has the page's search, sort and filters, and its own links lead through all the items", async (test) => {
  const { get } = serve(test, wines(400));
  const query = 'q=wine&sort=-price&colour=Red';
  const keys = [];
  for (let next = `a.xml?as=json&${query}`; next;) {
    const page = JSON.parse((await get(`/${next}`)).text);
    assert.deepEqual(
      page.items.map(({ key }) => key),
      keysIn((await get(`/${next.replace('as=json&', '')}`)).text),
    );
    keys.push(...page.items.map(({ key }) => key));
    ({ next } = page);
  }
  assert.equal(keys.length, 134);
  assert.deepEqual(
    rowsIn(await get(`/a.csv?${query}&start=51`))
      .slice(1)
      .map(([key]) => key),
    keys,
  );
  assert.equal(JSON.parse((await get('/a.json?item=w7')).text).total, 1);
  for (const [path, status] of [
    ['a.json?item=none', 404],
    ['a.csv?item=none', 404],
    ['a.json?start=999', 404],
    ['a.csv?sort=none', 400],
  ])
    assert.equal((await get(`/${path}`)).status, status, path);
});

it("gives the demo's lists by their rules, with the routes to their items", async (test) => {
  const { get } = openFor(test, ROOT);
  const { items } = JSON.parse((await get('/dvdlist.json?sort=-year')).text);
  const { text } = await get('/dvdlist.xml?sort=-year');
  assert.deepEqual(
    items.map(({ url }) => url),
    text.match(/(?<=<h2><a href=")[^"]*/g),
  );
  assert.equal(JSON.parse((await get(`/${items[0].url}.json`)).text).items[0].title, items[0].title);
  for (const ending of ['json', 'csv', 'md'])
    assert.ok(text.includes(`href="dvdlist.${ending}?sort=-year"`), ending);
});

it('sends a long CSV in pieces, and makes other pages while its reader waits', async (test) => {
  const site = serve(
    test,
    wines(30_000, (n) => `<note>${`Bottle ${n}. `.repeat(40)}</note>`),
  );
  const url = await site.listen();
  const response = await begin(url, '/a.xml?as=csv');
  assert.deepEqual([response.headers['transfer-encoding'], response.headers.etag], ['chunked', undefined]);
  assert.equal((await send(url, '/a.xml?start=7')).status, 200);
  const bytes = Buffer.concat(await response.toArray());
  assert.deepEqual(
    rowsIn({ bytes })
      .slice(1)
      .map(([key]) => key),
    range(1, 30_000).map((n) => `w${n}`),
  );
  assert.ok(
    gunzipSync((await send(url, '/a.xml?as=csv', { headers: { 'accept-encoding': 'gzip' } })).bytes).equals(
      bytes,
    ),
  );
  assert.equal((await send(url, '/a.xml?as=csv', { method: 'HEAD' })).type, 'text/csv; charset=UTF-8');
});

it('gives any text back through a CSV reader and through JSON, and no cell is a formula', async (test) => {
  const site = open(scratch(), { item: 'row' });
  test.after(site.close);
  const starts = fc.constantFrom('', '', '=', '+', '-', '@', '\t', '\r', ' =', '\n@', '＝', '"', ',');
  const texts = fc.array(
    fc.tuple(starts, catalogText).map((parts) => parts.join('')),
    { minLength: 2, maxLength: 30 },
  );
  let run = 0;
  const property = fc.asyncProperty(texts, async (all) => {
    const name = `any${(run += 1)}`;
    write(site.folder, {
      [`${name}.xml`]: `<rows>${all.map((text, n) => `<row id="${n}"><about>${escape(text)}</about></row>`).join('')}</rows>`,
    });
    assert.deepEqual(
      JSON.parse((await site.get(`/${name}.json`)).text).items.map(({ fields }) => fields.about),
      all,
    );
    const cells = rowsIn(await site.get(`/${name}.csv`))
      .slice(1)
      .map(([, cell]) => cell);
    assert.equal(cells.length, all.length);
    for (const [n, cell] of cells.entries()) {
      assert.ok(!/^\s*[=+@＝-]/.test(cell) || Number.isFinite(Number(cell.replace(',', '.'))), cell);
      assert.equal(
        cell,
        cell.length > all[n].length && /^\s*[=+@＝＋－＠\t\r-]/.test(all[n]) ? `'${all[n]}` : all[n],
      );
    }
  });
  await fc.assert(property, seeded(30));
});

it('leaves a number in any spelling as it is in CSV, and quotes what only starts like one', async (test) => {
  const numbers =
    "-1,234.50|-1.234,50|-1 234,50 €|-1\u202f234|-1'234.50|-12,34,567|-.5|-1.5E-3|+5%|-$9.99|-3 EUR".split(
      '|',
    );
  const formulas = '-1+2|-1,234.50+A1|-$A$1|-A1|-E1|+1-555-0100|-1 SUM(A1)|=-1|-1\n=2|-1,=2|--1'.split('|');
  const rows = [...numbers, ...formulas].map((text, n) => `<row id="${n}"><about>${text}</about></row>`);
  const site = open(write(scratch(), { 'a.xml': `<rows>${rows.join('')}</rows>` }), { item: 'row' });
  test.after(site.close);
  assert.deepEqual(
    rowsIn(await site.get('/a.csv'))
      .slice(1)
      .map(([, cell]) => cell),
    [...numbers, ...formulas.map((text) => `'${text}`)],
  );
});
