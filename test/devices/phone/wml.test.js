import assert from 'node:assert/strict';
import { it } from 'node:test';
import { compiledSize } from '../../../dist/devices/phone/deck-size.js';
import { shorten } from '../../../dist/devices/phone/shorten.js';
import { writeWml } from '../../../dist/devices/phone/wml.js';
import { range } from '../../support/fixtures.js';
import { deckIn } from '../../support/markup.js';
import { inDeck } from '../../support/pages.js';

const CHARSET = 'ISO-8859-1';
const deckOf = (content) => deckIn(`<wml xmlns:v="urn:trifold:wml">\n<card>${content}</card></wml>`, CHARSET);
const paragraph = (content) =>
  /<p>(.*)<\/p>/.exec(writeWml(deckOf(`<p>${content}</p>`), CHARSET).toString('latin1'))[1];

it('starts with a declaration and the WML 1.1 DOCTYPE', () => {
  assert.match(
    writeWml(deckOf(''), CHARSET).toString(),
    /^<\?xml version="1.0" encoding="ISO-8859-1"\?>\n<!DOCTYPE wml PUBLIC "-\/\/WAPFORUM\/\/DTD WML 1.1\/\/EN" .*\n<wml><card\/><\/wml>\n$/,
  );
});

for (const [content, expected] of [
  ['$9.99 &#36;(x) $$', '$$9.99 $$(x) $$$$'],
  ['é e\u0301 € “a” Łódź', 'é é EUR &quot;a&quot; Lódz'],
  ['＄x ＜b＞', '$$x &lt;b&gt;'],
  ['a&nbsp;b<!-- c --><![CDATA[<]]>', 'a\u00a0b&lt;'],
  ['<a href="a$b é" title="$5">x</a>', '<a href="a%24b %C3%A9" title="$$5">x</a>'],
  ['<img src="javascript:x()" alt="a"/>', '<img src="" alt="a"/>'],
  [
    '<v:variable name="q"/><a v:href="?q=$(q:escape)" v:title="$(q) ＄">x</a>',
    '$(q)<a href="?q=$(q:escape)" title="$(q) $$">x</a>',
  ],
]) {
  it(`writes ${content}`, () => assert.equal(paragraph(content), expected));
}

it('refuses a bad variable and a malformed deck', () => {
  assert.throws(() => paragraph('<v:variable name="a b"/>'), /is not a WML variable/);
  assert.throws(() => paragraph('<br>'), /not well-formed/);
});

it('cuts the longest text first, and uses the room that there is', () => {
  const deck = shorten(
    deckOf(`<p>Short</p><p>${'x$'.repeat(900)}</p><p><a href="next">Next</a></p>`),
    300,
    CHARSET,
  );
  const [short, long, link] = inDeck(writeWml(deck, CHARSET), '//p');
  assert.deepEqual([short, link, compiledSize(deck)], ['Short', 'Next', 300]);
  assert.match(long, /^(x\$\$)+x?\.\.\.$/);
});

it('drops later paragraphs when there are too many, but no link', () => {
  const deck = shorten(
    deckOf(
      `${range(1, 500)
        .map((n) => `<p>Track ${n}</p>`)
        .join('')}<p><a href="next">Next</a></p>`,
    ),
    300,
    CHARSET,
  );
  assert.match(inDeck(writeWml(deck, CHARSET), '//p').join('|'), /^Track 1\|Track 2\|.*\|\.\.\.\|Next$/);
  assert.ok(compiledSize(deck) <= 300);
});

it('drops an image whose address is too long', () => {
  const deck = shorten(
    deckOf(`<p><img alt="" src="${'x'.repeat(400)}"/><a href="a">A</a></p>`),
    300,
    CHARSET,
  );
  assert.deepEqual(inDeck(writeWml(deck, CHARSET), '//p | //img'), ['...A']);
});

it('gives up when the links alone are too large', () => {
  assert.equal(shorten(deckOf(`<p><a href="${'x'.repeat(400)}">x</a></p>`), 300, CHARSET), undefined);
});
