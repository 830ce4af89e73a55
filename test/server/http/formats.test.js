import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { styles, textXsl, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { inFront, pageXsl } from '../../support/proxy.js';
import { BROWSER, open, openFor, scratch, write } from '../../support/site.js';
import { instruction, wines } from '../../support/web-root.js';

const typeOf = ({ status, type }) => (status === 200 ? type.split(';')[0] : status);
const FOLDER = {
  'wines.xml': wines(60),
  'note.xml': '<note>No list</note>',
  'taken.xml': wines(3),
  'taken.json': '"its own"',
  'api.xml': `${instruction('api.xsl')}${wines(3)}`,
  'api.xsl': textXsl("'text'"),
};

it('chooses a format by Accept only above what the client gets anyway', async (test) => {
  const { get } = openFor(test, write(scratch(), FOLDER));
  for (const [path, accept, expected, device = 'PC'] of [
    ['wines.xml', 'application/json', 'application/json'],
    ['wines', 'application/json, */*;q=0.01', 'application/json'],
    ['wines.xml', 'application/json, text/plain, */*', 'application/xml'],
    ['wines.xml', 'application/json, application/xml', 'application/xml'],
    ['wines.xml', 'application/json, text/xml;q=0.9', 'application/json'],
    ['wines.xml', 'application/json;q=0, */*', 'application/xml'],
    ['wines.xml', 'text/*', 'application/xml'],
    ['wines.xml', 'text/csv, application/json;q=0.5', 'text/csv'],
    ['wines.xml', 'text/html, application/json', 'text/html'],
    ['wines.xml', 'text/markdown, text/html', 'text/markdown'],
    ['wines.xml', 'text/markdown, */*', 'text/markdown'],
    ['wines.xml', 'text/markdown;q=0.9, text/html', 'text/html'],
    ['wines.xml', BROWSER, 'text/html'],
    ['wines.xml', 'application/json', 'application/json', 'PHONE'],
    ['wines.xml?raw', 'application/json', 'application/xml'],
    ['note.xml', 'text/csv', 406],
    ['note.xml', 'text/csv, */*;q=0.1', 'application/xml'],
    ['note.xml', 'text/csv, text/markdown;q=0.5', 'text/markdown'],
    ['api.xml', 'text/markdown', 406],
  ]) {
    const page = await get(`/${path}`, device, { accept });
    assert.equal(typeOf(page), expected, `${path} ${accept}`);
    assert.match(page.headers.vary, /\bAccept(,|$)/);
  }
  assert.match(
    (await get('/note.xml', 'PC', { accept: 'text/csv' })).text,
    /offers application\/xml, text\/html, text\/markdown\./,
  );
  assert.equal(
    JSON.parse((await get('/wines.xml', 'PC', { accept: 'application/json' })).text).next,
    'wines.xml?as=json&start=51',
  );
});

it('chooses a format by its ending for every client, unless a file has that name', async (test) => {
  const { get } = openFor(test, write(scratch(), FOLDER));
  for (const [path, expected] of [
    ['wines.json', 'application/json'],
    ['wines.csv', 'text/csv'],
    ['wines.md', 'text/markdown'],
    ['index.md', 'text/markdown'],
    ['taken.xml.json', 'application/json'],
    ['note.csv', 404],
    ['api.md', 404],
    ['none.json', 404],
    ['.json', 404],
  ])
    assert.equal(typeOf(await get(`/${path}`, 'PHONE')), expected, path);
  assert.equal((await get('/wines.json')).headers.vary, 'Accept-Encoding');
  assert.equal((await get('/taken.json')).text, '"its own"');
  assert.match((await get('/taken.xml')).text, /href="taken.xml\?as=json"/);
});

it('offers only the formats that are listed', async (test) => {
  const { get } = openFor(test, write(scratch(), FOLDER), { formats: ['csv'] });
  assert.deepEqual(
    [
      await get('/wines.csv'),
      await get('/wines.json'),
      await get('/wines.xml', 'PC', { accept: 'application/json' }),
    ].map(typeOf),
    ['text/csv', 403, 'application/xml'],
  );
  assert.doesNotMatch((await get('/wines.xml')).text, /JSON/);
  assert.throws(() => open(scratch(), { formats: ['yaml'] }), /"yaml" is not known/);
  assert.throws(
    () => open(write(scratch(), styles('', 'formats="yaml"'))),
    /XSLConfig.xml:1: The format "yaml"/,
  );
});

it('gives as data nothing that a client could not read already', async (test) => {
  const hidden = wines(3, () => '<cost>secret</cost>');
  const { get } = openFor(
    test,
    write(scratch(), {
      ...styles(`<Stylesheets><Stylesheet root="wines">own.xsl</Stylesheet></Stylesheets><Routes>
        <Route path="/private" source="data/a.xml"/><Route path="/covered.xml" source="catalogs/covered.xml"/>
        <Route path="/public" source="catalogs/a.xml"/><Route path="/viewed" source="data/a.xml" stylesheet="trifold:view.xsl" formats="json"/>
        <Route path="/api" source="data/list.xml" format="csv"/></Routes>`),
      'stylesheets/own.xsl': pageXsl('own'),
      'stylesheets/cost.txt': 'secret',
      'data/a.xml': hidden,
      'data/list.xml': wines(3).replaceAll('wines>', 'list>'),
      'catalogs/a.xml': wines(3),
      'catalogs/covered.xml': hidden,
      'catalogs/entity.xml': `<!DOCTYPE wines [<!ENTITY cost SYSTEM "../stylesheets/cost.txt">]>${wines(3, () => '<cost>&cost;</cost>')}`,
    }),
  );
  for (const path of ['private', 'covered', 'covered.xml', 'entity']) {
    assert.equal(typeOf(await get(`/${path}.json`)), 403, path);
    assert.equal(typeOf(await get(`/${path}.md`)), 'text/markdown', path);
  }
  assert.equal(typeOf(await get('/private', 'PC', { accept: 'application/json' })), 406);
  for (const path of ['a.json', 'public.json', 'viewed.json'])
    assert.equal(JSON.parse((await get(`/${path}`)).text).total, 3, path);
  assert.equal(typeOf(await get('/api', 'PHONE')), 'text/csv');
});

it("uses a rule's stylesheet for its format alone, and leaves a stylesheet's own JSON as it is", async (test) => {
  const json = (text) =>
    xsl(
      `<xsl:output method="text" media-type="application/json"/><xsl:template match="/">"${text}"</xsl:template>`,
    );
  const site = openFor(
    test,
    write(scratch(), {
      ...styles(`<Stylesheets><Stylesheet root="wines" format="json">rule.xsl</Stylesheet>
        <Stylesheet root="old" for="all">old.xsl</Stylesheet><Stylesheet root="*"/></Stylesheets>
        <Routes><Route path="/r" source="catalogs/a.xml" format="csv" stylesheet="rule.xsl"/></Routes>`),
      'stylesheets/rule.xsl': textXsl('count(//wine)'),
      'stylesheets/old.xsl': json('as ever'),
      'catalogs/a.xml': wines(3),
      'catalogs/old.xml': wines(3).replaceAll('wines>', 'old>'),
    }),
  );
  const answer = async (path, accept = BROWSER) =>
    site.get(path, 'PC', { accept }).then((page) => `${typeOf(page)} ${page.text.slice(0, 9)}`);
  assert.deepEqual(
    [
      await answer('/a.json'),
      await answer('/a.xml', 'application/json'),
      await answer('/a.xml'),
      await answer('/r'),
      await answer('/old.xml', 'application/json'),
    ],
    [
      'application/json 3',
      'application/json 3',
      'text/html <!DOCTYPE',
      'text/csv 3',
      'application/json "as ever"',
    ],
  );
  const unlisted = openFor(test, site.folder, { formats: ['none'] });
  assert.equal(unlisted.logged('formats does not list json').length, 1);
});

it("offers an origin's documents in other formats only if they are listed", async (test) => {
  const routes = {
    '/a.xml': [wines(60), { 'cache-control': 'private' }],
    '/own.json': ['1', { 'content-type': 'application/json' }],
    '/note.xml': ['<n/>'],
  };
  const json = { headers: { accept: 'application/json' } };
  const plain = await inFront(test, routes);
  assert.deepEqual([await plain.get('/a.json'), await plain.get('/a.xml', json)].map(typeOf), [
    404,
    'application/xml',
  ]);

  const { get } = await inFront(test, routes, { formats: ['json', 'csv'] });
  assert.equal((await get('/a.json?key=7')).headers.location, './a.xml?as=json&key=7');
  for (const page of [
    await get('/a.xml?as=json&colour=Red&sort=price&key=7'),
    await get('/a.xml?colour=Red&sort=price&key=7', json),
  ]) {
    const { total, items } = JSON.parse(page.text);
    assert.deepEqual(
      [total, items[0].url, page.headers['cache-control']],
      [20, 'a.xml?key=7&item=w58', 'private'],
    );
  }
  assert.deepEqual(
    [
      await get('/own.json'),
      await get('/none.json'),
      await get('/note.xml?as=csv'),
      await get('/note.xml', json),
    ].map(typeOf),
    ['application/json', 404, 404, 406],
  );
});

it('builds the formats that are listed, with links that lead to files', () => {
  const folder = write(scratch(), {
    'wines.xml': wines(60),
    'about.html': '<h1>About</h1><a href="wines.xml">Wines</a>',
  });
  const build = (...flags) => {
    const out = scratch();
    assert.equal(trifold(['build', folder, '--out', out, ...flags]).status, 0);
    return { names: readdirSync(out), read: (name) => readFileSync(join(out, name), 'utf8') };
  };
  assert.deepEqual(
    build().names.filter((name) => /\.(json|csv|md)$/.test(name)),
    [],
  );
  const { names, read } = build('--formats', 'json csv markdown');
  const { next, items } = JSON.parse(read('wines.json'));
  assert.deepEqual([JSON.parse(read(next)).items.length, names.includes(items[0].url)], [10, true]);
  assert.equal(read('wines.csv').trim().split('\r\n').length, 61);
  assert.equal(read('about.md'), '# About\n\n[Wines](wines.html)\n');
  assert.match(read('wines.md'), /\(wines.item-w1.html\)/);
  assert.match(read('wines.html'), /href="wines.csv"/);
});
