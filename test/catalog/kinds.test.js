import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { it } from 'node:test';
import { guessCatalog, guessHeading } from '../../dist/catalog/guess/catalog.js';
import { builtInVocabularies } from '../../dist/config/vocabularies.js';
import { config, range } from '../support/fixtures.js';
import { treeIn } from '../support/markup.js';
import { textsOf } from '../support/pages.js';
import { trifold } from '../support/process.js';
import { inFront } from '../support/proxy.js';
import { openFor, scratch, write } from '../support/site.js';

const many = (count, spell) => range(1, count).map(spell).join('');
const guess = (xml) => guessCatalog(treeIn(xml), {}, { reserved: [], isReachable: () => true });
const plays = many(
  3,
  (n) =>
    `<play><title>Act ${n}</title><year>190${n}</year><stage>Globe ${n}</stage><plot>Two people wait by road ${n} for a third.</plot></play>`,
);
const actors = many(
  25,
  (n) => `<actor><id>a${n}</id><name>Player ${n}</name><created>2020-02-02</created></actor>`,
);
const THEATRE = `<export><plays>${plays}</plays><actors>${actors}</actors></export>`;

it('lists the rich records, with a lookup list one link away', async (test) => {
  const folder = write(scratch(), { 'a.xml': THEATRE });
  const { get } = openFor(test, folder);
  assert.match((await get('/a.xml')).text, /href="a.xml\?item-kind=actor">Actor \(25\).*Act 1/s);
  const { text } = await get('/a.xml?item-kind=actor&sort=-name');
  assert.match(text, /href="a.xml\?item-kind=actor&amp;item=a9&amp;item-from=[^"]*">Player 9/);
  assert.deepEqual(textsOf((await get('/a.xml?item-kind=actor&item=a9')).text, 'h1'), ['Player 9']);
  assert.match((await get('/a.xml?item-kind=actor', 'PHONE')).text, /start=\d+&amp;item-kind=actor/);
  assert.equal((await get('/a.xml?item-kind=usher')).status, 404);

  const out = scratch();
  trifold(['build', folder, '--out', out]);
  assert.equal(
    readdirSync(out, { recursive: true }).filter((name) => /actor.*item.*a\d/.test(name)).length,
    25,
  );
});

it('offers no other kind where the rule names the items', async (test) => {
  const { get } = openFor(test, write(scratch(), { 'a.xml': THEATRE }), { item: 'play' });
  assert.doesNotMatch((await get('/a.xml?item-kind=actor')).text, /Player|item-kind/);
});

for (const [what, xml, item, title] of [
  [
    'goods before a few long notes',
    `<r>${many(30, (n) => `<good><name>Pan ${n}</name><price>${n}</price></good>`)}${many(2, (n) => `<depot><name>North ${n}</name><street>Long Lane ${n}</street><town>Ely</town><keeper>A. Smith</keeper><hours>Nine to five</hours></depot>`)}</r>`,
    'good',
    'name',
  ],
  [
    'records that are named for themselves',
    `<fruit>${['fig', 'yam', 'nut'].map((name) => `<${name}><name>Ripe ${name}</name><price>1</price></${name}>`).join('')}</fruit>`,
    '*',
    'name',
  ],
  [
    'goods with a value, under headings',
    `<r>${many(2, (n) => `<shelf name="S${n}">${many(4, (m) => `<good><name>Pan ${n}${m}</name><value>${m}</value></good>`)}</shelf>`)}</r>`,
    'good',
    'name',
  ],
  [
    "a shop's only offer",
    '<catalog><shop><name>Mine</name><offers><offer><name>Pan</name><price>1</price><url>a</url></offer></offers></shop></catalog>',
    'offer',
    'name',
  ],
  [
    'the entries of folders',
    `<body>${many(2, (n) => `<outline text="Folder ${n}">${many(3, (m) => `<outline text="Blog ${n} ${m}" type="rss"/>`)}</outline>`)}</body>`,
    'outline/outline',
    '@text',
  ],
  [
    'no constant as a title',
    `<r>${many(2, (n) => `<a><short_description>Red pan ${n}</short_description><system_name>Kitchen ware</system_name></a>`)}</r>`,
    'a',
    'short_description',
  ],
  [
    "a person's two names",
    `<r>${many(4, (n) => `<a><last_name>Oak ${n}</last_name><first_name>Ann ${n}</first_name></a>`)}</r>`,
    'a',
    'first_name last_name',
  ],
  [
    'a kind, a place and a key, where nothing names an item',
    `<r>${many(6, (n) => `<a><ref>h${n}</ref><type>${n % 2 ? 'Flat' : 'Barn'}</type><town>${n % 3 ? 'Ely' : 'Ayr'}</town><price>${n}000</price></a>`)}</r>`,
    'a',
    'type town ref',
  ],
  [
    'a name in Turkish',
    `<r>${many(4, (n) => `<urun><renk>Koyu mavi ${n}</renk><UrunAdi>Tava ${n}</UrunAdi></urun>`)}</r>`,
    'urun',
    'UrunAdi',
  ],
])
  it(`guesses ${what}`, () => {
    const { rule } = guess(xml).kinds[0];
    assert.deepEqual([rule.item, rule.title], [item, title]);
  });

