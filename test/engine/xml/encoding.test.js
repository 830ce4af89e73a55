import assert from 'node:assert/strict';
import { it } from 'node:test';
import iconv from 'iconv-lite';
import { parseDocument } from '../../../dist/engine/xml/document.js';
import { NO_FILES } from '../../../dist/engine/xml/input.js';
import { Tree } from '../../../dist/engine/xml/tree.js';
import { launch } from '../../support/chromium.js';
import { config, xsl } from '../../support/fixtures.js';
import { demoWith, openFor, scratch, write } from '../../support/site.js';
import { withoutChromium } from '../../support/tools.js';

const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;

const WAYS = {
  'with a byte-order mark': (text) => `\ufeff${declared('UTF-8', text)}`,
  'with a mark though declared ISO-8859-1': (text) => `\ufeff${declared('ISO-8859-1', text)}`,
  'in UTF-16 though declared UTF-8': (text) => iconv.encode(declared('UTF-8', text), 'utf-16'),
  'in UTF-16BE with no mark': (text) => iconv.encode(declared('UTF-16', text), 'utf-16be'),
  'in UTF-8 though declared UTF-16': (text) => declared('utf-16', text),
  'in windows-1252 though declared ISO-8859-1': (text) =>
    iconv.encode(declared('ISO-8859-1', text), 'windows-1252'),
  'in windows-1250': (text) => iconv.encode(declared('windows-1250', text), 'windows-1250'),
  'with CRLF and a blank line first': (text) => `\n${declared('UTF-8', text)}`.replaceAll('\n', '\r\n'),
};

const FILES = {
  ...config('<Stylesheet root="café">é.xsl</Stylesheet>'),
  'stylesheets/é.xsl': xsl(
    '<xsl:output method="text"/><xsl:template match="/">“<xsl:value-of select="*"/>”</xsl:template>',
    '1.0',
  ),
  'catalogs/a.xml': '<!DOCTYPE café SYSTEM "a.dtd"><café>é\n&price;</café>',
  'catalogs/a.dtd': '<!ENTITY price "9 €">',
};

for (const [way, save] of Object.entries(WAYS)) {
  it(`reads a catalog, DTD, stylesheet and configuration ${way}`, async (test) => {
    const saved = Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text)]));
    assert.equal((await openFor(test, write(scratch(), saved)).get('/a')).text, '“é\n9 €”');
  });
}

function textIn(encoding, content) {
  const bytes = Buffer.from(declared(encoding, `<a>${content}</a>`), 'latin1');
  return new Tree(
    parseDocument({ bytes, name: 'a.xml', files: NO_FILES, code: 'malformed-document' }).tree,
  ).textOf(0);
}

it("reads the names that browsers know, and libxml2's", () => {
  const cases = [
    ['ISO-2022-JP csISO2022JP iso2022jp', '\x1b$B$"\x1b(B', 'あ'],
    ['ISO-8859-9 latin5', '\x93\xf0\x94', '“ğ”'],
    ['tis-620 dos-874', '\xa1\x96', 'ก–'],
    ['x-cp1251', '\xe0', 'а'],
    ['US-ASCII iso-latin-1 ibm819 x-cp1252', '\x80\xe9', '€é'],
    ['BIG-FIVE', '\xb1\xe9', '梢'],
    ['ksx1001', '\xb1\xe9', '깁'],
    ['x-unicode20utf8 char csUnicode', '\xc3\xa9', 'é'],
    ['IBM437', '\x82', 'é'],
  ];
  for (const [names, content, text] of cases)
    for (const name of names.split(' ')) assert.equal(textIn(name, content), text, name);
});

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

it('names the line, and the encoding or the remedy, when a file cannot be read', async (test) => {
  const cases = [
    [Buffer.from(declared('UTF-8', '<a>\né</a>'), 'latin1'), /:3: .*not UTF-8.*encoding="windows-1252"/],
    [declared('ISO-8859-1', '<a>\né</a>'), /:3: .*not ISO-8859-1.*encoding="UTF-8"/],
    [declared('US-ASCII', '<a>\né</a>'), /:3: .*not US-ASCII/],
    [Buffer.from(declared('Shift_JIS', '<a>\n\x81</a>'), 'latin1'), /:3: .*not Shift_JIS/],
    [declared('Klingon', '<a/>'), /:1: .*Klingon/],
    [`\n\n${declared('UTF-8', '<a>R&B and more</a>')}`, /:4: .*must be written &amp;/],
    ['<a>\nyou & me</a>', /:2: .*must be written &amp;/],
    ['<a>\n&eacute;</a>', /:2: .*&eacute;.*type the character itself/],
    [
      '<!DOCTYPE DVDcatalog SYSTEM "dvdcatalog.dtd">\n<DVDcatalog>&eacut;</DVDcatalog>',
      /:2: .*&eacut;.*type the character itself/,
    ],
  ];
  const { get, log } = openFor(
    test,
    demoWith(Object.fromEntries(cases.map(([content], n) => [`catalogs/${n}.xml`, content]))),
  );
  for (const [n, [, message]] of cases.entries()) {
    assert.equal((await get(`/${n}.xml`)).status, 500);
    assert.match(log.findLast(({ url }) => url).msg, message);
  }
});

it('shows a price with a decimal comma as it was typed', async (test) => {
  const catalog =
    '<!DOCTYPE DVDcatalog SYSTEM "dvdcatalog.dtd"><DVDcatalog><dvd><price>9,99</price></dvd></DVDcatalog>';
  const { get } = openFor(test, demoWith({ 'catalogs/a.xml': catalog }));
  for (const device of ['PC', 'PHONE']) assert.match((await get('/a', device)).text, /\$9,99</);
});
