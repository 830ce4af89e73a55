// Guesses that rest on the values and on the shape of a file, and so hold in any language.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { range } from '../support/fixtures.js';
import { keysIn, textsOf } from '../support/pages.js';
import { openFor, scratch, write } from '../support/site.js';

const NAMES = ['Amber', 'Birch', 'Clay', 'Dove', 'Elm', 'Fern', 'Gorse', 'Heath', 'Iris', 'Kelp'];
const each = (record) => NAMES.map(record).join('');
const wordsOf = (html) => /<main[^]*<\/main>/.exec(html)[0].replace(/(<[^>]*>|\s)+/g, ' ');

/** Serves a catalog with no settings. `list` gives a list page's text, and `item` the text of its nth item's page. */
function serve(test, xml) {
  const { get } = openFor(test, write(scratch(), { 'a.xml': xml }));
  const html = async (query = '') => (await get(`/a.xml${query}`)).text;
  return {
    html,
    list: async (query) => wordsOf(await html(query)),
    item: async (n) => html(`?item=${encodeURIComponent(keysIn(await html())[n])}`),
  };
}

it('shows ids that the file defines as their names, in lists, details, filters and search', async (test) => {
  const { list, item, html } = serve(
    test,
    `<k><ruoat>${each((name, n) => `<ruoka id="r${n}" laji="C${n % 2}" kokit="ann bob"><nimi>${name}</nimi><aika>${n}0</aika><osa><aine idref="I${n % 2}" maara="1 g"/></osa></ruoka>`)}</ruoat>
      <luokat><luokka id="C0">Starters</luokka><luokka id="C1">Mains</luokka></luokat>
      <varasto><tuote id="I0" name="Flour"/><tuote id="I1" name="Butter"/></varasto>
      <p><who id="ann"><firstname>Ann</firstname><lastname>Lee</lastname></who><who id="bob"><firstname>Bob</firstname><lastname>Orr</lastname></who></p></k>`,
  );
  assert.match(await list(), /Birch.* Mains/);
  assert.match(wordsOf(await item(1)), /Laji Mains Kokit Ann Lee, Bob Orr.*Butter/);
  assert.doesNotMatch(wordsOf(await item(1)), /[CI]\d/);
  for (const query of ['?laji=Mains', '?laji=C1', '?q=butter'])
    assert.deepEqual(keysIn(await html(query)), ['r1', 'r3', 'r5', 'r7', 'r9']);
});

it('takes a small number for an id only in a field that is named after the list', async (test) => {
  const { item } = serve(
    test,
    `<d>${each((name, n) => `<flat><id>${n}</id><title>${name}</title><room_id>2</room_id><rooms>2</rooms><room_count>2</room_count><floor>2</floor><size>M</size></flat>`)}
      ${['Hall', 'Attic', 'Cellar'].map((name, n) => `<room><id>${n + 1}</id><name>${name}</name></room>`).join('')}
      <agent id="M" name="Mary"/><agent id="S" name="Sam"/></d>`,
  );
  assert.match(wordsOf(await item(0)), /Room Attic Rooms 2 Room count 2 Floor 2 Size M /);
});

it('leaves an id as it is if two lists could be meant', async (test) => {
  const lookup = (name) => `<${name} id="X1" name="One ${name}"/><${name} id="X2" name="Two ${name}"/>`;
  const items = each((name, n) => `<a><title>${name}</title><b>X${1 + (n % 2)}</b><c>Text</c></a>`);
  const { item } = serve(test, `<d>${items}${lookup('sender')}${lookup('maker')}</d>`);
  assert.match(wordsOf(await item(0)), /B X1/);
});

it('never takes a value that all items share for the title', async (test) => {
  const { item } = serve(
    test,
    `<feed>${each((name, n) => `<object><ExternalId>a_long_identifier_${n}</ExternalId><Title>Flat</Title><Category>flatSale</Category><Address>Rivertown, ${name} Street Embankment, house ${n}/5, flat 3</Address></object>`)}</feed>`,
  );
  assert.deepEqual(textsOf(await item(0), 'h1'), ['Rivertown, Amber Street Embankment, house 0/5, flat 3']);
});

