import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { acceptedLanguages } from '../../../dist/devices/accept.js';
import { config, range, styles, textXsl } from '../../support/fixtures.js';
import { linkIn, textsOf } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { inFront } from '../../support/proxy.js';
import { open, openFor, ROOT, scratch, write } from '../../support/site.js';
import { instruction, wines } from '../../support/web-root.js';

const languages = ['en', 'de', 'pt-BR'];
const speaking = (header) => ({ 'accept-language': header });
const note = (text) => `${instruction('a.xsl')}<note>${text}</note>`;
const LANGUAGE_XSL = textXsl("concat(., ' ', $Language)", '<xsl:param name="Language"/>');
const CUPS = `<laden xml:lang="de">${range(1, 3)
  .map(
    (
      n,
    ) => `<artikel><name xml:lang="en">Cup ${n}</name><name xml:lang="de">Tasse ${n}</name><price currency="EUR">${n}250.5</price><date>2020-03-0${n}</date>
      <kind lang="en">${n > 1 ? 'Mug' : 'Glass'}</kind><kind lang="de">${n > 1 ? 'Becher' : 'Glas'}</kind></artikel>`,
  )
  .join('')}</laden>`;

it('looks a language up as RFC 4647 does, and then more widely', () => {
  for (const [header, expected] of [
    ['de', 'de'],
    ['DE-at, en;q=0.5', 'de'],
    ['fr, en;q=0.4, de;q=0.5', 'de'],
    ['pt', 'pt-BR'],
    ['pt-PT', 'pt-BR'],
    ['pt-PT, de;q=0.5', 'de'],
    ['en;q=0, *', 'de'],
    ['de-CH, de;q=0', undefined],
    ['fr', undefined],
    [';;,=', undefined],
  ])
    assert.equal(acceptedLanguages(header, languages)[0], expected, header);
});

it("gives a document's form in the best language that it has", async (test) => {
  const site = openFor(
    test,
    write(scratch(), {
      'a.xsl': LANGUAGE_XSL,
      'page.xml': note('Hello'),
      'page.de.xml': note('Hallo'),
      'only.xml.de': note('Nur'),
      'only.xml.pt-br': note('Só'),
      'same.xml': note('1'),
      'about.html.en': '<p>About',
      'about.html.de': '<p>Über',
    }),
    { languages },
  );
  for (const [path, header, text, language] of [
    ['page.xml', 'de', 'Hallo de', 'de'],
    ['page', 'pt, de;q=0.5', 'Hallo de', 'de'],
    ['page.xml', 'pt', 'Hello en', 'en'],
    ['page.xml?lang=de', 'en', 'Hallo de', 'de'],
    ['page.xml?lang=xx&lang=%00', 'de', 'Hallo de', 'de'],
    ['page.de.xml', 'en', 'Hallo de', 'de'],
    ['page.xml?raw', 'de', note('Hallo'), 'de'],
    ['only.xml', 'pt', 'Só pt-BR', 'pt-BR'],
    ['only.xml', 'fr', 'Nur de', 'de'],
    ['same.xml', 'pt', '1 pt-BR', 'pt-BR'],
    ['about.html', 'de', '<p>Über', 'de'],
  ]) {
    const page = await site.get(`/${path}`, 'PC', speaking(header));
    assert.deepEqual([page.text, page.headers['content-language']], [text, language], `${path} ${header}`);
    assert.match(page.headers.vary, /Accept-Language/);
  }
  assert.equal((await site.get('/about.html')).type, 'text/html');
  const renders = site.logged('page rendered').length;
  for (const header of ['de-AT', 'de-CH, fr;q=0.1']) await site.get('/page.xml', 'PC', speaking(header));
  assert.equal(site.logged('page rendered').length, renders, 'the cache is keyed by the language');
});

it('changes nothing in a site that names no language', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), { 'a.xsl': LANGUAGE_XSL, 'page.xml': note('Hello'), 'page.de.xml': note('Hallo') }),
  );
  const { text, headers } = await get('/page.xml?lang=de', 'PC', speaking('de'));
  assert.deepEqual(
    [text, headers['content-language'], /Language/.test(headers.vary)],
    ['Hello ', undefined, false],
  );
  assert.throws(() => open(scratch(), { languages: ['en', 'de_DE'] }), /"de_DE" is not a language tag/);
});

