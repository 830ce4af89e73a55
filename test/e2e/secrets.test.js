// Puts marked secrets into generated catalogs, and looks for them in everything that a visitor can get.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../support/arbitraries.js';
import { repeat, row, SECRET, sheet, workbook } from '../support/private-catalogs.js';
import { trifold } from '../support/process.js';
import { openFor, scratch, write } from '../support/site.js';

const FIELDS = [
  'password',
  'api_key',
  'IBAN',
  'Passwort',
  'cost',
  'Einkaufspreis',
  'purchasePrice',
  'margin',
  'internal_note',
  'Себестоимость',
];
const LISTS = [
  ['customers', 'customer'],
  ['Bestellungen', 'Bestellung'],
  ['users', 'user'],
];

const RECORDS = {
  elements: (pairs) =>
    `<product>${pairs.map(([name, value]) => `<${name}>${value}</${name}>`).join('')}</product>`,
  attributes: (pairs) => `<product ${pairs.map(([name, value]) => `${name}="${value}"`).join(' ')}/>`,
  pairs: (pairs) =>
    `<row>${pairs.map(([name, value]) => `<field name="${name}">${value}</field>`).join('')}</row>`,
};

function writeCatalog({ count, fields, shape, list, people, hasDraft, isListFirst }) {
  const pairsOf = (title, n, status) => [
    ['id', `p${n}`],
    ...fields.slice(0, 1).map((name) => [name, `7391.${n}`]),
    ['name', title],
    ['price', `${n}.50`],
    ['status', status],
    ...fields.slice(1).map((name) => [name, `7391.${n % 2}`]),
  ];
  const records = Array.from({ length: count }, (_, n) => pairsOf(`Tea ${n + 1}`, n + 1, 'live'));
  if (hasDraft) records.splice(1, 0, pairsOf('SECRET', 99, 'draft'));
  const inOrder = (main, beside) => (isListFirst ? [beside, main] : [main, beside]);
  if (shape === 'sheet') {
    const rows = [
      records[0].map(([name]) => name),
      ...records.map((pairs) => pairs.map(([, value]) => value)),
    ];
    const persons = row(['Name', 'Town']) + repeat(people, (n) => row([`SECRET${n}`, 'Bonn']));
    return workbook(
      ...inOrder(
        sheet('Teas', rows.map((cells) => row(cells)).join('')),
        people ? sheet(list[0], persons) : '',
      ),
    );
  }
  const persons = repeat(
    people,
    (n) => `<${list[1]} id="c${n}"><name>SECRET${n}</name><town>Bonn</town></${list[1]}>`,
  );
  return `<shop>${inOrder(`<products>${records.map(RECORDS[shape]).join('')}</products>`, `<${list[0]}>${persons}</${list[0]}>`).join('')}</shop>`;
}

const catalogs = fc.record({
  count: fc.integer({ min: 2, max: 12 }),
  fields: fc.uniqueArray(fc.constantFrom(...FIELDS), { minLength: 1, maxLength: 4 }),
  shape: fc.constantFrom(...Object.keys(RECORDS), 'sheet'),
  list: fc.constantFrom(...LISTS),
  people: fc.integer({ min: 0, max: 60 }),
  hasDraft: fc.boolean(),
  isListFirst: fc.boolean(),
});

const CLIENTS = [
  ['PC'],
  ['PDA'],
  ['PHONE'],
  ...['*/*', 'application/xml', 'application/json', 'text/csv', 'text/markdown'].map((accept) => [
    'PC',
    { 'user-agent': 'curl/8', accept },
  ]),
  ['PC', { 'user-agent': 'Googlebot/2.1', accept: '*/*' }],
  ['PC', { 'sec-fetch-dest': 'iframe' }],
];

it('lets no secret out through any address, device class, format or build', async (test) => {
  const { seed, numRuns } = seeded(24);
  const samples = fc.sample(catalogs, { seed, numRuns });
  const folder = write(
    scratch(),
    Object.fromEntries(samples.map((one, n) => [`c${n}.xml`, writeCatalog(one)])),
  );
  const { get } = openFor(test, folder, { siteUrl: 'https://shop.example' });
  for (const [n, sample] of samples.entries()) {
    const about = `seed ${seed}: ${JSON.stringify(sample)}`;
    const json = async (query) =>
      JSON.parse((await get(`/c${n}.xml?${query}`, 'PC', { accept: 'application/json' })).text);
    const { total, items } = await json('');
    assert.equal(total, sample.count, about);
    // A search or a filter would tell a secret by its count, without showing it.
    for (const query of ['q=secret', 'q=7391']) assert.equal((await json(query)).total, 0, about);
    assert.equal((await json(`${encodeURIComponent(sample.fields[0])}=7391.1`)).total, total, about);
    const queries = [
      '',
      'raw',
      'start=2',
      `item=${items[0].key}`,
      'item=p99',
      'item=c1',
      `sort=${encodeURIComponent(sample.fields[0])}`,
      ...sample.list.map((name) => `item-kind=${name}`),
    ];
    for (const url of [
      ...queries.map((query) => `/c${n}.xml?${query}`),
      `/c${n}`,
      `/c${n}.json`,
      `/c${n}.csv`,
      `/c${n}.md`,
    ])
      for (const client of CLIENTS)
        assert.doesNotMatch((await get(url, ...client)).text, SECRET, `${url} ${about}`);
  }
  for (const url of ['/', '/sitemap.xml']) assert.doesNotMatch((await get(url)).text, SECRET, url);

  const out = scratch();
  const built = trifold([
    'build',
    folder,
    '--out',
    out,
    '--formats',
    'json csv markdown',
    '--site-url',
    'https://shop.example',
  ]);
  assert.equal(built.status, 0, built.err);
  assert.match(readFileSync(join(out, 'c0.html'), 'utf8'), /Tea 1/);
  for (const name of readdirSync(out).filter((one) => !one.startsWith('.')))
    assert.doesNotMatch(readFileSync(join(out, name), 'utf8'), SECRET, name);
});
