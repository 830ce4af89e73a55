import assert from 'node:assert/strict';
import { it } from 'node:test';
import { launch } from '../support/chromium.js';
import { withoutChromium } from '../support/tools.js';
import { textIn } from '../support/encodings.js';

it('reads each legacy encoding as Chromium does', { skip: withoutChromium() }, async (test) => {
  const labels =
    `866 l2 l3 l4 cyrillic arabic greek hebrew logical l6 iso885913 iso885914 l9 iso-8859-16 koi koi8-ru mac iso-8859-11
    x-cp1250 x-cp1251 ascii x-cp1253 l5 x-cp1255 x-cp1256 x-cp1257 x-cp1258 x-mac-ukrainian chinese gb18030 cn-big5 x-euc-jp ms_kanji korean`.split(
      /\s+/,
    );
  const browser = await launch({ xslt: false });
  test.after(() => browser.close());
  const readable = await (
    await browser.newPage()
  ).evaluate(
    (all) =>
      all.map((label) => {
        const pairs = Array.from({ length: 128 * 94 }, (_, n) => [128 + (n % 128), 161 + (n >> 7)]);
        const decoder = new TextDecoder(label);
        const known = pairs.filter((pair) => /^[^\ufffd]+$/.test(decoder.decode(new Uint8Array(pair))));
        // Chromium cannot hand over the few pairs that give it half a character.
        const bytes = known.filter((pair) => decoder.decode(new Uint8Array(pair)).isWellFormed()).flat();
        return { label, content: String.fromCharCode(...bytes), text: decoder.decode(new Uint8Array(bytes)) };
      }),
    labels,
  );
  for (const { label, content, text } of readable)
    assert.ok(text.length > 1000 && textIn(label, content) === text, label);
});