it("chooses among the forms of a route's source, and keeps ?lang= from an origin", async (test) => {
  const folder = write(scratch(), {
    ...styles(
      '<Routes><Route path="/:name" source="data/{name}.xml" stylesheet="a.xsl"/></Routes>',
      'languages="en de"',
    ),
    'stylesheets/a.xsl': LANGUAGE_XSL,
    'data/a.en.xml': '<a>Hello</a>',
    'data/a.de.xml': '<a>Hallo</a>',
  });
  assert.equal((await openFor(test, folder).get('/a?lang=de')).text, 'Hallo de');
  const { get, origin } = await inFront(
    test,
    { '/n.xml': ['<note>1</note>'] },
    { languages, files: { 'stylesheets/note.xsl': LANGUAGE_XSL } },
  );
  assert.deepEqual([(await get('/n.xml?lang=de')).text, origin.asked[0].url], ['1 de', '/n.xml']);
});

it('shows a catalog in the language that it declares, one language at a time', async (test) => {
  const { text } = await openFor(test, write(scratch(), { 'a.xml': CUPS })).get('/a.xml');
  assert.match(text, /<html lang="de">.*3 Einträge.*value="Suchen"/s);
  assert.deepEqual(textsOf(text, 'td').slice(0, 3), ['1.250,50 EUR', '1. März 2020', 'Glas']);
  assert.doesNotMatch(textsOf(text, 'tbody')[0], /Cup|Mug/);
});

it('gives an item one address in every language, keeps ?lang=, and offers the others', async (test) => {
  const { get } = openFor(test, write(scratch(), { 'a.xml': CUPS }), { languages });
  const { text } = await get('/a.xml?lang=de&q=tasse');
  const link = linkIn(text, 'Tasse 2');
  assert.equal(link, 'a.xml?item=Cup%202&item-from=q%3Dtasse&lang=de');
  assert.match(text, /name="lang" value="de"/);
  const item = await get(`/${link}`);
  assert.deepEqual(textsOf((await get(`/${linkIn(item.text, 'English')}`)).text, 'h1'), ['Cup 2']);
  assert.match((await get('/a.xml?lang=en&q=tasse')).text, /0 items/);
  assert.match((await get('/a.xml?lang=en&kind=Becher')).text, /2 items/);
  assert.equal(JSON.parse((await get('/a.json?lang=de')).text).items[0].title, 'Tasse 1');
});

it('has all of its words in each language', () => {
  const folder = join(ROOT, 'src/assets/words');
  const read = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const shapeOf = ({ texts }) =>
    Object.entries(texts).map(([name, text]) => [name, text.match(/\{\d\}/g)?.sort()]);
  assert.deepEqual(
    readdirSync(folder).map((name) => name.slice(0, -'.json'.length)),
    'de en es fr it ja nl pl pt ru tr zh-Hant zh'.split(' '),
  );
  for (const name of readdirSync(folder)) {
    assert.deepEqual(shapeOf(read(name)), shapeOf(read('en.json')), name);
    assert.ok(read(name).texts.reversed.startsWith('{0}'), name);
    if (name !== 'en.json')
      assert.deepEqual(Object.keys(read(name).errors), Object.keys(read('de.json').errors), name);
  }
});

