import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, before, describe, it } from 'node:test';
import fc from 'fast-check';
import Fastify from 'fastify';
import iconv from 'iconv-lite';
import trifold from '../../dist/index.js';
import { compiledSize } from '../../dist/devices/phone/deck-size.js';
import { writeWml } from '../../dist/devices/phone/wml.js';
import { catalogItems, catalogText, seeded } from '../support/arbitraries.js';
import { config, dvds, escape, numbered, range } from '../support/fixtures.js';
import { startPhone } from '../support/gateway.js';
import { deckIn } from '../support/markup.js';
import { inDeck, keysIn, walk } from '../support/pages.js';
import { CACHE_DIR, demoWithCovers, open, scratch, write } from '../support/site.js';
import { withoutKannel } from '../support/tools.js';

const skip = withoutKannel();
const ITEM_LINKS = '//a[contains(@href, "item=")]';
const longTitle = (n) => `“Nº ${n}”: l’été à $${n} & 5 € ${'and a very long subtitle '.repeat(n % 9)}<b>`;
const asLatin1 = (n) => `"Nº ${n}": l'été à $${n} & 5 EUR ${'and a very long subtitle '.repeat(n % 9)}<b>`;

async function phoneFor(folder) {
  const site = open(folder);
  const phone = await startPhone(await site.listen());
  return { ...phone, close: () => Promise.all([phone.close(), site.close()]) };
}

it("walks the decks of a host application's own route", { skip }, async (test) => {
  const app = Fastify();
  await app.register(trifold, { site: demoWithCovers(), cacheDir: CACHE_DIR, serve: false });
  app.get('/shelf', (_request, reply) => reply.sendXml(numbered(25, (n) => ({ title: longTitle(n) }))));
  const phone = await startPhone(await app.listen({ port: 0, host: '127.0.0.1' }));
  test.after(() => Promise.all([phone.close(), app.close()]));
  const decks = await walk((path) => phone.get(path), '/shelf?owner=7');
  assert.deepEqual(
    decks.flatMap(({ text }) => inDeck(text, ITEM_LINKS)),
    range(1, 25).map(asLatin1),
  );
  assert.ok(decks.length > 1 && decks.every(({ body }) => body.length <= 1400));
});

it('walks the hits of a collection, and opens one', { skip }, async (test) => {
  const letter = (n) =>
    `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Letter ${n}</title></titleStmt></fileDesc></teiHeader><text><body><p>It cost $${n} at the ${n % 2 ? 'café' : 'inn'} &amp; more.</p></body></text></TEI>`;
  const phone = await phoneFor(
    write(scratch(), Object.fromEntries(range(1, 40).map((n) => [`${n}.xml`, letter(n)]))),
  );
  test.after(phone.close);
  const decks = await walk((path) => phone.get(path), '/?q=cafe');
  assert.equal(decks.flatMap(({ text }) => inDeck(text, '//b[. = "café"]')).length, 20);
  assert.match((await phone.get('/3.xml')).text, /3 at the café/);
  assert.deepEqual(phone.complaints(), []);
});

describe('a WAP phone behind Kannel', { skip }, () => {
  let phone, folder;
  before(async () => {
    folder = demoWithCovers({
      'catalogs/long.xml': numbered(45, (n) => ({ title: longTitle(n) })),
      'catalogs/essay.xml': dvds([
        { ISBN: 1, title: 'Essay', description: 'Far too many words. '.repeat(500) },
      ]),
    });
    phone = await phoneFor(folder);
  });
  after(() => phone.close());

  it('reads é and $9.99 in the demo', async () => {
    const { text } = await phone.get('/dvdlist.xml');
    assert.equal(inDeck(text, '//p')[0], 'AmélieJean-Pierre Jeunet, $9.99');
  });

  for (const [name, charsets] of [
    ['ISO-8859-1', [4, 106]],
    ['only UTF-8', [106]],
  ]) {
    it(`walks long titles in decks that fit, on a phone that takes ${name}`, async () => {
      const decks = await walk((path) => phone.get(path, charsets), '/long.xml');
      assert.deepEqual(
        decks.flatMap(({ text }) => inDeck(text, ITEM_LINKS)),
        range(1, 45).map(asLatin1),
      );
      assert.ok(decks.length > 5, 'ten such items cannot fit one deck');
      for (const { body, url } of decks) assert.ok(body.length <= 1400, `${url} has ${body.length} bytes`);
    });
  }

  it('gets all of a long item, in decks that fit', async () => {
    const decks = await walk((path) => phone.get(path), '/essay.xml?item=1', 'More');
    const text = decks.flatMap((deck) => inDeck(deck.text, '//p')).join(' ');
    assert.equal(text.match(/words\./g).length, 500);
    assert.ok(decks.every(({ body }) => body.length <= 1400));
  });

  it('has a real variable in its search link, and searches in its own charset', async () => {
    assert.match((await phone.get('/dvdlist.xml')).text, /href="dvdlist.xml\?q=\$\(q:escape\)"/);
    assert.deepEqual(inDeck((await phone.get('/dvdlist.xml?q=cl%E9o')).text, ITEM_LINKS), ['Cléo de 5 à 7']);
    assert.equal(
      inDeck((await phone.get('/dvdlist.xml?q=%245%3Cb%3E')).text, '//p')[0],
      'Nothing found for "$5<b>"',
    );
  });

  it('gets a compiled error deck, and a WBMP for any depth', async () => {
    const missing = await phone.get('/nothing');
    assert.deepEqual([missing.status, inDeck(missing.text, '//card/@title')], [404, ['Not found']]);
    const { body } = await phone.get('/covers/64K/2001.jpg?depth=16');
    assert.deepEqual([...body.subarray(0, 4), body.length], [0, 0, 96, 96, 4 + 12 * 96]);
  });

  it('reaches every item of any catalog, in decks that fit', async () => {
    let run = 0;
    const property = fc.asyncProperty(catalogItems, async (items) => {
      write(folder, { [`catalogs/any${++run}.xml`]: dvds(items) });
      const decks = await walk(phone.get, `/any${run}.xml`);
      assert.deepEqual(
        decks.flatMap(({ text }) => keysIn(text)),
        items.map(({ ISBN }) => ISBN),
      );
      for (const { body } of decks) assert.ok(body.length <= 1400, `${body.length} bytes`);
    });
    await fc.assert(property, seeded(10));
  });

  it('leaves no complaint in the log of the gateway', () => {
    assert.deepEqual(phone.complaints(), []);
  });
});

