import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { config } from '../support/fixtures.js';
import { keysIn, textsOf } from '../support/pages.js';
import { editsToShow, open, openFor, scratch, write } from '../support/site.js';

const two = (record) => ['Heron', 'Otter'].map((name, n) => record(name, n + 1)).join('');
const cells = (...values) =>
  `<Row>${values.map(([type, value]) => `<Cell><Data ss:Type="${type}">${value}</Data></Cell>`).join('')}</Row>`;

/** Each document, what its first item's page must say, and what it must not. */
const DOCUMENTS = {
  'Yandex YML': [
    `<yml_catalog><shop><name>Pond</name><categories><category id="7">Birds</category></categories><offers>${two((name, n) => `<offer id="${n}"><name>${name}</name><price>9${n}</price><oldprice>120</oldprice><currencyId>RUB</currencyId><categoryId>7</categoryId></offer>`)}</offers></shop></yml_catalog>`,
    /91 RUB.*120 RUB.*Birds/,
  ],
  CommerceML: [
    `<КоммерческаяИнформация><Классификатор><Группы><Группа><Ид>g-1</Ид><Наименование>Птицы</Наименование></Группа></Группы><Свойства><Свойство><Ид>s-1</Ид><Наименование>Цвет</Наименование></Свойство></Свойства></Классификатор><Каталог><Товары>${two((name, n) => `<Товар><Ид>t${n}</Ид><Наименование>${name}</Наименование><Группы><Ид>g-1</Ид></Группы><ЗначенияСвойств><ЗначенияСвойства><Ид>s-1</Ид><Значение>серый</Значение></ЗначенияСвойства></ЗначенияСвойств></Товар>`)}</Товары></Каталог></КоммерческаяИнформация>`,
    /Группа Птицы Цвет серый/,
    /[gs]-1/,
  ],
  ONIX: [
    `<ONIXMessage xmlns="http://ns.editeur.org/onix/3.0/reference">${two((name, n) => `<Product><RecordReference>r${n}</RecordReference><DescriptiveDetail><ProductForm>BC</ProductForm><TitleDetail><TitleType>01</TitleType><TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>${name}</TitleText></TitleElement></TitleDetail><Contributor><ContributorRole>A01</ContributorRole><PersonName>A. Writer</PersonName></Contributor></DescriptiveDetail></Product>`)}</ONIXMessage>`,
    /A\. Writer.*Paperback/,
    /A01|BC/,
  ],
  MARCXML: [
    `<m:collection xmlns:m="http://www.loc.gov/MARC21/slim">${two((name, n) => `<m:record><m:controlfield tag="001">${n}</m:controlfield><m:datafield tag="245" ind1="1"><m:subfield code="a">${name} /</m:subfield></m:datafield><m:datafield tag="041"><m:subfield code="a">ger</m:subfield></m:datafield></m:record>`)}</m:collection>`,
    /Language German/,
    /245|041/,
  ],
  'MARCXML with a printer': [
    `<collection>${two(
      (name) =>
        `<record><datafield tag="245"><subfield code="a">${name}</subfield></datafield>${[
          [3, 'Inky Printers'],
          [4, '©1990'],
          [1, 'Pond Press'],
        ]
          .map(
            ([role, text]) =>
              `<datafield tag="264" ind2="${role}"><subfield code="b">${text}</subfield></datafield>`,
          )
          .join('')}<datafield tag="520" ind1="1"><subfield code="a">Dull.</subfield></datafield></record>`,
    )}</collection>`,
    /Publisher Pond Press Manufacturer Inky Printers Copyright ©1990 Review Dull/,
    /Publisher Inky|Summary/,
  ],
  OpenStreetMap: [
    `<osm><node id="8" lat="1" lon="2"/><node id="9" lat="1" lon="2" visible="false"><tag k="name" v="Gone"/></node>${two((name, n) => `<node id="${n}" lat="5${n}.5" lon="4" user="mapper" changeset="777"><tag k="shop" v="bakery"/><tag k="name" v="${name}"/><tag k="opening_hours" v="24/7"/></node>`)}</osm>`,
    /Latitude 51\.5.*Shop bakery Opening hours 24\/7/,
    /mapper|777/,
  ],
  'Dublin Core': [
    `<records xmlns:x="http://purl.org/dc/elements/1.1/">${two((name, n) => `<record><x:identifier>i${n}</x:identifier><x:title>${name}</x:title><x:language>fr</x:language></record>`)}</records>`,
    /Language French/,
  ],
  OData: [
    `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:d="urn:d" xmlns:m="http://schemas.microsoft.com/ado/2007/08/dataservices/metadata">${two((name, n) => `<entry><id>u${n}</id><title/><content type="application/xml"><m:properties><d:Name>${name}</d:Name><d:Weight m:type="Edm.Decimal">${n}.50</d:Weight></m:properties></content></entry>`)}</feed>`,
    /Weight 1\.50/,
    /Edm/,
  ],
  GPX: [
    `<gpx xmlns="http://www.topografix.com/GPX/1/1">${two((name, n) => `<wpt lat="5${n}.5" lon="4"><ele>12</ele><name>${name}</name></wpt>`)}</gpx>`,
    /Latitude 51\.5.*Elevation \(m\) 12/,
  ],
  WordPress: [
    `<rss xmlns:wp="http://wordpress.org/export/1.2/" xmlns:content="http://purl.org/rss/1.0/modules/content/"><channel><wp:wxr_version>1.2</wp:wxr_version>${two((name, n) => `<item><title>${name}</title><content:encoded>&lt;p>A tale&lt;/p></content:encoded><wp:post_id>${n}</wp:post_id><wp:status>publish</wp:status><wp:post_type>post</wp:post_type><wp:post_password/><wp:comment_status>sesame</wp:comment_status></item>`)}</channel></rss>`,
    /A tale/,
    /sesame/,
  ],
  SpreadsheetML: [
    `<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Pond"><Table>${cells(...['Name', 'Price', 'Time'].map((name) => ['String', name]))}${two((name, n) => cells(['String', name], ['Number', `${n}9.989999999999998`], ['DateTime', `1899-12-31T0${n}:30:00.000`]))}</Table></Worksheet></Workbook>`,
    /Price 19\.99 Time 01:30/,
  ],
};

