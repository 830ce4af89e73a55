import assert from 'node:assert/strict';
import { it } from 'node:test';
import iconv from 'iconv-lite';
import { urlToName, nameToUrl } from '../../../dist/sources/files/site-url.js';
import { parseDocument } from '../../../dist/engine/xml/document.js';
import { NO_FILES } from '../../../dist/engine/xml/input.js';
import { range } from '../../support/fixtures.js';
import { xmlOf } from '../../support/markup.js';

function parse(content, others = {}, maxDepth = 256) {
  const files = {
    urlOf: nameToUrl,
    nameOf: urlToName,
    limits: { ...NO_FILES.limits, maxDepth },
    read: (name) => (name in others ? { bytes: Buffer.from(others[name]) } : undefined),
  };
  const { tree, prolog } = parseDocument({
    name: 'catalogs/a.xml',
    bytes: Buffer.from(content),
    files,
    code: 'malformed-document',
  });
  return { xml: xmlOf(tree), prolog };
}

const DTD = '<!ENTITY e "&#233;"><!ENTITY cafe "caf&e;"><!ATTLIST a kind CDATA "plain">';

for (const [id, name] of [
  ['a.dtd', 'a.dtd'],
  ['dtd\\my café.dtd', 'dtd/my café.dtd'],
  ['/dtd/a.dtd', 'dtd/a.dtd'],
]) {
  for (const encoding of ['UTF-8', 'UTF-16', 'ISO-8859-1']) {
    it(`applies entities and defaults from ${id} in ${encoding}`, () => {
      const bytes = iconv.encode(
        `<?xml version="1.0" encoding="${encoding}"?><!DOCTYPE a SYSTEM "${id}"><a>&cafe;</a>`,
        encoding,
      );
      assert.equal(parse(bytes, { [`catalogs/${name}`]: DTD }).xml, '<a kind="plain">café</a>');
    });
  }
}

for (const [encoding, text] of [
  ['windows-1252', '€ “é”'],
  ['ISO-8859-15', '€'],
  ['Shift_JIS', '日本'],
  ['KOI8-R', 'Ж'],
]) {
  it(`reads ${encoding}`, () => {
    assert.equal(
      parse(iconv.encode(`<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`, encoding)).xml,
      `<a>${text}</a>`,
    );
  });
}

it('keeps characters whole in a long document', () => {
  const xml = `<a>${'<b>é日😀</b>'.repeat(20_000)}</a>`;
  assert.equal(parse(xml).xml, xml);
});

it('reads the DOCTYPE and not a comment like it, and keeps what is outside the root', () => {
  assert.deepEqual(
    parse(
      `<!-- <!DOCTYPE x SYSTEM "x.dtd"> --><?p q?><!DOCTYPE n:a PUBLIC "-//A//EN" 'http://example.com/a.dtd'><n:a xmlns:n="urn:n"/><?r s?>`,
    ),
    {
      xml: '<!-- <!DOCTYPE x SYSTEM "x.dtd"> --><?p q?><n:a xmlns:n="urn:n"/><?r s?>',
      prolog: {
        stylesheetLinks: [],
        rootName: 'a',
        rootNamespace: 'urn:n',
        publicId: '-//A//EN',
        systemId: 'http://example.com/a.dtd',
      },
    },
  );
});

it('accepts a repeated ID, and nesting up to the limit', () => {
  assert.match(parse('<!DOCTYPE a [<!ATTLIST b i ID #IMPLIED>]><a><b i="x"/><b i="x"/></a>').xml, /^<a>/);
  assert.match(parse('<a>'.repeat(256) + '</a>'.repeat(256)).xml, /^<a>/);
  assert.match(parse('<a>'.repeat(400) + '</a>'.repeat(400), {}, 400).xml, /^<a>/);
});

const LAUGHS = range(1, 9).map((n) => `<!ENTITY e${n} "${`&e${n - 1};`.repeat(10)}">`);
for (const [content, message] of [
  ['<a>\n<b></a>', /^catalogs\/a.xml:2: Opening and ending tag mismatch/],
  ['<a/><a/>', /Extra content/],
  ['<a b="1" b="2"/>', /redefined/],
  ['', /empty/],
  [Buffer.from('<a>é</a>', 'latin1'), /not UTF-8; save the file as UTF-8, or name its real encoding/],
  ['<!DOCTYPE a SYSTEM "gone.dtd"><a>&e;</a>', /Entity 'e' not defined; catalogs\/gone.dtd may declare it/],
  ['<!DOCTYPE a SYSTEM "bad.dtd"><a/>', /^catalogs\/bad.dtd:2: /],
  ['<!DOCTYPE a [<!ENTITY e SYSTEM "gone.xml">]><a>&e;</a>', /entity catalogs\/gone.xml is missing/],
  [`<!DOCTYPE a [<!ENTITY e0 "laugh">${LAUGHS.join('')}]><a>&e9;</a>`, /entity expansion limit/],
  ['<a>'.repeat(257) + '</a>'.repeat(257), /nesting limit of 256/],
  ['<a>'.repeat(9000) + '</a>'.repeat(9000), /nesting limit of 256/],
]) {
  it(`refuses with ${message}`, () =>
    assert.throws(() => parse(content, { 'catalogs/bad.dtd': '\n<!ELEMENT>' }), { message }));
}
