import assert from 'node:assert/strict';
import { it } from 'node:test';
import { range } from '../../support/fixtures.js';
import { keysIn, textsOf } from '../../support/pages.js';
import { openFor, scratch, write } from '../../support/site.js';

const languages = ['en', 'de'];

/** Serves six products, and returns a function that gets a page by its query. */
function serve(test, fieldsOf, options = { languages }, head = '') {
  const products = range(1, 6).map((n) => `<product id="p${n}"${fieldsOf(n)}</product>`);
  const xml = `<shop>${head}${products.join('')}</shop>`;
  const site = openFor(test, write(scratch(), { 'a.xml': xml }), options);
  return Object.assign(async (query) => (await site.get(`/a.xml?${query}`)).text, { site });
}

it('keeps the siblings of a translated element that are other fields', async (test) => {
  const fields = (
    n,
  ) => `><name>Tent ${n}</name><fact code="weight">${n} kg</fact><fact code="ean">400${n}</fact>
    <fact code="material" xml:lang="en">Cotton</fact><fact code="material" xml:lang="de">Baumwolle</fact>`;
  const [plain, bilingual] = [serve(test, fields, {}), serve(test, fields)];
  for (const query of ['item=p2', 'item=p2&as=json', 'item=p2&as=csv']) {
    assert.match(await plain(query), /2 kg.*4002.*Cotton/s);
    assert.match(await bilingual(`${query}&lang=de`), /2 kg.*4002.*Baumwolle/s);
  }
  assert.doesNotMatch(textsOf(await bilingual('item=p2&lang=de'), 'main')[0], /Lang|Cotton/);
  assert.equal(plain.site.logged('Translations left out: de').length, 1);
  assert.deepEqual(bilingual.site.logged('Translations left out'), []);
});

for (const [style, both] of Object.entries({
  tags: (name, en, de) => `<${name} xml:lang="en">${en}</${name}><${name} xml:lang="de">${de}</${name}>`,
  underscores: (name, en, de) => `<${name}_en>${en}</${name}_en><${name}_de>${de}</${name}_de>`,
  'camel case': (name, en, de) => `<${name}De>${de}</${name}De><${name}En>${en}</${name}En>`,
  'a plain name': (name, en, de) => `<${name}>${en}</${name}><${name}-de>${de}</${name}-de>`,
  attributes: (name, en, de) => ` ${name}_en="${en}" ${name}_de="${de}"`,
  pairs: (name, en, de) => `<tag k="${name}" v="${en}"/><tag k="${name}:de" v="${de}"/>`,
  'pairs of children': (name, en, de) =>
    `<meta><key>${name}_en</key><value>${en}</value></meta><meta><key>${name}_de</key><value>${de}</value></meta>`,
}))
  it(`shows the titles and filters of one language, from ${style}`, async (test) => {
    const fields = (n) => {
      const kind = n > 2 ? both('category', 'Mug', 'Becher') : both('category', 'Glass', 'Glas');
      const all = both('name', `Cup ${n}`, `Tasse ${n}`) + kind + both('note', 'Rinse', 'Spülen');
      return style === 'attributes' ? `${all}>` : `>${all}`;
    };
    const get = serve(test, fields, { languages, item: 'product', hide: ['note'] });
    assert.equal((await get.site.get('/a.xml?raw')).status, 403);
    for (const [query, title, kind, other] of [
      ['lang=de&category=Mug', 'Tasse 3', 'Becher', /Cup|Mug|Lang|Spülen/],
      ['lang=en&category=Becher', 'Cup 3', 'Mug', /Tasse|Becher|Lang|Rinse/],
    ]) {
      const list = await get(query);
      assert.deepEqual(keysIn(list.replaceAll(/&amp;lang=\w+/g, '')), ['p3', 'p4', 'p5', 'p6']);
      assert.match(list, new RegExp(`aria-current="true">${kind} \\(4\\)<`));
      const page = await get(`${query.slice(0, 7)}&item=p3`);
      assert.deepEqual(textsOf(page, 'h1'), [title]);
      assert.doesNotMatch(textsOf(list, 'main')[0] + textsOf(page, 'main')[0], other);
    }
  });

it('keeps the items of a filter that is only partly translated', async (test) => {
  const fields = (n) =>
    `><name>Cup ${n}</name><kind lang="en">${n > 2 ? 'Mug' : 'Glass'}</kind>${n > 3 ? '<kind lang="de">Becher</kind>' : ''}`;
  assert.match(await serve(test, fields)('lang=de&kind=Mug'), /4 Einträge.*aria-current="true">Mug \(4\)/s);
});

it('takes no id, number, flag or price for a translation, nor a field that the rule names', async (test) => {
  const fields = (
    n,
  ) => `><name_en>Cup ${n}</name_en><name_de>Tasse ${n}</name_de><model>Round</model><model_id>rnd</model_id>
    <order>First</order><order_no>A-${n}</order_no><is_it>true</is_it><is_de>false</is_de><price_de>5 EUR</price_de><price_en>4 GBP</price_en>`;
  const get = serve(test, fields, { languages: ['en', 'de', 'id', 'no', 'it'], title: 'name_en' });
  for (const language of ['en', 'id', 'no', 'it']) {
    const [{ title, fields: found }] = JSON.parse(await get(`as=json&lang=${language}`)).items;
    assert.equal(title, 'Cup 1');
    assert.equal(
      Object.keys(found).join(' '),
      '@id name_en name_de model model_id order order_no is_it is_de price_de price_en',
    );
  }
});

it("has the heading in the page's language, and the other languages above it", async (test) => {
  for (const head of [
    '<title xml:lang="en">Cups</title><title xml:lang="de">Tassen</title>',
    '<info><title_en>Cups</title_en><title_de>Tassen</title_de></info>',
  ]) {
    const get = serve(test, (n) => `><name>Cup ${n}</name><price>${n}</price>`, { languages }, head);
    assert.match(await get('lang=de'), /<header>.*hreflang="en".*<\/header>.*<h1>Tassen</s);
    assert.match(await get('lang=en'), /<h1>Cups</);
    assert.equal(JSON.parse(await get('lang=de&as=json')).title, 'Tassen');
  }
});