it('finds the title among pairs, however many other keys there are', async (test) => {
  const rare = (n) => range(1, 9).map((m) => `<t key="x${n}-${m}" v="yes"/>`);
  const { item } = serve(
    test,
    `<map>${each((name, n) => `<spot id="${n}">${rare(n).join('')}<t key="name" v="${name}"/></spot>`)}</map>`,
  );
  assert.deepEqual(textsOf(await item(1), 'h1'), ['Birch']);
});

it('shows a plain table, in the order of the file, when nothing names the items', async (test) => {
  const { html } = serve(
    test,
    `<m>${each((_, n) => `<r><unit>hPa</unit><at>2020-01-1${n}</at><low>${n % 3}</low><high>${n % 4}</high><code>K${n % 2}</code></r>`)}</m>`,
  );
  const [head] = textsOf(await html(), 'thead');
  assert.equal(head.replace(/\s/g, ''), 'AtLowHighCode');
});

it('adds the fact that tells apart items of the same name, and takes no coordinate for a fact', async (test) => {
  const shirt = (name, size, n) =>
    `<item><name>${name}</name><latitude>55.${n}</latitude><brand>B${name}</brand><year>199${name.length}</year><price>${name.length}.00</price><taille>${size}</taille><image>https://example.org/${name}.jpg</image></item>`;
  const { list } = serve(
    test,
    `<s>${each((name, n) => shirt(name, 'Small', n) + shirt(name, 'Large', n))}</s>`,
  );
  assert.match(await list(), /Amber [^.]*Small.*Amber [^.]*Large/);
  assert.doesNotMatch(await list(), /55\./);
});

it('makes a list of each table of a database dump, and leaves out its customers', async (test) => {
  const table = (name, rows) =>
    `<table_structure name="${name}"><field Field="id" Type="int"/><key Table="${name}" Key_name="PRIMARY"/></table_structure><table_data name="${name}">${rows
      .map((row) => Object.entries(row).map(([field, value]) => `<field name="${field}">${value}</field>`))
      .map((fields) => `<row>${fields.join('')}<field name="gone" xsi:nil="true"/></row>`)
      .join('')}</table_data>`;
  const tables = [
    table('beds', [
      { id: 1, name: 'North' },
      { id: 2, name: 'South' },
    ]),
    table(
      'plants',
      NAMES.map((name, n) => ({ id: n, name, price: `${n}.50`, bed_id: 1 + (n % 2) })),
    ),
    table(
      'plant_pairs',
      range(1, 40).map((n) => ({ one: n % 7, other: n % 9 })),
    ),
    table('customers', [
      { id: 1, name: 'SECRET' },
      { id: 2, name: 'SECRET' },
    ]),
  ];
  const { list, html } = serve(
    test,
    `<mysqldump xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><database name="garden">${tables.join('')}</database></mysqldump>`,
  );
  assert.match(await list(), /plants.*10.*plant_pairs.*40.*beds.*2.*Birch 1\.50 South/);
  assert.match(await list('?item-kind=beds'), /North.*South/);
  assert.doesNotMatch((await html()) + (await html('?item-kind=customers')), /SECRET|PRIMARY/);
});

it('shows a measurement with its unit, and a coded attribute under its code', async (test) => {
  const { list, item } = serve(
    test,
    `<s>${each((name, n) => `<flat><name>${name}</name><price><value>9${n}</value></price><area><value>2${n}</value><unit>sq m</unit></area><height unit="cm">3${n}</height><attribute code="heating">gas</attribute></flat>`)}</s>`,
  );
  assert.match(await list(), /Birch 91 31 cm 21 sq m/);
  assert.match(wordsOf(await item(1)), /Heating gas All/);
});
