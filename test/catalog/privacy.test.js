import assert from 'node:assert/strict';
import { it } from 'node:test';
import { findPrivateContent } from '../../dist/catalog/privacy/private-content.js';
import { toVocabulary } from '../../dist/catalog/vocabulary.js';
import { without } from '../../dist/catalog/without.js';
import { parseDocument } from '../../dist/engine/xml/document.js';
import { NO_FILES } from '../../dist/engine/xml/input.js';
import { Tree } from '../../dist/engine/xml/tree.js';
import { writeXml } from '../../dist/engine/xml/write.js';
import { builtInVocabularies } from '../../dist/config/vocabularies.js';
import { repeat, row, SECRET, sheet, shop, workbook } from '../support/private-catalogs.js';

function examine(xml, rule = {}, vocabularies = builtInVocabularies()) {
  const input = { name: 'a.xml', bytes: Buffer.from(xml), files: NO_FILES, code: 'malformed-document' };
  const { tree } = parseDocument(input);
  const { nodes, leftOut, changesAt } = findPrivateContent(tree, rule, vocabularies);
  const rest = writeXml(new Tree(without(new Tree(tree), nodes)).events());
  return { rest, names: leftOut.map(({ name }) => name), changesAt };
}

function assertLeavesOut(xml, teas = 3) {
  const { rest } = examine(xml);
  assert.doesNotMatch(rest, SECRET, xml);
  assert.equal(rest.match(/Tea \d/g)?.length, teas, xml);
}

const assertKeepsAll = (xml) => assert.deepEqual(examine(xml).names, [], xml);

const PRIVATE_NAMES =
  `password PasswordHash user_pass pwd apiKey API_KEY client_secret access_token token IBAN iban_number card_cvv
  creditCardNumber bank_account Passwort Kontonummer mot_de_passe contraseña senha wachtwoord hasło Пароль パスワード 密码
  cost unit_cost CostPrice purchase_price wholesale_price cogs margin Einkaufspreis EK prix_achat precio_coste prezzo_acquisto
  inkoopprijs cena_zakupu ЗакупочнаяЦена Себестоимость 原価 进价 internal internal_note privateComment internal_score
  InterneNotiz note_interne nota_interna ВнутреннийКомментарий 社内メモ admin_note confidential`.split(/\s+/);

const SPELLINGS = {
  'an element': (name) => shop(`<${name}>7391.20</${name}>`),
  'an attribute': (name) => shop(`<variant ${name}="7391.20"/>`),
  'a pair in attributes': (name) => shop(`<param name="${name}" value="7391.20"/>`),
  'a named element': (name) => shop(`<field name="${name}">7391.20</field>`),
  'a pair in elements': (name) => shop(`<spec><name>${name}</name><value>7391.20</value></spec>`),
  'a key before its value': (name) => shop(`<dict><key>${name}</key><real>7391.20</real></dict>`),
  'a column': (name) =>
    workbook(sheet('A', row(['Name', name, 'Price']) + repeat(3, (n) => row([`Tea ${n}`, 7391.2, n + 1])))),
};

for (const [how, catalogWith] of Object.entries(SPELLINGS))
  it(`leaves out a private field that is ${how}`, () => {
    for (const name of PRIVATE_NAMES) assertLeavesOut(catalogWith(name));
  });

it('leaves out a cost or a note that its type or its parent names', () => {
  for (const fields of [
    '<price type="cost">7391</price>',
    '<prices><retail>9</retail><purchase>7391</purchase></prices>',
    '<price><type>wholesale</type><amount>7391</amount></price>',
    '<supplier><name>Acme</name><cost>7391</cost></supplier>',
    '<note type="internal">SECRET</note>',
    '<internal><shelf>SECRET</shelf></internal>',
    '<private shelf="SECRET"/>',
  ])
    assertLeavesOut(shop(fields));
});

it('keeps fields that only sound private', () => {
  for (const name of `shipping_cost mana_cost annual_fuel_cost internal_memory private_bathroom international internet
    supplier supplier_email token_count secret_identity keyword passenger compass card_number bic draft`.split(
    /\s+/,
  ))
    assertKeepsAll(shop(`<${name}>12.5</${name}>`));
  for (const fields of [
    '<password/>',
    '<has_password>true</has_password>',
    '<private>false</private>',
    '<order>3</order>',
  ])
    assertKeepsAll(shop(fields));
  assertKeepsAll('<games><game name="Password">Guess the word</game><game name="Go">Stones</game></games>');
  assertKeepsAll('<text><token>The</token><token>end</token></text>');
});

it("keeps a cost that is the only price, but not one whose item's price is missing", () => {
  const services = repeat(2, (n) => `<service><name>Repair ${n}</name><cost>${n}0</cost></service>`);
  assertKeepsAll(`<services>${services}</services>`);
  assertKeepsAll(shop('', `<services>${services}</services>`));
  assertLeavesOut(shop().replace('<price>2.50</price>', '<cost>7391</cost>'));
});

