import assert from 'node:assert/strict';
import { it } from 'node:test';
import { guessCatalog } from '../../dist/catalog/guess/catalog.js';
import { indexItems } from '../../dist/catalog/index/item-index.js';
import { Records } from '../../dist/catalog/records.js';
import { builtInVocabularies } from '../../dist/config/vocabularies.js';
import { Tree } from '../../dist/engine/xml/tree.js';
import { treeIn } from '../support/markup.js';

const TITLES = [
  'Winter Light',
  'The Salt Road',
  'Nine Lanterns',
  'A Quiet Harbour',
  'Copper and Ash',
  'Field Notes',
  'Low Tide',
];
const PEOPLE = ['Austen, Jane', 'Zola, Émile', 'Woolf, Virginia'];
const KINDS = ['Home', 'Garden'];
const TEXT = 'A few sentences that tell a reader what this is, at more length than any title would.';

const each = (write) =>
  TITLES.map((title, n) =>
    write({
      title,
      id: 9001 + n,
      who: PEOPLE[n % 3],
      kind: KINDS[n % 2],
      price: `${10 + n}.50`,
      year: 1990 + n,
      text: `${TEXT} ${n}`,
      url: `https://shop.example/p/${n}`,
      image: `https://shop.example/i/${n}.jpg`,
    }),
  ).join('\n');

/** Records in the shape of each format, with made-up content. */
const FORMATS = {
  'a merchant feed': `<rss xmlns:g="http://base.google.com/ns/1.0"><channel><title>Shop</title><link>https://shop.example</link>${each((r) => `<item><g:id>${r.id}</g:id><g:title>${r.title}</g:title><g:description>${r.text}</g:description><g:link>${r.url}</g:link><g:image_link>${r.image}</g:image_link><g:price>${r.price} USD</g:price><g:brand>${r.kind}</g:brand><g:shipping><g:country>US</g:country><g:price>1 USD</g:price></g:shipping><g:shipping><g:country>CA</g:country><g:price>2 USD</g:price></g:shipping></item>`)}</channel></rss>`,
  YML: `<yml_catalog><shop><name>Shop</name><categories>${'<category id="1" parentId="0">Some category</category>'.repeat(25)}</categories><offers>${each((r) => `<offer id="${r.id}" available="true"><url>${r.url}</url><price>${r.price}</price><currencyId>RUR</currencyId><picture>${r.image}</picture><vendor>${r.kind}</vendor><name>${r.title}</name><description>${r.text}</description><param name="Size">4</param><param name="Colour">Red</param></offer>`)}</offers></shop></yml_catalog>`,
  'a price comparison feed': `<SHOP>${each((r) => `<SHOPITEM><ITEM_ID>${r.id}</ITEM_ID><PRODUCTNAME>${r.title}</PRODUCTNAME><DESCRIPTION>${r.text}</DESCRIPTION><IMGURL>${r.image}</IMGURL><PRICE_VAT>${r.price}</PRICE_VAT>${'<PARAM><PARAM_NAME>Colour</PARAM_NAME><VAL>Red</VAL></PARAM>'.repeat(12)}</SHOPITEM>`)}</SHOP>`,
  'products with variants': `<products>${each((r) => `<product><id>${r.id}</id><title>${r.title}</title><vendor>${r.kind}</vendor><variants>${[1, 2, 3].map((n) => `<variant><id>${r.id}${n}</id><title>Size ${n}</title><price>${r.price}</price><sku>S${n}</sku><grams>1</grams><position>${n}</position></variant>`).join('')}</variants></product>`)}</products>`,
  BMEcat: `<BMECAT><HEADER><CATALOG><CATALOG_NAME>Tools</CATALOG_NAME></CATALOG></HEADER><T_NEW_CATALOG>${each((r) => `<ARTICLE><SUPPLIER_AID>A${r.id}</SUPPLIER_AID><ARTICLE_DETAILS><DESCRIPTION_SHORT>${r.title}</DESCRIPTION_SHORT><DESCRIPTION_LONG>${r.text}</DESCRIPTION_LONG><MANUFACTURER_NAME>${r.kind}</MANUFACTURER_NAME></ARTICLE_DETAILS><ARTICLE_FEATURES>${'<FEATURE><FNAME>Length</FNAME><FVALUE>3</FVALUE></FEATURE>'.repeat(9)}</ARTICLE_FEATURES><ARTICLE_PRICE_DETAILS><ARTICLE_PRICE><PRICE_AMOUNT>${r.price}</PRICE_AMOUNT></ARTICLE_PRICE></ARTICLE_PRICE_DETAILS></ARTICLE>`)}</T_NEW_CATALOG></BMECAT>`,
  ONIX: `<ONIXMessage><Header><SenderName>Press</SenderName></Header>${each((r) => `<Product><RecordReference>press.${r.id}</RecordReference><DescriptiveDetail><TitleDetail><TitleType>01</TitleType><TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>${r.title}</TitleText></TitleElement></TitleDetail><Contributor><PersonName>${r.who}</PersonName></Contributor></DescriptiveDetail></Product>`)}</ONIXMessage>`,
  MARCXML: `<collection xmlns="http://www.loc.gov/MARC21/slim">${each((r) => `<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">${r.id}</controlfield><controlfield tag="005">2001</controlfield><datafield tag="100" ind1="1" ind2=" "><subfield code="a">${r.who}</subfield></datafield><datafield tag="245" ind1="1" ind2="0"><subfield code="a">${r.title}</subfield><subfield code="c">by ${r.who}</subfield></datafield><datafield tag="260" ind1=" " ind2=" "><subfield code="c">${r.year}</subfield></datafield></record>`)}</collection>`,
  MODS: `<modsCollection>${each((r) => `<mods ID="m${r.id}"><name type="personal"><namePart>${r.who}</namePart></name><titleInfo><title>${r.title}</title><subTitle>a novel of ${r.year}</subTitle></titleInfo><relatedItem><titleInfo><title>Series ${r.id}</title></titleInfo></relatedItem></mods>`)}</modsCollection>`,
  'OAI-PMH': `<OAI-PMH xmlns:dc="urn:dc"><responseDate>2020-01-01</responseDate><ListRecords>${each((r) => `<record><header><identifier>oai:x:${r.id}</identifier><datestamp>${r.year}-01-01</datestamp></header><metadata><dc><dc:creator>${r.who}</dc:creator><dc:title>${r.title}</dc:title><dc:subject>A</dc:subject><dc:subject>B</dc:subject></dc></metadata></record>`)}<resumptionToken>x</resumptionToken></ListRecords></OAI-PMH>`,
  'a reference manager': `<xml><records>${each((r) => `<record><database name="My.enl">My.enl</database><rec-number>${r.id}</rec-number><ref-type name="Book">6</ref-type><contributors><authors><author><style face="normal">${r.who}</style></author></authors></contributors><titles><secondary-title><style face="normal">Journal ${r.id}</style></secondary-title><title><style face="normal">${r.title}</style></title></titles></record>`)}</records></xml>`,
  'a collection with its field definitions': `<tellico><collection title="Books"><fields>${Array.from({ length: 30 }, (_, n) => `<field name="f${n}" title="Field ${n}" category="General" type="1" flags="0" format="4"/>`).join('')}</fields>${each((r) => `<entry id="${r.id}"><title>${r.title}</title><authors><author>${r.who}</author></authors><pub_year>${r.year}</pub_year><publisher>${r.kind}</publisher><isbn>${r.id}</isbn><comments>${r.text}</comments></entry>`)}</collection></tellico>`,
  'a database dump': `<mysqldump><database name="shop"><table_data name="goods">${each((r) => `<row><field name="id">${r.id}</field><field name="kind">${r.kind}</field><field name="name">${r.title}</field><field name="price">${r.price}</field></row>`)}</table_data></database></mysqldump>`,
  'a search index': `<add>${each((r) => `<doc><field name="id">${r.id}</field><field name="author">${r.who}</field><field name="title">${r.title}</field></doc>`)}</add>`,
  'values that an attribute names': `<list>${each((r) => `<atom id="a${r.id}">${['mass', 'radius', 'charge'].map((name) => `<scalar dataType="float" dictRef="x:${name}" units="u">${r.price}</scalar>`).join('')}<label dictRef="x:symbol" value="S${r.id}"/><label dictRef="x:name" value="${r.title}"/></atom>`)}</list>`,
  'rows without names': `<RESULT><METADATA><FIELD NAME="Title"/><FIELD NAME="Year"/></METADATA><RESULTSET>${each((r) => `<ROW RECORDID="${r.id}"><COL><DATA>${r.title}</DATA></COL><COL><DATA>${r.year}</DATA></COL></ROW>`)}</RESULTSET></RESULT>`,
  'attributes alone': `<opml><head><title>Feeds</title></head><body>${each((r) => `<outline type="rss" text="${r.title}" xmlUrl="${r.url}"/>`)}</body></opml>`,
  'records under headings': `<menu>${[0, 1].map((half) => `<category name="${KINDS[half]}">${each((r) => (Number(r.id > 9003) === half ? `<dish><name>${r.title}</name><price>${r.price}</price></dish>` : ''))}</category>`).join('')}</menu>`,
  'a shelf of reviews': `<response><reviews>${each((r) => `<review><id>${r.id}</id><book><id>1${r.id}</id><title>${r.title}</title><authors><author><name>${r.who}</name></author></authors></book><rating>4</rating><shelves><shelf name="read"/><shelf name="owned"/></shelves></review>`)}</reviews></response>`,
  'names in several languages': `<shop><products>${each((r) => `<product><id>${r.id}</id><manufacturer_name>${r.who}</manufacturer_name><name><language id="1">${r.title}</language><language id="2">${r.title} (fr)</language></name><description><language id="1">${r.text}</language></description></product>`)}</products></shop>`,
};