it('words errors and converted decks in the language, in a charset that suits it', async (test) => {
  const files = {
    ...config('<Stylesheet root="*"/>'),
    'catalogs/a.xml': wines(22),
    'catalogs/long.xml': `<a>${'Слово '.repeat(400)}</a>`,
  };
  const { get } = openFor(test, write(scratch(), files), { languages: ['de', 'ru'] });
  const russian = await get('/long.xml?lang=ru', 'PHONE');
  assert.match(russian.type, /UTF-8/);
  assert.match(russian.text, /part=2">Далее<.*label="Назад"/);
  assert.match(russian.headers.vary, /Accept-Charset/);
  assert.match(
    (await get('/long.xml?lang=ru', 'PHONE', { 'accept-charset': 'iso-8859-1' })).text,
    /ISO-8859-1.*>Dalee</s,
  );
  assert.match((await get('/a.xml', 'PHONE')).text, /ISO-8859-1.*22 Einträge/s);
  assert.match((await get('/a.xml?lang=ru')).text, /22 записи/);
  for (const device of ['PC', 'PHONE']) {
    const missing = await get('/none?lang=ru', device);
    assert.deepEqual([missing.status, missing.headers['content-language']], [404, 'ru']);
    assert.match(missing.text, /Не найдено.*href=".\/\?lang=ru">Все каталоги/s);
  }
});

it('shows the demo in German, also in the preview', async (test) => {
  const { get } = openFor(test, ROOT);
  assert.match(
    (await get('/booklist.xml', 'PC', speaking('de'))).text,
    /lang="de".*<h1>Bücher<.*Sortieren nach.*>English</s,
  );
  assert.match((await get('/?lang=de', 'PHONE')).text, /booklist.xml\?lang=de">Bücher/);
  assert.match(
    (await get('/-/preview?catalog=cdlist.xml&lang=de&format=')).text,
    /value="de" selected.*src="..\/cdlist.xml\?lang=de&amp;profile=PC"/s,
  );
  assert.match(
    (await get('/-/preview?catalog=cdlist.xml&lang=de&format=markdown')).text,
    /text\/markdown.*Alben zum Durchhören/s,
  );
});

it('builds and checks each language', () => {
  const [folder, out, gold] = [write(scratch(), { 'a.xml': CUPS }), scratch(), scratch()];
  assert.equal(trifold(['build', folder, '--out', out, '--languages', 'en de']).status, 0);
  const read = (name) => readFileSync(join(out, name), 'utf8');
  const german = read(linkIn(read('a.html'), 'Deutsch'));
  assert.deepEqual(textsOf(read(linkIn(german, 'Tasse 3')), 'h1'), ['Tasse 3']);
  assert.equal(linkIn(german, 'English'), 'a.html');
  assert.equal(trifold(['check', folder, '--languages', 'en de', '--gold', gold, '--update']).status, 0);
  assert.match(readFileSync(join(gold, 'a.xml.lang-de.PC.gold'), 'utf8'), /Tasse/);
  assert.match(readFileSync(join(gold, 'a.xml.PC.gold'), 'utf8'), /Cup/);
});

it("chooses the visitor's script where a language has several", () => {
  for (const [header, offered, expected] of [
    ['zh-TW', 'en zh-Hans zh-Hant', 'zh-Hant'],
    ['zh-HK,zh;q=0.9,en;q=0.8', 'en zh-Hans zh-Hant', 'zh-Hant'],
    ['zh-CN,en;q=0.8', 'en zh-Hant zh-Hans', 'zh-Hans'],
    ['zh', 'en zh-Hant zh-Hans', 'zh-Hans'],
    ['zh-TW', 'en zh zh-Hant', 'zh-Hant'],
    ['zh-HK,zh;q=0.9', 'en zh-CN zh-TW', 'zh-TW'],
    ['zh-Hant', 'en zh-CN zh-TW', 'zh-TW'],
    ['zh-TW', 'en zh-Hans', 'zh-Hans'],
    ['sr-ME', 'en sr-Cyrl sr-Latn', 'sr-Latn'],
  ])
    assert.equal(acceptedLanguages(header, offered.split(' '))[0], expected, `${header} in ${offered}`);
});

it("shows Traditional Chinese for zh-TW, in a catalog's fields and in the view's words", async (test) => {
  const cup = (n) =>
    `<cup><name xml:lang="zh-Hans">马克杯 ${n}</name><name xml:lang="zh-Hant">馬克杯 ${n}</name></cup>`;
  const folder = write(scratch(), { 'a.xml': `<cups>${range(1, 30).map(cup).join('')}</cups>` });
  const { get } = openFor(test, folder, { languages: ['zh-CN', 'zh-TW'] });
  assert.match((await get('/a.xml', 'PC', speaking('zh-TW'))).text, /30 項.*馬克杯 1/s);
  assert.match((await get('/a.xml', 'PC', speaking('zh'))).text, /30 项.*马克杯 1/s);
});
