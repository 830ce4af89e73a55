import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { it } from 'node:test';
import fc from 'fast-check';
import { compiledSize } from '../../dist/devices/phone/deck-size.js';
import { catalogItems, seeded } from '../support/arbitraries.js';
import { config, dvds } from '../support/fixtures.js';
import { deckIn } from '../support/markup.js';
import { inDeck, keysIn, walk } from '../support/pages.js';
import { demoWith, openFor, write } from '../support/site.js';
import { withoutWbxml } from '../support/tools.js';

/** A compiler that is not ours. To it "$$" is two letters, where a gateway makes one. */
function sizeByLibwbxml(deck) {
  const input = Buffer.from(deck.toString('latin1').replaceAll('$$', '$'), 'latin1');
  return execFileSync('xml2wbxml', ['-k', '-n', '-o', '-', '-'], { input, stdio: 'pipe' }).length;
}

const IN_CHARSET = {
  'ISO-8859-1': (bytes) => !bytes.some((byte) => byte >= 0x80 && byte < 0xa0),
  'US-ASCII': (bytes) => bytes.every((byte) => byte < 0x80),
  'UTF-8': isUtf8,
};

for (const [charset, bytes] of [
  ['ISO-8859-1', 1400],
  ['US-ASCII', 600],
  ['UTF-8', 1400],
]) {
  it(`any catalog makes sound ${charset} decks of ${bytes} bytes, and paging loses no item`, async (t) => {
    const site = openFor(t, demoWith(config(undefined, { PHONE: { charset, bytes } })));

    const sound = new Set();
    const getSoundDeck = async (url) => {
      const deck = await site.get(url, 'PHONE');
      if (sound.has(`${deck.type} ${deck.text}`)) return deck;
      assert.equal(deck.type, `text/vnd.wap.wml; charset=${charset}`);
      assert.ok(IN_CHARSET[charset](deck.bytes));
      assert.doesNotMatch(deck.text, /&#/);
      const text = inDeck(deck.bytes, '//text() | //@*').join(' ').replace('?q=$(q:escape)', '');
      assert.doesNotMatch(text.replaceAll('$$', ''), /\$/, 'catalog text became a variable');
      assert.ok(compiledSize(deckIn(deck.text.replaceAll('$$', '$'), 'UTF-8')) <= bytes);
      if (!withoutWbxml()) assert.ok(sizeByLibwbxml(deck.bytes) <= bytes, 'libwbxml makes it larger');
      sound.add(`${deck.type} ${deck.text}`);
      return deck;
    };

    let run = 0;
    const property = fc.asyncProperty(catalogItems, async (items) => {
      const name = `any${++run}.xml`;
      write(site.folder, { [`catalogs/${name}`]: dvds(items) });
      const keys = items.map(({ ISBN }) => ISBN);

      const forwards = await walk(getSoundDeck, `/${name}`);
      assert.deepEqual(
        forwards.flatMap(({ text }) => keysIn(text)),
        keys,
      );
      const backwards = await walk(getSoundDeck, forwards.at(-1).url, 'Previous');
      assert.deepEqual(
        backwards.reverse().flatMap(({ text }) => keysIn(text)),
        keys,
      );
      for (const key of keys.slice(0, 3))
        assert.equal((await getSoundDeck(`/${name}?item=${key}`)).status, 200);

      const pages = await walk((url) => site.get(url, 'PDA'), `/${name}`);
      assert.deepEqual(
        pages.flatMap(({ text }) => keysIn(text)),
        keys,
      );
      for (const page of pages) assert.ok(IN_CHARSET['US-ASCII'](page.bytes) && !page.text.includes('<b>'));
    });
    await fc.assert(property, seeded(15));
  });
}
