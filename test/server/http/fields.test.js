import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { JSDOM } from 'jsdom';
import { splitCommand, STOCK, withoutReload } from '../../support/fields.js';
import { trifold } from '../../support/process.js';
import { editsToShow, openFor, ROOT, scratch, write } from '../../support/site.js';
import { until } from '../../support/sockets.js';

const serveFile = (test, xml, options) =>
  openFor(test, join(write(scratch(), { 'stock.xml': xml }), 'stock.xml'), { dev: true, ...options });

/** The fields page after some edits, with its two previews and what it gives the owner to keep. */
async function review(site, edits = {}) {
  const { status, text } = await site.get(`/-/fields?${new URLSearchParams(edits)}`);
  assert.equal(status, 200);
  const { document } = new JSDOM(text).window;
  const [list, first] = [...document.querySelectorAll('iframe')].map(({ src }) => `/-/${src}`);
  const item = first && (await site.get(first)).headers.location;
  const preview = async (url) =>
    url && withoutReload((await site.get(url, 'PC', { 'sec-fetch-dest': 'iframe' })).text);
  const download = document.getElementById('download');
  const control = (name) => [...document.querySelectorAll('[name]')].find((one) => one.name === name);
  return {
    document,
    control,
    row: (field) => control(`role.${field}`).closest('.row').textContent,
    list: await preview(list),
    item: await preview(item),
    itemUrl: item?.replace(/^\/-\/fields\/draft\/\w+/, ''),
    code: document.getElementById('code')?.textContent,
    files: download ? { [download.download]: decodeURIComponent(download.href.replace(/^.*?,/, '')) } : {},
  };
}

/** Opens the file again with the page's flags and vocabulary, and expects the pages that the previews showed. */
async function assertSameAfterRestart(test, site, { code, files, list, item, itemUrl }) {
  const words = splitCommand(code).slice(3);
  const options = {};
  for (let n = 0; n < words.length; n += 2) options[words[n].slice(2)] = words[n + 1];
  for (const name of ['facts', 'filter']) options[name] &&= options[name].match(/\[[^\]]*]|\S+/g);
  options.vocabulary &&= join(write(scratch(), files), options.vocabulary);
  const again = openFor(test, site.folder, { preview: true, ...options });
  assert.equal((await again.get('/stock.xml')).text, list);
  assert.equal((await again.get(itemUrl)).text, item);
}

const CONFIG = readFileSync(join(ROOT, 'src/assets/defaults.xml'), 'utf8');

