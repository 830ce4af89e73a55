import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { Tree } from '../../../dist/engine/xml/tree.js';
import { seeded } from '../../support/arbitraries.js';
import { xsl } from '../../support/fixtures.js';
import { documentIn, treeIn, xmlOf } from '../../support/markup.js';
import { withoutXsltproc } from '../../support/tools.js';
import { xsltproc } from '../../support/transform.js';

const namesIn = (xml) => new Tree(treeIn(xml)).names.slice(1).map(({ uri, local }) => `{${uri}}${local}`);
const EXTERNAL = '<!DOCTYPE a SYSTEM "a.dtd">';

for (const [what, xml, expected] of [
  [
    'a namespace that is no URI',
    '<a xmlns:y="http://example.com/café b"><y:b/></a>',
    '<a xmlns:y="http://example.com/café b"><y:b/></a>',
  ],
  ['a relative namespace', '<a xmlns="here"/>', '<a xmlns="here"/>'],
  ['a bad xml:id and xml:space', '<a xml:id="1 2" xml:space="x"/>', '<a xml:id="1 2" xml:space="x"/>'],
  [
    'declarations that are only invalid',
    '<!DOCTYPE b [<!ELEMENT a ANY><!ELEMENT a EMPTY><!ATTLIST a i ID #IMPLIED j ID "1">]><a/>',
    '<a j="1"/>',
  ],
  ['an undeclared parameter entity', '<!DOCTYPE a SYSTEM "a.dtd" [%gone;]><a/>', '<a/>'],
  ['XML 1.1', '<?xml version="1.1"?><a/>', '<a/>'],
  [
    "HTML's entities beside an external DTD",
    `${EXTERNAL}<a b="&euro;">&eacute;&nbsp;&LT;&own;</a>`,
    '<a b="€">é\u00a0&lt;ours</a>',
  ],
  [
    "HTML's entities in an entity",
    '<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e "&uuml;">]><a>&e;</a>',
    '<a>ü</a>',
  ],
  [
    'very many of them',
    `${EXTERNAL}<a>${'&eacute;'.repeat(200)}<!--&x;-->&auml;&copy;</a>`,
    `<a>${'é'.repeat(200)}<!--&x;-->ämine</a>`,
  ],
  [
    'the bytes that windows-1252 leaves out',
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>\x9d\x81\x80</a>', 'latin1'),
    '<a>&#157;&#129;€</a>',
  ],
]) {
  it(`reads ${what}`, () =>
    assert.equal(
      xmlOf(treeIn(xml, { 'catalogs/a.dtd': '<!ENTITY own "ours"><!ENTITY copy "mine">' })),
      expected,
    ));
}

it("warns of HTML's entities, and refuses one that nobody knows, however late it comes", () => {
  assert.match(documentIn(`${EXTERNAL}<a>&eacute;</a>`).warnings.join(), /does not declare &eacute;/);
  for (const before of ['', '&eacute;'.repeat(200), '<b xmlns="é é"/>'.repeat(200)])
    assert.throws(
      () => treeIn(`${EXTERNAL}<a>${before}\n<b c="&nobody;"/></a>`),
      /a.xml:2: Entity 'nobody' not defined/,
    );
});

it("gives an entity's elements the namespaces of the place where it is used", () => {
  const doctype = `<!DOCTYPE a [<!ENTITY e "<p:b p:c='1'><d/></p:b>">]>`;
  assert.deepEqual(
    namesIn(`${doctype}<a xmlns="urn:d" xmlns:p="urn:1">&e;<a xmlns="" xmlns:p="urn:2">&e;</a></a>`),
    ['{urn:d}a', '{}p', '{urn:1}b', '{urn:1}c', '{urn:d}d', '{}a', '{urn:2}b', '{urn:2}c', '{}d'],
  );
  assert.throws(() => treeIn(`${doctype}<a>&e;</a>`), /prefix p on p:b is not defined/);
});

it('applies attribute defaults to any number of elements, and still refuses an entity bomb beside them', () => {
  const defaults =
    '<!ATTLIST cell align CDATA "left" valign CDATA "top" rowspan CDATA "1" colspan CDATA "1">';
  const cells = xmlOf(treeIn(`<!DOCTYPE a [${defaults}]><a>${'<cell/>'.repeat(60_000)}</a>`));
  assert.equal(cells.split('<cell align="left" valign="top" rowspan="1" colspan="1"/>').length, 60_001);
  const bomb = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('');
  assert.throws(
    () => treeIn(`<!DOCTYPE a [${defaults}<!ENTITY e0 "x">${bomb}]><a>&e9;</a>`),
    /entity expansion limit/,
  );
});

const misc = fc.constantFrom('', '<!-- c -->', '<?p q?>', '<?xml-stylesheet href="s.xsl"?>', '\n');
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom('feed', 'é', 'p:x'),
      fc.constantFrom('', ' xmlns="http://www.w3.org/2005/Atom"', ' xmlns=""', ' xmlns:q="urn:q" q:a="&e;"'),
      fc.array(
        fc.oneof(
          { maxDepth: 3 },
          fc.oneof(misc, fc.constantFrom('&e;', '<![CDATA[<]]>', 'word '.repeat(9))),
          tie('element'),
        ),
        { maxLength: 5 },
      ),
    )
    .map(([name, more, content]) => `<${name} xmlns:p="urn:p"${more}>${content.join('')}</${name}>`),
}));
const document = fc
  .tuple(misc, fc.constantFrom('', ' SYSTEM "gone.dtd"'), misc, element, misc)
  .map(
    ([a, id, b, root, c]) =>
      `${a}<!DOCTYPE feed${id} [<!ENTITY e "é"><!ATTLIST feed d CDATA "1">]>${b}${root}${c}`,
  );

it(
  'reads many documents in one process, each as xsltproc does, whatever it has read before',
  { skip: withoutXsltproc() },
  () => {
    const documents = fc.sample(document, seeded(300));
    const identity = xsl(
      '<xsl:output method="text"/><xsl:template match="/"><xsl:for-each select="//node() | //@*"><xsl:value-of select="concat(name(), namespace-uri(), .)"/>|</xsl:for-each></xsl:template>',
      '1.0',
    );
    for (const xml of documents.slice(0, 40))
      assert.equal(xsltproc(identity, xmlOf(treeIn(xml))), xsltproc(identity, xml), xml);

    const first = documents.map((xml) => documentIn(xml));
    for (const [n, xml] of documents.entries()) {
      assert.throws(() => documentIn(`${xml}<`));
      assert.deepEqual(documentIn(xml), first[n]);
    }
  },
);
