import assert from 'node:assert/strict';
import { it } from 'node:test';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { readProlog } from '../../../dist/engine/xml/document.js';
import { Tree } from '../../../dist/engine/xml/tree.js';
import { seeded } from '../../support/arbitraries.js';
import { range } from '../../support/fixtures.js';
import { documentIn, treeIn, xmlOf } from '../../support/markup.js';
import { documents, mutants, readByBoth } from '../../support/xml-documents.js';

/** libxml2 refuses these and we do not: they are only invalid, about a URI, or a blank before the declaration. */
const HARMLESS =
  /not a valid URI|canonical form|resolve URI|Fragment not|Entity '.*' not defined|only at the start/;
/** Where we alone refuse: text would be lost, or libxml2 overlooks a fault in a part of the DTD. */
const OVERLOOKED =
  /is missing, remote or outside|a\.dtd.*XML cannot hold|a notation's name|a colon must part/;

it('reads generated documents as libxml2 does, DTDs included', () =>
  fc.assert(
    fc.property(documents, (files) => {
      const { ours, theirs } = readByBoth(files);
      // A run of brackets may happen to end in "]]>".
      if (theirs.tree === undefined) assert.match(ours.refusal, /"]]>" must be written/);
      else assert.deepEqual(ours, theirs);
    }),
    seeded(1500),
  ));

it('refuses the mutated documents that libxml2 does, and reads the others alike', () => {
  const outcomes = { read: 0, refused: 0 };
  fc.assert(
    fc.property(mutants, (files) => {
      const { ours, theirs } = readByBoth(files);
      fc.pre(ours.tree ? !HARMLESS.test(theirs.refusal) : !(theirs.tree && OVERLOOKED.test(ours.refusal)));
      assert.equal(ours.tree, theirs.tree, JSON.stringify({ ours, theirs }));
      outcomes[ours.tree ? 'read' : 'refused'] += 1;
    }),
    seeded(5000),
  );
  assert.ok(outcomes.read > 100 && outcomes.refused > 100);
});

it('reads of any start of a document its whole prolog, or asks for more', () =>
  fc.assert(
    fc.property(documents, (files) => {
      const xml = files['a.xml'].replace(
        '<r ',
        '<?xml-stylesheet href="a&amp;b"?><r xmlns="urn:r" k="&unknown;" ',
      );
      const bytes = Buffer.from(xml.slice(0, xml.indexOf('"urn:p">') + '"urn:p">'.length));
      for (let length = 0; length < bytes.length; length += 1)
        assert.equal(
          readProlog({ bytes: bytes.subarray(0, length) }),
          'incomplete',
          `${bytes.subarray(0, length)}`,
        );
      assert.deepEqual(readProlog({ bytes }), {
        publicId: undefined,
        systemId: 'a.dtd',
        rootName: 'r',
        rootNamespace: 'urn:r',
        stylesheetLinks: [{ href: 'a&b' }],
      });
    }),
    seeded(10),
  ));

it('tells text from XML, and keeps what a malformed prolog has said', () => {
  const prologOf = (text) => readProlog({ bytes: Buffer.from(text) });
  for (const text of ['hello', '{"a": 1}', '< 3 is love']) assert.equal(prologOf(text), undefined);
  assert.equal(prologOf('<?xml version=1.0?><!-- a -- b --><a b=1>text</a>').rootName, 'a');
  assert.equal(prologOf('<!DOCTYPE a SYSTEM "a.dtd" [ oops ]><a/>').systemId, 'a.dtd');
});