describe('the fields page', () => {
  it('shows each field with samples, its role and why it is private', async (test) => {
    const { control, row, code } = await review(serveFile(test, STOCK));
    assert.deepEqual(
      ['title', 'price'].map((field) => control(`role.${field}`).value),
      ['title', 'price'],
    );
    assert.equal(control('key').value, '@no');
    assert.match(row('txt'), /Claw hammer/);
    assert.match(row('cost'), /7\.77[^]*the shop's own costs/);
    assert.equal(control('show.cost').checked, false);
    assert.match(code, /^trifold serve \S+stock\.xml$/);
  });

  it('previews what a restart gives, and changes nothing for visitors or on disk', async (test) => {
    const site = serveFile(test, STOCK);
    const before = (await site.get('/stock.xml')).text;
    const page = await review(site, {
      heading: `Jo's "$HOME" <b> & \`id\``,
      'role.txt': 'title',
      'role.title': 'detail',
      'label.grp': 'Stuff <i>',
      'label.price': 'Ours',
      'filter.grp': 'on',
      'hide.lief': 'on',
      'show.cost': 'on',
    });
    assert.match(page.list, /Stuff &lt;i&gt;/);
    assert.doesNotMatch(page.list + page.item, /Acme|<i>/);
    for (const part of [/<h1[^>]*>Claw hammer/, /Stuff &lt;i&gt;/, /7\.77/, /Ours[^]*EUR/])
      assert.match(page.item, part);
    await assertSameAfterRestart(test, site, page);
    assert.equal((await site.get('/stock.xml')).text, before);
    assert.deepEqual(readdirSync(join(site.folder, '..')), ['stock.xml']);
  });

  it('can take a role away, and undo the flags that the server has', async (test) => {
    const site = serveFile(test, STOCK, {
      hide: ['lief'],
      show: ['cost'],
      facts: ['lief', 'grp'],
      heading: 'Former',
    });
    const page = await review(site, {
      'hide.lief': 'off',
      'show.cost': 'off',
      'role.price': 'detail',
      heading: '',
    });
    assert.match(page.code, /stock\.xml --facts 'lief grp' --price ''$/);
    assert.match(page.list, /Acme/);
    assert.doesNotMatch(page.list + page.item, /7\.77|Former/);
    await assertSameAfterRestart(test, site, page);
  });

  it('never publishes a private field that the owner has not ticked', async (test) => {
    const nested = STOCK.replaceAll('<cost>7.77</cost>', '<buy><unit_cost>7.77</unit_cost></buy>');
    const withdrawn = await review(serveFile(test, nested), {
      'role.buy/unit_cost': 'fact',
      'show.unit_cost': 'off',
    });
    assert.doesNotMatch(withdrawn.list + withdrawn.item + withdrawn.code, /7\.77|cost/);
    const namesakes = STOCK.replaceAll('<grp>', '<door><password>yes</password></door><grp>').replace(
      '<art ',
      '<art password="s3cret" ',
    );
    const page = await review(serveFile(test, namesakes), { 'role.door/password': 'fact' });
    assert.doesNotMatch(page.list + page.item, /s3cret/);
  });

  const rows = [
    ['Code', 'Made by', 'Unit cost', 'Price', 'Shelf mark'],
    ...[1, 2, 3].map((n) => [`c${n}`, `Maker ${n}`, '7.77', `2${n}`, `Bay ${n}`]),
  ];
  const toRecord = (row) =>
    `<row>${row.map((value, n) => `<field name="${rows[0][n]}">${value}</field>`).join('')}</row>`;
  const toCells = (row) => `<Row>${row.map((value) => `<Cell><Data>${value}</Data></Cell>`).join('')}</Row>`;
  for (const [kind, xml, spell] of [
    [
      'name/value pairs',
      `<rows>${rows.slice(1).map(toRecord).join('')}</rows>`,
      (name) => `field[@name='${name}']`,
    ],
    [
      'a spreadsheet',
      `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>${rows.map(toCells).join('')}</Table></Worksheet></Workbook>`,
      (name) => `[${name}]`,
    ],
  ])
    it(`reads ${kind}`, async (test) => {
      const site = serveFile(test, xml);
      const page = await review(site, {
        [`label.${spell('Made by')}`]: 'Brand',
        [`hide.${spell('Shelf mark')}`]: 'on',
        key: 'position()',
      });
      assert.match(page.row(spell('Unit cost')), /7\.77[^]*Left out as private/);
      assert.match(page.row(spell('Shelf mark')), /Bay 1[^]*Hidden/);
      assert.doesNotMatch(page.list + page.item, /Bay 1|7\.77|Made by/);
      await assertSameAfterRestart(test, site, page);
      assert.match((await review(site, { 'show.[Unit cost]': 'on' })).item, /7\.77/);
    });

  it('changes only the label in a known format', async (test) => {
    const offer = (n) =>
      `<item><g:id>${n}</g:id><title>Mug ${n}</title><g:price>9.00 EUR</g:price><g:sale_price>5.00 EUR</g:sale_price><g:availability>in_stock</g:availability><g:custom_label_0>Slow</g:custom_label_0><g:cost_of_goods_sold>2 EUR</g:cost_of_goods_sold></item>`;
    const site = serveFile(
      test,
      `<rss xmlns:g="http://base.google.com/ns/1.0"><channel><title>Shop</title>${[1, 2].map(offer).join('')}</channel></rss>`,
    );
    const [before, after] = [await review(site), await review(site, { 'label.availability': 'Lager' })];
    assert.match(after.item, /Lager[^]*In stock/);
    for (const page of ['list', 'item'])
      assert.equal(after[page], before[page].replaceAll('Availability', 'Lager'));
    await assertSameAfterRestart(test, site, after);
  });

  it('offers the other lists, and the private content outside the fields', async (test) => {
    const makers = '<makers><maker code="x" town="Ulm"/><maker code="y" town="Linz"/></makers>';
    const site = serveFile(
      test,
      STOCK.replace(
        '</stock>',
        `<art no="z"><txt>Prototype</txt><status>draft</status></art>${makers}</stock>`,
      ),
    );
    const { control, list } = await review(site);
    assert.deepEqual(
      [...control('item').options].map(({ value }) => value.replace(/.*\//, '')),
      ['art', 'maker'],
    );
    assert.doesNotMatch(list, /Prototype/);
    assert.match((await review(site, { [control('show.draft').name]: 'on' })).list, /Prototype/);
    const page = await review(site, { item: control('item').options[1].value });
    assert.match(page.row('@town'), /Ulm/);
    await assertSameAfterRestart(test, site, page);
  });

  it('keeps the labels that are loaded already', async (test) => {
    const old = { root: ['stock'], private: ['lief'], labels: { grp: 'Stuff' } };
    const vocabulary = join(write(scratch(), { 'mine.json': JSON.stringify(old) }), 'mine.json');
    const { files, code } = await review(serveFile(test, STOCK, { vocabulary }), { 'label.txt': 'Tool' });
    assert.deepEqual(JSON.parse(files['mine.json']), { ...old, labels: { grp: 'Stuff', txt: 'Tool' } });
    assert.deepEqual(splitCommand(code).slice(3), ['--vocabulary', vocabulary]);
  });

  const route = (attributes) =>
    CONFIG.replace(
      '</Profiles>',
      `</Profiles><Routes><Route path="/tools" source="catalogs/stock.xml" ${attributes}/></Routes>`,
    );
  const rule = (written) => CONFIG.replace('<Stylesheets>', `<Stylesheets>${written}`);
  for (const [name, config, catalog, keep] of [
    ['a new rule', CONFIG, 'stock.xml', rule],
    [
      'its changed rule',
      rule(
        '<Stylesheet root="stock" accent="teal" formats="none" title="grp"><Param name="A">1</Param></Stylesheet>',
      ),
      'stock.xml',
      rule,
    ],
    ["its route's attributes", route('title="grp"'), 'tools', route],
  ])
    it(`gives a site ${name}`, async (test) => {
      const catalogs = {
        'catalogs/stock.xml': STOCK,
        'catalogs/logo.xml': '<svg/>',
        'catalogs/a.xml': '<a/>',
      };
      const site = openFor(test, write(scratch(), { ...catalogs, 'config/XSLConfig.xml': config }), {
        dev: true,
      });
      const page = await review(site, {
        catalog,
        heading: 'A & "B"',
        'role.txt': 'title',
        'label.grp': 'Stuff',
        'hide.lief': 'on',
      });
      assert.deepEqual(
        [...page.control('catalog').options].map(({ value }) => value),
        [...new Set(['a.xml', 'stock.xml', catalog])],
      );
      assert.match(page.item, /<h1[^>]*>Claw hammer[^]*Stuff/);
      const folder = write(scratch(), { ...catalogs, 'config/XSLConfig.xml': keep(page.code) });
      write(join(folder, 'config/vocabularies'), page.files);
      const again = openFor(test, folder, { preview: true });
      assert.equal((await again.get(`/${catalog}`)).text, page.list);
      assert.equal((await again.get(page.itemUrl)).text, page.item);
    });

  it('says why a catalog has no fields', async (test) => {
    const site = openFor(test, write(scratch(), { 'bad.xml': '<a><b></a>', 'logo.xml': '<svg/>' }), {
      dev: true,
    });
    for (const [catalog, problem] of [
      ['bad.xml', /bad\.xml:1/],
      ['logo.xml', /does not show logo\.xml/],
      ['none.xml', /none\.xml/],
    ])
      assert.match((await review(site, { catalog })).document.getElementById('problem').textContent, problem);
  });

  it('needs --dev and a loopback host name, and the log says how to get it', async (test) => {
    const [dev, live] = [serveFile(test, STOCK), serveFile(test, STOCK, { dev: false, preview: true })];
    const frames = [...(await review(dev, { 'show.cost': 'on' })).document.querySelectorAll('iframe')];
    for (const url of ['/-/fields', '/-/fields/fields.js', ...frames.map(({ src }) => `/-/${src}`)]) {
      assert.equal((await dev.get(url, 'PC', { host: 'shop.example' })).status, 400);
      assert.equal((await live.get(url)).status, 404);
    }
    await until(() => live.logged('start with --dev and open /-/fields').length);
  });
});

describe('--vocabulary', () => {
  const labelled = (label) => ({ 'v.json': JSON.stringify({ root: ['stock'], labels: { grp: label } }) });

  it('is reloaded after an edit, and a bad edit keeps the last good file', async (test) => {
    const folder = write(scratch(), labelled('First'));
    const site = serveFile(test, STOCK, { dev: false, vocabulary: join(folder, 'v.json') });
    for (const [files, label] of [
      [{}, /First/],
      [labelled('Second'), /Second/],
      [{ 'v.json': '{' }, /Second/],
    ]) {
      write(folder, files);
      await editsToShow();
      assert.match((await site.get('/?item=a0')).text, label);
    }
  });

  it('applies to build, check and render, also as a variable', () => {
    const cwd = write(scratch(), {
      'stock.xml': STOCK,
      ...labelled('Stuff'),
      'site/config/XSLConfig.xml': CONFIG,
    });
    trifold(['build', 'stock.xml', '--out', 'out', '--vocabulary', 'v.json'], { cwd });
    assert.match(readFileSync(join(cwd, 'out/stock.item-a0.html'), 'utf8'), /Stuff/);
    const env = { TRIFOLD_VOCABULARY: 'v.json' };
    assert.match(
      trifold(['render', 'stock.xml', '--site', 'site', '--param', 'Item=a0'], { cwd, env }).out,
      /Stuff/,
    );
    const { status, err } = trifold(['check', 'stock.xml', '--vocabulary', 'none.json'], { cwd });
    assert.equal(status, 1);
    assert.match(err, /none\.json.*no such vocabulary file/);
  });
});