it("takes the heading from the catalog's head, and not from a record of another kind", () => {
  assert.equal(
    guess(`<r><header><catalog><catalog_name>Plays</catalog_name></catalog></header>${plays}</r>`).heading,
    'Plays',
  );
  assert.equal(
    guess(`<r>${many(2, (n) => `<channel><name>Stage ${n}</name></channel>`)}${plays}</r>`).heading,
    undefined,
  );
});

it('finds the same heading alone as with the rest, also where it depends on the main list', () => {
  const circumstances = { reserved: [], isReachable: () => true, vocabularies: builtInVocabularies() };
  for (const [xml, heading] of [
    [`<r>${plays}</r>`, undefined],
    [`<r><title>Season</title>${plays}${actors}</r>`, 'Season'],
    [`<r><cast name="Players">${actors}</cast><bill name="Plays">${plays}</bill></r>`, 'Plays'],
    ['<rss><channel><title>News</title><item><title>One</title></item></channel></rss>', 'News'],
  ]) {
    assert.equal(guessCatalog(treeIn(xml), {}, circumstances).heading, heading);
    assert.equal(guessHeading(treeIn(xml), {}, circumstances), heading);
  }
});

it('sorts and filters by a field that no page offers', async (test) => {
  const tracks = many(
    20,
    (n) => `<track Name="Song ${n}" Size="${9000000 - n}" DateAdded="2021-07-0${1 + (n % 2)}"/>`,
  );
  const { get } = openFor(test, write(scratch(), { 'a.xml': `<tracks>${tracks}</tracks>` }));
  assert.doesNotMatch((await get('/a.xml')).text, /Size|DateAdded/);
  assert.match((await get('/a.xml?sort=Size')).text, /Song 20<.*Song 1</s);
  assert.match((await get('/a.xml?DateAdded=2021-07-01')).text, /10 items/);
});

it('sorts and filters on demand by the name in a pair, but not by a private field', async (test) => {
  const values = (n) => ({ name: `Pan ${n}`, sku: `s${n}`, uuid: `u${9 - n}`, password: `p${n}` });
  const cell = ([name, value]) =>
    `<cell><cell_key>${name}</cell_key><cell_value>${value}</cell_value></cell>`;
  const rows = many(5, (n) => `<row>${Object.entries(values(n)).map(cell).join('')}</row>`);
  const { get } = openFor(test, write(scratch(), { 'a.xml': `<rows>${rows}</rows>` }));
  const titlesAt = async (query) =>
    JSON.parse((await get(`/a.json?${query}`)).text).items.map(({ title }) => title);
  assert.equal((await titlesAt('sort=uuid'))[0], 'Pan 5');
  assert.deepEqual(await titlesAt('uuid=u7'), ['Pan 2']);
  assert.equal((await titlesAt('password=p2')).length, 5);
  assert.equal((await get('/a.xml?sort=password')).status, 400);
});

it("neither sorts nor filters by a field that a vocabulary's pages leave out", async (test) => {
  const point = (n) =>
    `<wpt lat="${n}" lon="1"><name>Hut ${n}</name><extensions><door>d${n}</door></extensions></wpt>`;
  const gpx = `<gpx xmlns="http://www.topografix.com/GPX/1/1">${many(4, point)}</gpx>`;
  const { get } = openFor(test, write(scratch(), { 'a.xml': gpx }));
  assert.match((await get('/a.xml?name=Hut+2')).text, /1 item\b/);
  assert.match((await get('/a.xml?door=d2')).text, /4 items/);
  assert.equal((await get('/a.xml?sort=door')).status, 400);
});

it('leaves to an origin the name of a field that the page offers no filter for', async (test) => {
  const body = `<pans>${many(8, (n) => `<pan id="p${n}"><name>Pan ${n}</name><colour>${n % 2 ? 'Red' : 'Blue'}</colour></pan>`)}</pans>`;
  const { get, origin } = await inFront(
    test,
    { '/a.xml': [body] },
    { files: config('<Stylesheet root="pans"/>') },
  );
  assert.match((await get('/a.xml?colour=Red&id=p1')).text, /4 items/);
  assert.equal(origin.asked.at(-1).url, '/a.xml?id=p1');
});