for (const [xml, place, cause] of [
  ['<a>\n  <é>日本 & co</é></a>', 'a.xml:2:9', /must be written &amp;/],
  ['<a>\r\n<b>\r\n</a>', 'a.xml:3:1', /<b> of line 2 is open, but this is <\/a>/],
  ['<a>\n<b>', 'a.xml:2:4', /the end tag of <b> of line 2, but found the end of the file/],
  ['<a b=1/>', 'a.xml:1:6', /in quotes/],
  ['<a>1 < 2</a>', 'a.xml:1:7', /&lt;/],
  ['<a>\x1b</a>', 'a.xml:1:4', /U\+001B/],
  ['<a><!-- open', 'a.xml:1:8', /never closed/],
  ['<!DOCTYPE a [<!ENTITY e "<b>">]>\n<a>&e;</a>', 'a.xml:2:7', /end tag of <b>.*in the text of &e;/],
  ['<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', 'a.xml:1:39', /refers to itself/],
  ['<!DOCTYPE a SYSTEM "a.dtd"><a/>', 'a.dtd:2:15', /TEXT is no type/],
  ['<a xmlns:p="u" xmlns:q="u" p:b="" q:b=""/>', 'a.xml:1:1', /p:b is redefined as q:b/],
  [Buffer.from('<a>\n é</a>', 'latin1'), 'a.xml:2:2', /not UTF-8/],
]) {
  it(`places ${cause} at ${place}`, () =>
    assert.throws(
      () => treeIn(xml, { 'catalogs/a.dtd': '<!ATTLIST a\n    price TEXT #IMPLIED>' }),
      ({ fault, message }) => {
        assert.equal(`${fault.file}:${fault.line}:${fault.column}`, `catalogs/${place}`);
        assert.match(message, cause);
        return message.endsWith(`(column ${fault.column})`);
      },
    ));
}

it('keeps a carriage return that an entity refers to, which libxml2 loses', () =>
  assert.equal(xmlOf(treeIn('<!DOCTYPE a [<!ENTITY e "&#13;">]><a>&e;</a>')), '<a>&#13;</a>'));

it('counts parameter entities, empty entities and huge defaults against the expansion limit', () => {
  const tenfold = (kind, sign) =>
    range(1, 9)
      .map((n) => `<!ENTITY ${kind}e${n} "${`${sign}e${n - 1};`.repeat(10)}">`)
      .join('');
  for (const xml of [
    `<!DOCTYPE a [<!ENTITY e0 "">${tenfold('', '&')}]><a b="&e9;"/>`,
    `<!DOCTYPE a [<!ENTITY % e0 "<!---->">${tenfold('% ', '&#37;')}%e9;]><a/>`,
    `<!DOCTYPE a [<!ATTLIST b c CDATA "${'x'.repeat(50_000)}">]><a>${'<b/>'.repeat(10_000)}</a>`,
  ])
    assert.throws(() => documentIn(xml), /entity expansion limit/);
});

/** Not a measure of speed: at this size, a reader that is not linear takes minutes. */
const MANY = 2 ** 16;
const WATCHDOG_MS = 20_000;
const each = (write) => Array.from({ length: MANY }, (_, n) => write(n)).join('');
/** These all have one hash in the commonest kind of table. */
const colliding = (n) => n.toString(2).padStart(16, '0').replaceAll('0', 'Aa').replaceAll('1', 'BB');

for (const [what, write, nodes] of [
  ['attributes', () => `<a${each((n) => ` a${n}=""`)}/>`, MANY],
  ['attributes with a prefix', () => `<a xmlns:p="u"${each((n) => ` p:a${n}=""`)}/>`, MANY + 1],
  ['names that collide', () => `<a>${each((n) => `<${colliding(n)}/>`)}</a>`, MANY],
  [
    'namespaces on one element',
    () => `<a${each((n) => ` xmlns:p${n}="u${n}"`)}>${each((n) => `<p${n}:b/>`)}</a>`,
    2 * MANY,
  ],
  [
    'entities',
    () => `<!DOCTYPE a [${each((n) => `<!ENTITY e${n} "<b/>">`)}]><a>${each((n) => `&e${n};`)}</a>`,
    MANY,
  ],
  [
    'entities, each in the next',
    () => `<!DOCTYPE a [${each((n) => `<!ENTITY e${n} "&e${n + 1};">`)}<!ENTITY e${MANY} "x">]><a>&e0;</a>`,
    1,
  ],
  [
    'declared attributes',
    () => `<!DOCTYPE a [<!ATTLIST b ${each((n) => `a${n} ID #IMPLIED `)}>]><a>${each(() => '<b/>')}</a>`,
    MANY,
  ],
  [
    'groups in a content model',
    () => `<!DOCTYPE a [<!ELEMENT a ${'('.repeat(MANY)}b${')'.repeat(MANY)}>]><a/>`,
    0,
  ],
  [
    'references and sections in one text',
    () => `<a>${each(() => 'some words &amp; <![CDATA[]]]>]\r\n'.repeat(4))}</a>`,
    1,
  ],
]) {
  it(`takes time in step with very many ${what}`, () => {
    const tree = runInNewContext('treeIn(xml)', { treeIn, xml: write() }, { timeout: WATCHDOG_MS });
    assert.equal(new Tree(tree).size, nodes + 2);
  });
}