it('knows a secret by its shape, whatever its field is called', () => {
  for (const value of [
    'DE89 3704 0044 0532 0130 00',
    '4111 1111 1111 1111',
    `$2y$10$${'a'.repeat(53)}`,
    'ftp://shop:hunter2@ftp.example/feed',
  ])
    assert.deepEqual(examine(shop(`<extra>${value}</extra>`)).names, ['extra'], value);
  for (const value of [
    'DE88 3704 0044 0532 0130 00',
    '4111 1111 1111 1112',
    'https://shop.example:8080/a@2x.png',
  ])
    assertKeepsAll(shop(`<extra>${value}</extra>`));
});

const people = (name, count = 2) =>
  repeat(count, (n) => `<${name}><name>SECRET ${n}</name><email>SECRET${n}@x.example</email></${name}>`);

it('leaves out customers, users and orders beside the main list, however many they are', () => {
  for (const count of [1, 2, 50])
    for (const [list, one] of [
      ['customers', 'customer'],
      ['Kunden', 'Kunde'],
      ['user_accounts', 'row'],
      ['orderList', 'entry'],
      ['Заказы', 'Заказ'],
    ])
      assertLeavesOut(shop('', `<${list}>${people(one, count)}</${list}>`));
  assertLeavesOut(shop('', people('Customers')));
  assertLeavesOut(shop('', `<table name="wp_users">${people('row')}</table>`));
  assertLeavesOut(shop(`<orders>${people('order')}</orders>`));
  const teas = sheet('Teas', row(['Name', 'Price']) + repeat(3, (n) => row([`Tea ${n}`, n])));
  assertLeavesOut(
    workbook(sheet('Customers', row(['Name', 'Town']) + repeat(9, () => row(['SECRET', 'Bonn']))), teas),
  );
});

it('keeps the list that a document is about, with its e-mail addresses', () => {
  const departments = `<departments>${repeat(2, (n) => `<department id="${n}"><name>D${n}</name></department>`)}</departments>`;
  assertKeepsAll(`<users>${people('user')}</users>`);
  assertKeepsAll(`<directory><staff>${people('person')}</staff>${departments}</directory>`);
  assertKeepsAll(`<directory><users>${people('user', 9)}</users>${departments}</directory>`);
  assertKeepsAll(shop('', `<customer_reviews>${people('review')}</customer_reviews>`));
  assertKeepsAll(shop('<members><member name="Ann"/><member name="Bob"/></members>'));
  assert.deepEqual(examine(shop('', `<orders>${people('order')}</orders>`), { item: 'order' }).names, []);
});

it('leaves out a record that marks itself', () => {
  for (const mark of [
    '<status>Draft</status>',
    '<private>true</private>',
    '<published>0</published>',
    '<meta><visibility>hidden</visibility></meta>',
  ])
    assertLeavesOut(shop().replace('<name>Tea 2</name>', `<name>SECRET</name>${mark}`), 2);
});

const onix = (name, inner = '') => `<Product><RecordReference>${name}</RecordReference>${inner}</Product>`;
const text = (inner) =>
  `<CollateralDetail><TextContent>${inner}<Text>SECRET</Text></TextContent></CollateralDetail>`;
const dated = (role, date) =>
  `<ContentDate><ContentDateRole>${role}</ContentDateRole><Date>${date}</Date></ContentDate>`;
const post = (title, status = 'publish', type = 'post', more = '') =>
  `<item><title>${title}</title><wp:post_id>1</wp:post_id><wp:status>${status}</wp:status><wp:post_type>${type}</wp:post_type>${more}</item>`;
const wordpress = (items) =>
  `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel>${items}</channel></rss>`;
const marc = (status, fields) =>
  `<record><leader>00000${status}am a2200000 a 4500</leader>${fields}</record>`;
const field = (tag, indicator, code, value) =>
  `<datafield tag="${tag}" ind1="${indicator}"><subfield code="${code}">${value}</subfield></datafield>`;
const OFFICE = ['office', 'table', 'style'].map(
  (one) => `xmlns:${one}="urn:oasis:names:tc:opendocument:xmlns:${one}:1.0"`,
);
const odsRow = (cells, attributes = '') =>
  `<table:table-row ${attributes}>${cells.map((cell) => `<table:table-cell>${cell}</table:table-cell>`).join('')}</table:table-row>`;

