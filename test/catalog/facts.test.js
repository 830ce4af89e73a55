import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import { range, xsl } from '../support/fixtures.js';
import { textsOf } from '../support/pages.js';
import { trifold } from '../support/process.js';
import { openFor, scratch, write } from '../support/site.js';
import { until } from '../support/sockets.js';

const record = (n) =>
  `<record id="${n}"><name>Song ${n}</name><added>2020-01-0${1 + (n % 9)}</added><town>${['Ely', 'ELY', 'Ayr', 'Ely', 'Rye'][n % 5]}</town><plays>${[2, 10][n % 2]}</plays><year>${n === 1 ? 0 : 1990 + n}</year><price currency="EUR">${n}.50</price><artist>Singer ${n}</artist></record>`;
const RECORDS = `<root>${range(1, 20).map(record).join('')}</root>`;
const siteOf = (test, files, options) =>
  openFor(test, write(scratch(), { 'old-records.xml': RECORDS, ...files }), options);

it('leads a table with the creator, price and date, under the name of the file', async (test) => {
  const { get } = siteOf(test);
  const { text } = await get('/old-records.xml');
  assert.deepEqual(textsOf(text, 'h1'), ['Old records']);
  assert.deepEqual(textsOf(text, 'th').slice(0, 7), [
    'Name',
    'Artist',
    'Price',
    'Year',
    'Town',
    'Plays',
    'Song 1',
  ]);
  assert.deepEqual(textsOf(text, 'td').slice(0, 3), ['Singer 1', '1.50 EUR', '']);
  assert.match(text, /<th scope="col" class="number"><a href="old-records.xml\?sort=price">/);
  assert.match((await get('/old-records.xml', 'PHONE')).text, /Song 1<\/a>, 1.50 EUR/);
});

it("merges a filter's spellings, orders its numbers, and takes several values", async (test) => {
  const { get } = siteOf(test, {}, { filter: ['town', 'plays'] });
  const { text } = await get('/old-records.xml?town=Ayr');
  assert.deepEqual(
    textsOf(text, 'a').filter((one) => one.endsWith(')')),
    ['Ayr (4)', 'Ely (12)', 'Rye (4)', '2 (2)', '10 (2)'],
  );
  assert.match(text, /href="old-records.xml\?town=Ayr&amp;town=Rye"/);
  assert.match((await get('/old-records.xml?town=ELY&town=Rye')).text, /16 items/);
});

it('prints its guess as flags, and follows those that are given', async (test) => {
  const folder = write(scratch(), { 'a.xml': RECORDS });
  const site = openFor(test, join(folder, 'a.xml'), { heading: '<Mine>', title: 'artist', facts: ['town'] });
  const { text } = await site.get('/');
  assert.deepEqual([textsOf(text, 'h1'), textsOf(text, 'td')[0]], [['&lt;Mine&gt;'], 'ELY']);
  await until(() => site.logged('--item record --key @id --title artist').length);
  assert.match(trifold(['check', folder, '--facts', 'town plays']).out, /facts="town plays"/);
  assert.equal(siteOf(test, {}, { view: false, title: 'a' }).logged('title has no effect').length, 1);
});

it("gives a stylesheet that imports the view its table and dark scheme, and needs no profiles in a site's configuration", async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'config/XSLConfig.xml':
        '<Styles><Stylesheets><Stylesheet root="root">own.xsl</Stylesheet></Stylesheets></Styles>',
      'stylesheets/own.xsl': xsl(
        '<xsl:import href="trifold:view.xsl"/><xsl:template match="*" mode="title">own</xsl:template>',
        '1.0',
      ),
      'catalogs/a.xml': RECORDS,
    }),
  );
  const { text } = await get('/a.xml');
  assert.equal(text.match(/<th scope="row"><a [^>]*>own</g).length, 20);
  assert.match(text, /prefers-color-scheme: dark/);
  assert.match((await get('/a.xml', 'PHONE')).type, /wml/);
});

it("joins a creator's given and family names", async (test) => {
  const books = (author) =>
    `<r>${range(1, 3)
      .map((n) => `<book><title>Vol ${n}</title>${author(n)}</book>`)
      .join('')}</r>`;
  const { get } = siteOf(test, {
    'flat.xml': books(
      (n) => `<author_first_name>Ann</author_first_name><author_last_name>Oak ${n}</author_last_name>`,
    ),
    'nested.xml': books((n) => `<author><first>Ann</first><last>Oak ${n}</last></author>`),
  });
  for (const path of ['/flat.xml', '/nested.xml']) {
    const { text } = await get(path);
    assert.deepEqual(
      [textsOf(text, 'th')[1], textsOf(text, 'td')],
      ['Author', ['Ann Oak 1', 'Ann Oak 2', 'Ann Oak 3']],
      path,
    );
  }
});