describe('the other charsets through Kannel', { skip }, () => {
  for (const [charset, shown] of [
    ['UTF-8', 'é € “$5”'],
    ['US-ASCII', 'e EUR "$5"'],
  ]) {
    it(charset, async (t) => {
      const phone = await phoneFor(
        demoWithCovers({
          ...config(undefined, { PHONE: { charset } }),
          'catalogs/one.xml': dvds([{ ISBN: 1, title: 'é € “$5”' }]),
        }),
      );
      t.after(phone.close);
      assert.deepEqual(inDeck((await phone.get('/one.xml')).text, ITEM_LINKS), [shown]);
    });
  }
});

it('reads a static WML site, whatever encoding its decks have', { skip }, async (test) => {
  const deck = (text, encoding) =>
    `<?xml version="1.0"${encoding ? ` encoding="${encoding}"` : ''}?>
    <!DOCTYPE wml PUBLIC "-//WAPFORUM//DTD WML 1.1//EN" "http://www.wapforum.org/DTD/wml_1.1.xml">
    <wml><card id="a"><p>${text}</p></card></wml>`;
  const cases = [
    ...['UTF-8', 'windows-1251', 'KOI8-R', 'UTF-16'].map((name) => ['Добрый день', name, name]),
    ['日本語', 'Shift_JIS', 'Shift_JIS'],
    ['Grüße', 'ISO-8859-1', 'ISO-8859-1'],
    ['Grüße', undefined, 'ISO-8859-1'],
    ['Καλημέρα', undefined, 'UTF-8'],
  ];
  const files = cases.map(([text, declared, actual], n) => [
    `${n}.wml`,
    iconv.encode(deck(text, declared), actual),
  ]);
  const phone = await phoneFor(
    write(scratch(), { ...Object.fromEntries(files), 'index.wml': deck('&#x414;&#x430;', 'ISO-8859-1') }),
  );
  test.after(phone.close);
  const read = async (path, charsets) => inDeck((await phone.get(path, charsets)).text, '//p')[0];
  assert.equal(await read('/'), 'Да');
  for (const [n, [text, declared]] of cases.entries()) assert.equal(await read(`/${n}.wml`), text, declared);
  assert.equal(await read('/5.wml', [4]), 'Grüße');
  assert.deepEqual(phone.complaints(), []);
});

describe('the estimate of a compiled deck', { skip }, () => {
  it('is never below what Kannel makes', async (t) => {
    let body;
    const origin = createServer((_request, response) =>
      response.setHeader('content-type', 'text/vnd.wap.wml; charset=UTF-8').end(body),
    );
    await once(origin.listen(0, '127.0.0.1'), 'listening');
    const phone = await startPhone(`http://127.0.0.1:${origin.address().port}`);
    t.after(() => phone.close().then(() => origin.close()));

    const property = fc.asyncProperty(
      fc.array(fc.tuple(catalogText, catalogText), { maxLength: 6 }),
      async (rows) => {
        const content = rows.map(
          ([text, title]) => `<p>${escape(text)}<a href="x" title="${escape(title)}">x</a></p>`,
        );
        const deck = deckIn(`<wml><card>${content.join('')}</card></wml>`, 'UTF-8');
        body = writeWml(deck, 'UTF-8');
        const reply = await phone.get('/');
        assert.ok(reply.compiled);
        assert.ok(reply.body.length <= compiledSize(deck), `${reply.body.length} > ${compiledSize(deck)}`);
      },
    );
    await fc.assert(property, { ...seeded(150), examples: [[[['A $(x) $(x) Story', '']]]] });
  });
});