const FORMATS = {
  ONIX: `<ONIXMessage>${onix('Tea 1', text('<ContentAudience>01</ContentAudience>') + text('<ContentAudience>02</ContentAudience>') + text(dated(14, 29990101)) + text(dated(15, 20010101)))}${onix('SECRET', '<NotificationType>05</NotificationType>')}${onix('SECRET', '<NotificationType>89</NotificationType>')}</ONIXMessage>`,
  'ONIX with short tags':
    '<ONIXmessage><product><a001>Tea 1</a001><price><x462>05</x462><j151>7391</j151></price></product><product><a001>SECRET</a001><a002>05</a002></product></ONIXmessage>',
  WordPress: wordpress(
    post(
      'Tea 1',
      'publish',
      'post',
      '<wp:comment><wp:comment_content>SECRET</wp:comment_content><wp:comment_approved>spam</wp:comment_approved></wp:comment><wp:comment><wp:comment_author_IP>SECRET</wp:comment_author_IP><wp:comment_approved>1</wp:comment_approved></wp:comment>',
    ) +
      post('SECRET', 'pending') +
      post('SECRET', 'publish', 'shop_coupon') +
      post('SECRET', 'publish', 'post', '<wp:post_password>1</wp:post_password>'),
  ),
  'Google Merchant':
    '<rss xmlns:g="http://base.google.com/ns/1.0"><channel><item><g:title>Tea 1</g:title><g:price>5</g:price><g:cost_of_goods_sold>7391</g:cost_of_goods_sold><g:auto_pricing_min_price>7391</g:auto_pricing_min_price></item></channel></rss>',
  'Yandex YML':
    '<yml_catalog><offer bid="7391"><name>Tea 1</name><purchase_price>7391</purchase_price></offer><offer><name>SECRET</name><disabled>true</disabled></offer></yml_catalog>',
  CommerceML:
    '<КоммерческаяИнформация><ТипЦены><Ид>a</Ид><Наименование>Закупочная</Наименование></ТипЦены><Предложение><Наименование>Tea 1</Наименование><Цена><ИдТипаЦены>a</ИдТипаЦены><ЦенаЗаЕдиницу>7391</ЦенаЗаЕдиницу></Цена></Предложение><Товар><Ид>SECRET</Ид><ПометкаУдаления>true</ПометкаУдаления></Товар></КоммерческаяИнформация>',
  MARCXML: `<collection>${marc('n', field(650, 0, 'x', 'Tea 1') + field(541, 0, 'a', 'SECRET') + field(852, 1, 'x', 'SECRET'))}${marc('d', field(245, 0, 'a', 'SECRET'))}</collection>`,
  Atom: '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:app="http://www.w3.org/2007/app"><entry><title>Tea 1</title></entry><entry><title>SECRET</title><app:control><app:draft>yes</app:draft></app:control></entry></feed>',
  'OAI-PMH':
    '<OAI-PMH><ListRecords><record><header/>Tea 1</record><record><header status="deleted"/>SECRET</record></ListRecords></OAI-PMH>',
  EAD: '<ead><c>Tea 1</c><c audience="internal">SECRET</c></ead>',
  SpreadsheetML: workbook(
    sheet(
      'A',
      `<Column ss:Index="2" ss:Span="1" ss:Hidden="1"/>${row(['a', 'SECRET', 'SECRET', 'Tea 1'])}${row(['SECRET'], 'ss:Hidden="1"')}`,
    ),
    sheet('B', row(['SECRET']), '<Visible>SheetVeryHidden</Visible>'),
  ),
  OpenDocument: `<office:document ${OFFICE.join(' ')}><style:style style:name="t2"><style:table-properties table:display="false"/></style:style><table:table><table:table-column table:visibility="collapse"/>${odsRow(['SECRET', 'Tea 1'])}${odsRow(['a', 'SECRET'], 'table:visibility="filter"')}</table:table><table:table table:style-name="t2">${odsRow(['SECRET'])}</table:table></office:document>`,
};

for (const [name, xml] of Object.entries(FORMATS))
  it(`leaves out what ${name} marks`, () => assertLeavesOut(xml, 1));

it('says when an embargo ends', () => {
  assert.equal(examine(FORMATS.ONIX).changesAt, Date.UTC(2999, 0, 1));
  assertKeepsAll(`<ONIXMessage>${onix('a', text(dated(14, 20010101)))}</ONIXMessage>`);
});

it('publishes what show names, and nothing else with it', () => {
  const xml = shop(
    '<unit_cost>4</unit_cost>',
    `<customers>${people('customer').replaceAll('<name>', '<pwd>x</pwd><name>')}</customers>`,
  );
  assert.deepEqual(examine(xml).names, ['customers', 'unit_cost']);
  assert.deepEqual(examine(xml, { show: ['Customer', '[Unit cost]'] }).names, ['pwd']);
  assert.deepEqual(examine(xml, { price: 'unit_cost' }).names, ['customers']);
  const posts = wordpress(post('a', 'draft') + post('b', 'publish', 'recipe'));
  assert.deepEqual(examine(posts, { show: ['recipe'], filter: ['status'] }).names, ['draft']);
  assert.deepEqual(examine(FORMATS.SpreadsheetML, { show: ['hidden-rows', 'hidden-columns'] }).names, [
    'hidden-sheets',
  ]);
});

it("takes marks from a site's own vocabulary, and names a mistake in one", () => {
  const own = toVocabulary('{"root":["shop"],"private":["lief",{"field":"product","when":"@id","is":"p2"}]}');
  assert.deepEqual(examine(shop('<lief>A</lief>'), {}, [own]).names, ['lief', 'p2']);
  assert.throws(
    () => toVocabulary('{"root":["a"],"private":[{"field":"b","wen":"c"}]}'),
    /"wen" of the private field b/,
  );
  assert.throws(() => toVocabulary('{"root":["a"],"private":["b/c"]}'), /not a path/);
});
