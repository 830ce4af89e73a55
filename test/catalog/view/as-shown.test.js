import assert from 'node:assert/strict';
import { it } from 'node:test';
import { range } from '../../support/fixtures.js';
import { keysIn } from '../../support/pages.js';
import { openFor, scratch, write } from '../../support/site.js';

const serve = (test, xml, options) => openFor(test, write(scratch(), { 'a.xml': xml }), options).get;

it('finds a price as it is shown, and an umlaut however it is typed', async (test) => {
  const tents = [
    ['Grün', '1299.00'],
    ['Grund', '90000'],
    ['Blush', '1299.5'],
    ['O\u0308lzeug', '1299.55'],
  ].map(([name, price], n) => `<tent id="t${n}"><name>${name}</name><price>${price}</price></tent>`);
  const get = serve(test, `<tents>${tents.join('')}</tents>`);
  for (const [query, keys] of Object.entries({
    '1,299.00': 't0',
    '1.299,00': 't0',
    '1 299,00': 't0',
    '90,000': 't1',
    '1,299.50': 't2',
    gruen: 't0',
    grun: 't0 t1',
    oelzeug: 't3',
    blue: '',
  }))
    assert.equal(keysIn((await get(`/a.xml?q=${encodeURIComponent(query)}`)).text).join(' '), keys, query);
});

it('starts a line at each bullet, and joins lines that were only wrapped', async (test) => {
  const long = 'Floor area of 17 square metres in two rooms that join, with a washroom';
  const text = `• ${long}\n• ${long}\nand a porch\n- ${long}\n2) Sold by the owner`;
  const houses = range(1, 3).map(
    (n) => `<house id="h${n}"><name>Mill ${n}</name><description>${text}</description></house>`,
  );
  const { text: page } = await serve(test, `<houses>${houses.join('')}</houses>`)('/a.xml?item=h1');
  assert.ok(page.includes(`<p>• ${long}<br>• ${long} and a porch<br>- ${long}<br>2) Sold by the owner</p>`));
});

it("leaves no trace of a sheet's hidden column in CSV, and keeps the other columns' names", async (test) => {
  const row = (...cells) => `<Row>${cells.map((cell) => `<Cell>${cell}</Cell>`).join('')}</Row>`;
  const rows = range(1, 3)
    .map((n) => row(`Tea ${n}`, `R${n}`, n))
    .join('');
  const names = ['Ware', 'Regal', 'Menge'];
  for (const head of [
    row(...names),
    `<Columns>${names.map((name) => `<Column>${name}</Column>`).join('')}</Columns>`,
    `<Columns>${names.map((name) => `<Column name="${name}"/>`).join('')}</Columns>`,
  ])
    for (const [hide, expected] of [
      [['Menge'], ['Ware,Regal', 'Tea 1,R1']],
      [
        ['Regal', 'Menge'],
        ['Ware', 'Tea 1'],
      ],
    ]) {
      const { text } = await serve(test, `<Table>${head}${rows}</Table>`, { hide })('/a.xml?as=csv');
      assert.deepEqual(text.slice(1).split('\r\n').slice(0, 2), expected, head);
    }
});