const kindIn = (xml, given = {}) =>
  guessCatalog(treeIn(xml), given, {
    reserved: ['q'],
    isReachable: () => true,
    vocabularies: builtInVocabularies(),
  }).kinds[0];
const guess = (xml, given) => kindIn(xml, given).rule;

for (const [format, xml] of Object.entries(FORMATS)) {
  it(`finds the records of ${format}, and their titles`, () => {
    const { rule, reading } = kindIn(xml);
    const tree = new Tree(treeIn(xml));
    const index = indexItems(tree.data, rule, reading);
    const titles = Array.from(index.items, (item) => new Records(tree, index).titleOf(item));
    assert.deepEqual(titles, TITLES, JSON.stringify(rule));
  });
}

it('guesses the other roles, and keeps what the rule says', () => {
  const xml = FORMATS['a merchant feed'];
  assert.deepEqual(guess(xml), {
    item: 'item',
    key: 'id',
    title: '{http://base.google.com/ns/1.0}title',
    image: 'image_link',
    text: 'description',
    sort: ['{http://base.google.com/ns/1.0}title', 'brand', 'price'],
    filter: ['brand'],
    facts: ['brand', 'price'],
    price: 'price',
  });
  assert.equal(guess(xml, { title: 'brand' }).title, 'brand');
});

it('finds no list in prose or in settings', () => {
  assert.equal(guess(`<article><title>T</title>${`<p>${TEXT}</p>`.repeat(9)}</article>`).item, undefined);
  assert.equal(
    guess('<server><port>80</port><host>a</host><log><level>info</level></log></server>').item,
    undefined,
  );
});
