import assert from 'node:assert/strict';
import { it } from 'node:test';
import iconv from 'iconv-lite';
import { config, xsl } from '../../support/fixtures.js';
import { demoWith, openFor, scratch, write } from '../../support/site.js';
import { declared, textIn } from '../../support/encodings.js';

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

it('names the line, and the encoding or the remedy, when a file cannot be read', async (test) => {
  // The built-in view would mend these slips.
  const STYLED = '<?xml-stylesheet type="text/xsl" href="a.xsl"?>';
  const cases = [
    [Buffer.from(declared('UTF-8', '<a>\né</a>'), 'latin1'), /:3: .*not UTF-8.*encoding="windows-1252"/],
    [declared('ISO-8859-1', '<a>\né</a>'), /:3: .*not ISO-8859-1.*encoding="UTF-8"/],
    [declared('US-ASCII', '<a>\né</a>'), /:3: .*not US-ASCII/],
    [Buffer.from(declared('Shift_JIS', '<a>\n\x81</a>'), 'latin1'), /:3: .*not Shift_JIS/],
    [declared('Klingon', '<a/>'), /:1: .*Klingon/],
    [`\n\n${declared('UTF-8', `${STYLED}<a>R&B and more</a>`)}`, /:4: .*must be written &amp;/],
    [`${STYLED}<a>\nyou & me</a>`, /:2: .*must be written &amp;/],
    [`${STYLED}<a>\n&eacute;</a>`, /:2: .*&eacute;.*type the character itself/],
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
