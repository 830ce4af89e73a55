import assert from 'node:assert/strict';
import { it } from 'node:test';
import { range } from '../../support/fixtures.js';
import { atRoot, BARE, valueOf } from '../../support/stylesheets.js';
import { itGives, transform } from '../../support/transform.js';

const ITEMS = 60_000;
const LIST = `<r>${range(1, ITEMS)
  .map((n) => `<i d="${2000 + (n % 50)}-01-02"><i/></i>`)
  .join('')}</r>`;
const matching = (pattern, more = '') => [
  '<xsl:apply-templates select="//i"/>',
  `${more}<xsl:template match="i"/><xsl:template match="${pattern}">x</xsl:template>`,
];
const forEach = (body, sort = '') => [`<xsl:for-each select="r/i">${sort}${body}</xsl:for-each>`];
const REVERSED = '<xsl:sort select="position()" data-type="number" order="descending"/>';
const TWO = '<xsl:variable name="two" select="2"/>';
const DATED = '<func:function name="my:dated"><func:result select="boolean(@d)"/></func:function>';
const digits = range(1, ITEMS).join('').length;

// In quadratic time, each would take many times the time limit.
for (const [name, [body, top = ''], length] of [
  ['an extension in a pattern', matching('i[date:year(@d) = 2020]'), ITEMS / 50],
  ["a stylesheet's function in a pattern", matching('i[my:dated()]', DATED), ITEMS],
  ['a global variable in a positional pattern', matching('i[position() mod $two = 0]', TWO), ITEMS / 2],
  ['a positional pattern on nested lists', matching('i[last()]'), ITEMS + 1],
  ["a predicate on a pattern's parent", matching('r[not(missing)]/i'), ITEMS],
  ['numbering backwards', forEach('<xsl:number/>', REVERSED), digits],
  ['numbering backwards at any level', forEach('<xsl:number level="any" count="i[@d]"/>', REVERSED), digits],
  ['numbering by a rare element', forEach('<xsl:number level="any" count="r"/>'), ITEMS],
  [
    'the next sibling that passes an extension',
    forEach(valueOf('count(following-sibling::i[date:year(@d) > 0][1])')),
    ITEMS,
  ],
  [
    'the next sibling that passes a function',
    [...forEach(valueOf('count(following-sibling::i[my:dated()][1])')), DATED],
    ITEMS,
  ],
  ['position() = 1', forEach(valueOf('count(preceding-sibling::i[position() = 1])')), ITEMS],
  [
    'the first of a union',
    forEach(valueOf('count((following-sibling::i | following-sibling::*)[1])')),
    ITEMS,
  ],
])
  it(`takes time in step with the items for ${name}`, async () => {
    assert.equal((await transform(atRoot(body, top + BARE), LIST)).text.length, length);
  });

itGives(
  'numbers zero in its format, and follows xml:base',
  [
    ['<xsl:number value="0" format="01"/><xsl:number value="0" format="(1)"/>', '00(0)'],
    [valueOf('document(l/@href)'), 'sub'],
  ],
  {
    xml: '<r><l xml:base="sub/" href="b.xml"/></r>',
    others: { 'b.xml': '<b>top</b>', 'sub/b.xml': '<b>sub</b>' },
  },
);

it('keeps the position after an expression that fails in evaluate()', async () => {
  const [body] = forEach(valueOf("concat(dyn:evaluate('../i[position() > 0 and $nope]'), position())"));
  assert.equal((await transform(atRoot(body, BARE), '<r><i/><i/><i/></r>')).text, '123');
});

it('has every effect, though its value is never used', async () => {
  const say = (text) => `<xsl:message>${text}</xsl:message>`;
  const top = `<xsl:variable name="a">${say('variable')}</xsl:variable><xsl:param name="b" select="my:f()"/>
    <func:function name="my:f"><xsl:call-template name="t"/></func:function><xsl:template name="t">${say('function')}</xsl:template>
    <xsl:template name="none"/><xsl:variable name="harmless" select="$undeclared"/>`;
  const body = `<xsl:call-template name="none"><xsl:with-param name="x">${say('undeclared')}</xsl:with-param></xsl:call-template>
    <xsl:apply-templates select="missing"><xsl:with-param name="x">${say('no nodes')}</xsl:with-param></xsl:apply-templates>`;
  assert.deepEqual((await transform(atRoot(body, top))).messages, [
    'variable',
    'function',
    'undeclared',
    'no nodes',
  ]);
});

it("keeps a stylesheet that guards Saxon's extensions on our engine", async () => {
  const body = `<xsl:choose xmlns:saxon="http://saxon.sf.net/"><xsl:when test="$saxon">${valueOf("saxon:evaluate('1')")}</xsl:when><xsl:otherwise>plain</xsl:otherwise></xsl:choose>`;
  const top = `${BARE}<xsl:variable name="saxon" select="system-property('xsl:vendor') = 'Saxonica'"/>`;
  const { text, engine } = await transform(atRoot(body, top));
  assert.deepEqual([text, engine], ['plain', 'own']);
});

it('reports a mistake in 1.0 at its own line', async () => {
  const tests = [
    '@a == 1',
    'a && b',
    '!a',
    'a <> b',
    "'open",
    'a b',
    'a AND b',
    'a % 2',
    'a[]b',
    '$a $b',
    'a/@',
    'a ? b : c',
  ];
  for (const content of [...tests.map(valueOf), '</xsl:template><xsl:template match="a + 1">'])
    await assert.rejects(
      transform(atRoot(`\n\n${content}`)),
      /a\.xsl:3: X\w+: ".*" is not (XPath 1.0|a pattern)/,
      content,
    );
});
