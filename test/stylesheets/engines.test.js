import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, rulesFor } from '../support/fixtures.js';
import { openFor, scratch, write } from '../support/site.js';
import { atRoot, BARE, sheet, valueOf } from '../support/stylesheets.js';
import { transform } from '../support/transform.js';

const xml = '<r><b>1</b><b>2</b></r>';
const guarded = (test, body) =>
  `<xsl:choose><xsl:when test="${test}">${body}</xsl:when><xsl:otherwise>old</xsl:otherwise></xsl:choose>`;

for (const [what, stylesheet, engine, text, others] of [
  ['1.0 that states 1.1', atRoot(valueOf('//b'), BARE, '1.1'), 'own', '1'],
  ['1.0 that states 2.0', atRoot(valueOf('//b'), BARE, '2.0'), 'saxon', '1 2'],
  [
    '1.0 whose import only states 2.0',
    atRoot(valueOf('$v'), `<xsl:import href="b.xsl"/>${BARE}`),
    'own',
    '1',
    { 'b.xsl': sheet('<xsl:variable name="v" select="//b"/>', '2.0') },
  ],
  [
    'a later instruction with a fallback',
    atRoot('<xsl:sequence select="1"><xsl:fallback>old</xsl:fallback></xsl:sequence>', BARE),
    'own',
    'old',
  ],
  ['a later function in 1.0', atRoot(valueOf('string-join(//b, "+")'), BARE), 'saxon', '1+2'],
  ['later syntax in 1.0', atRoot(valueOf('if (//b) then 1 else 2'), BARE), 'saxon', '1'],
  ['a later attribute in 1.0', atRoot('<xsl:value-of select="//b" separator="-"/>', BARE), 'saxon', '1-2'],
  [
    '1.0 that imports 3.0',
    atRoot(valueOf('concat($v, //b)'), `<xsl:import href="b.xsl"/>${BARE}`),
    'saxon',
    'A1',
    { 'b.xsl': sheet(`<xsl:variable name="v" select="upper-case('a')"/>`, '3.0') },
  ],
  [
    'a guarded function',
    atRoot(guarded("function-available('upper-case')", valueOf('lower-case(1)')), BARE),
    'own',
    'old',
  ],
  [
    'a guarded version',
    atRoot(guarded("system-property('xsl:version') >= 2", '<xsl:sequence select="1 to 2"/>'), BARE),
    'own',
    'old',
  ],
  [
    'an exponent, and an attribute that no XSLT has',
    atRoot('<xsl:value-of select="1e3" colour="red"/>', BARE),
    'own',
    '1000',
  ],
  [
    'unescaped text in 3.0',
    atRoot(
      '<a><xsl:text disable-output-escaping="yes">&lt;br>&amp;nbsp;</xsl:text>&lt;<xsl:sequence select="1"/></a>',
      BARE,
      '3.0',
    ),
    'saxon',
    '<a><br>&nbsp;&lt;1</a>',
  ],
  ['dyn:map', atRoot(valueOf('sum(dyn:map(//b, ". * position()"))'), BARE), 'own', '5'],
  [
    'what libxslt forgives',
    atRoot(
      `<xsl:variable name="v" select="1"/><xsl:variable name="v" select="$v + 1">no</xsl:variable><xsl:param name="late" select="3"/>
       <a xsl:use-attribute-sets="none" b="}">${valueOf('concat($v, $late)')}</a>
       <xsl:if test="none">${valueOf('$none + nope() + x:y + count()')}<xsl:call-template name="none"/><xsl:novelty/></xsl:if>`,
      `stray<stray/><xsl:novelty/><xsl:template name="a"/><xsl:template name="a"/>${BARE}`,
    ),
    'own',
    '<a b="}">23</a>',
  ],
]) {
  it(`runs ${what} on the engine "${engine}"`, async () => {
    const result = await transform(stylesheet, xml, others);
    assert.deepEqual([result.text, result.engine], [text, engine]);
  });
}