const site = open(
  write(scratch(), Object.fromEntries(Object.values(DOCUMENTS).map(([xml], n) => [`${n}.xml`, xml]))),
);
after(() => site.close());
const wordsOf = (html) => /<main[^]*<\/main>/.exec(html)[0].replace(/(<[^>]*>|\s)+/g, ' ');

for (const [n, [name, [, shown, unshown = /^$/]]] of Object.entries(DOCUMENTS).entries())
  it(`reads ${name}`, async () => {
    const keys = keysIn((await site.get(`/${n}.xml`)).text);
    assert.equal(keys.length, 2);
    const { text } = await site.get(`/${n}.xml?item=${encodeURIComponent(keys[0])}`);
    assert.deepEqual(textsOf(text, 'h1'), ['Heron']);
    assert.match(wordsOf(text), shown);
    assert.doesNotMatch(wordsOf(text), unshown);
  });

it("tells a feed's own elements from a module's of the same name, and reads it newest first", async (test) => {
  const entry = (title, date) =>
    `<item><x:title>Not this</x:title><title>${title}</title><pubDate>${date}</pubDate></item>`;
  const feed = `<rss xmlns:x="urn:x"><channel><title>T</title>${entry('Old', 'Sat, 07 Sep 2002 00:00:01 GMT')}${entry('New', 'Mon, 06 Jan 2020 09:00:00 EST')}</channel></rss>`;
  assert.deepEqual(
    textsOf((await openFor(test, write(scratch(), { 'a.xml': feed })).get('/a.xml')).text, 'h2'),
    ['New', 'Old'],
  );
});

it("follows a site's own vocabulary, and names what is wrong with one", async (test) => {
  const vocabulary = (more) => ({
    'config/vocabularies/pond.json': JSON.stringify({
      root: ['p'],
      item: ['r'],
      key: '@k',
      title: ['b'],
      ...more,
    }),
  });
  const folder = write(scratch(), {
    ...config('<Stylesheet root="*"/>'),
    'catalogs/a.xml': `<p>${two((name, n) => `<r k="${n}"><a>W</a><b>${name}</b></r>`)}</p>`,
    ...vocabulary({ fields: { a: { label: 'Home', codes: { W: 'Water' } } } }),
  });
  const { get, log } = openFor(test, folder);
  assert.match(wordsOf((await get('/a.xml?item=2')).text), /Otter.* Home Water/);
  write(folder, vocabulary({ fields: { a: { label: 'Lives in' } } }));
  await editsToShow();
  assert.match(wordsOf((await get('/a.xml?item=2')).text), /Otter.* Lives in W/);
  write(folder, vocabulary({ titel: 'b' }));
  await editsToShow();
  assert.equal((await get('/a.xml')).status, 200);
  assert.ok(log.some(({ msg }) => /pond\.json.*"titel" is not known/.test(msg)));
});