it('runs 1.0 that states 2.0 on our engine if it has a dialect, or if an instruction names it', async (test) => {
  const stylesheet = atRoot(valueOf('//b'), '<xsl:output method="text"/>', '2.0');
  const folder = write(scratch(), {
    ...config(rulesFor('plain') + rulesFor('old').replace(/<\w+ /, '$&dialect="libxslt" ')),
    'stylesheets/plain.xsl': stylesheet,
    'stylesheets/old.xsl': stylesheet,
    'catalogs/linked.xsl': stylesheet,
    'catalogs/plain.xml': `<plain>${xml}</plain>`,
    'catalogs/old.xml': `<old>${xml}</old>`,
    'catalogs/linked.xml': `<?xml-stylesheet type="text/xsl" href="linked.xsl"?>${xml}`,
  });
  const site = openFor(test, folder);
  // XSLT 1.0 prints the first node, and later versions print them all.
  for (const [name, text] of Object.entries({ plain: '1 2', old: '1', linked: '1' }))
    assert.equal((await site.get(`/${name}.xml`)).text, text, name);
});

for (const [body, message] of [
  [valueOf('$none'), /variable \$none is not declared/],
  [valueOf('count(x:y)'), /prefix x is not declared/],
  [valueOf('count(1)'), /node-set is needed/],
  [valueOf("key('none', 1)"), /No xsl:key is named none/],
  [valueOf("format-number(1, '0', 'none')"), /No xsl:decimal-format is named none/],
  [valueOf('a[1'), /is not XPath 1.0/],
  ['<xsl:call-template name="none"/>', /No template is named none/],
  ['<xsl:for-each/>', /needs the attribute select/],
  ['<xsl:message terminate="yes">stop</xsl:message>', /stop/],
]) {
  it(`names the module and the line of ${message}`, async () => {
    const others = { 'sub/a.xsl': atRoot(`\n\n<p>\n${body}\n</p>`) };
    const failure = await transform(sheet('<xsl:import href="sub/a.xsl"/>'), xml, others).catch(
      (error) => error,
    );
    assert.match(failure.message, /sub\/a\.xsl:4: /);
    assert.match(failure.message, message);
  });
}

it('refuses a variable that depends on itself, and imports that would never end', async () => {
  await assert.rejects(
    transform(
      atRoot(valueOf('$a'), '<xsl:variable name="a" select="$b"/><xsl:variable name="b" select="$a"/>'),
    ),
    /\$a depends on itself/,
  );
  const twice = (n) => [`${n}.xsl`, sheet(n < 40 ? `<xsl:import href="${n + 1}.xsl"/>`.repeat(2) : '')];
  const others = Object.fromEntries(Array.from({ length: 41 }, (_, n) => twice(n)));
  await assert.rejects(transform(others['0.xsl'], xml, others), /more than 2000 times/);
});

it('loops by recursion further than its stack reaches', async () => {
  const loop = `<xsl:template name="loop"><xsl:param name="n" select="1000000"/><xsl:choose><xsl:when test="$n = 0">done</xsl:when>
    <xsl:otherwise><xsl:call-template name="loop"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:otherwise></xsl:choose></xsl:template>`;
  assert.equal((await transform(atRoot('<xsl:call-template name="loop"/>', loop + BARE))).text, 'done');
});

it('takes the nodes that a script makes', async () => {
  const script = `<xalan:component prefix="my"><xalan:script lang="javascript">function make(nodes) {
    var document = nodes[0].ownerDocument, made = document.createElement("made");
    made.appendChild(document.createTextNode(nodes[0].parentNode.nodeName)); return made; }</xalan:script></xalan:component>`;
  assert.equal(
    (await transform(atRoot('<xsl:copy-of select="my:make(//b)"/>', script + BARE), xml)).text,
    '<made>r</made>',
  );
});
