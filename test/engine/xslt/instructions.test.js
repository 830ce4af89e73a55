import assert from 'node:assert/strict';
import { it } from 'node:test';
import iconv from 'iconv-lite';
import { atRoot, BARE, sheet, valueOf } from '../../support/stylesheets.js';
import { itGives, NOT_LIBXSLT, transform } from '../../support/transform.js';

const xml = `<!DOCTYPE r [<!ATTLIST s k ID #IMPLIED>]><r x="1"><raw>&lt;b>&amp;amp;&lt;/b></raw><s k="top"><s><s/></s><s/></s><w>b</w><w> C</w><w>a</w><gap> </gap></r>`;
const RAW = '<xsl:value-of select="raw" disable-output-escaping="yes"/>';
const each = (select, body) => `<xsl:for-each select="${select}">${body};</xsl:for-each>`;

itGives(
  'runs instructions as XSLT 1.0 does',
  [
    ['<i n="{w}-{1000 * 1000}-{{}}"/>', '<i n="b-1000000-{}"/>'],
    ['<xsl:copy-of select="1000 * 1000"/><xsl:copy-of select="true()"/>', '1000000true'],
    [RAW, '<b>&amp;</b>'],
    [
      `<xsl:variable name="v"><i>${RAW}&lt;</i></xsl:variable><xsl:copy-of select="$v"/>`,
      '<i><b>&amp;</b>&lt;</i>',
    ],
    [`<xsl:variable name="v">${RAW}</xsl:variable>${valueOf('string-length($v)')}`, '12'],
    [
      `<i><xsl:attribute name="n">${RAW}</xsl:attribute></i>`,
      '<i n="&lt;b&gt;&amp;amp;&lt;/b&gt;"/>',
      NOT_LIBXSLT,
    ],
    [each('//s', '<xsl:number level="multiple" format="1.a"/>'), '1;1.a;1.a.a;1.b;'],
    [each('//s', '<xsl:number level="multiple" count="s" from="s[@k]"/>'), ';1;1.1;2;'],
    [each('w', '<xsl:number level="any" format="(i)"/>'), '(i);(ii);(iii);'],
    [each('//s', '<xsl:number level="multiple" count="r/* | s/*" from="s[@k]"/>'), ';1;1.1;2;'],
    [each('//s', '<xsl:number level="multiple" from="s[@k]"/>'), ';1;1.1;2;'],
    [
      `<xsl:variable name="v">b</xsl:variable><i><xsl:attribute name="n">a<xsl:copy-of select="$v"/>c</xsl:attribute><xsl:comment>a<xsl:copy-of select="$v"/></xsl:comment></i>`,
      '<i n="abc"><!--ab--></i>',
    ],
    ['<xsl:number count="none" format="(1)"/>', ''],
    ['<xsl:number level="any" count="none" format="(1)"/>', '(0)'],
    ['<xsl:number value="1234.5" grouping-size="3" grouping-separator=","/>', '1,235'],
    ['<xsl:number value="none"/> <xsl:number value="-3" format="a"/>', 'NaN-3', NOT_LIBXSLT],
    [each('w', `<xsl:sort/>${valueOf('.')}`), 'a;b; C;', NOT_LIBXSLT],
    [
      each(
        'w | s',
        `<xsl:sort select="count(.//*) div 0" data-type="number" order="descending"/>${valueOf('name()')}`,
      ),
      's;w;w;w;',
    ],
    ['<xsl:apply-templates select="//s" mode="id"/>', 'T-C-'],
    ['<xsl:apply-templates select="//s" mode="place"/>', 'PP--'],
    ['<xsl:apply-templates select="w" mode="place"/>', 'bML'],
    [valueOf('count(gap/text())'), '1', NOT_LIBXSLT],
    [`<my:unknown><xsl:fallback>instead</xsl:fallback></my:unknown>`, 'instead'],
    [
      `<xsl:call-template name="down"><xsl:with-param name="n" select="20000"/></xsl:call-template>`,
      '',
      NOT_LIBXSLT,
    ],
  ],
  {
    xml,
    top: `<xsl:strip-space elements="gap"/><xsl:preserve-space elements="gap"/>
      <xsl:template match="s" mode="place">-</xsl:template><xsl:template match="*[count(*)]" mode="place">P</xsl:template>
      <xsl:template match="w[position() != 1 and not(position() = last())]" mode="place" priority="2">M</xsl:template>
      <xsl:template match="r//w[not(position() = 1)]" mode="place" priority="1">L</xsl:template>
      <xsl:template match="s" mode="id">-</xsl:template>
      <xsl:template match="id('top')" mode="id">T</xsl:template>
      <xsl:template match="id('top')/s/s" mode="id">C</xsl:template>
      <xsl:template name="down"><xsl:param name="n"/><xsl:if test="$n"><xsl:variable name="rest"><xsl:call-template name="down">
        <xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:variable>${valueOf('$rest')}</xsl:if></xsl:template>`,
  },
);

itGives(
  'leaves out what cannot be written, as Xalan does',
  [
    [
      '<i><xsl:copy-of select="@x"/><b/><xsl:attribute name="late">1</xsl:attribute></i>',
      '<i x="1"><b/></i>',
    ],
    [
      '<xsl:variable name="v"><xsl:copy-of select="@x"/>text</xsl:variable><i><xsl:copy-of select="$v"/></i>',
      '<i>text</i>',
    ],
    [
      '<i><xsl:attribute name="no name">1</xsl:attribute><xsl:attribute name="xmlns">2</xsl:attribute></i>',
      '<i/>',
    ],
    ['<xsl:element name="{w} {w}"><xsl:attribute name="n">1</xsl:attribute><b/></xsl:element>', '<b/>'],
    [
      '<xsl:element name="ok"><xsl:attribute name="n">1</xsl:attribute><b/></xsl:element>',
      '<ok n="1"><b/></ok>',
    ],
  ].map((row) => [...row, NOT_LIBXSLT]),
  { xml },
);

it('ignores what is unknown in a module for a future version, until it is reached', async () => {
  const future = (test) =>
    atRoot(
      `<xsl:if test="${test}" new="1"><xsl:novelty/>${valueOf('a ~ b')}</xsl:if>fine`,
      `<xsl:setting/>${BARE}`,
      '9.1',
    );
  const run = (test) => transform(sheet('<xsl:import href="b.xsl"/>'), '<a/>', { 'b.xsl': future(test) });
  assert.equal((await run('false()')).text, 'fine');
  await assert.rejects(run('true()'), /novelty.*not available/);
});

it('expands entities in a stylesheet, and names the line of an error after them', async () => {
  const doctype =
    '<!DOCTYPE xsl:stylesheet [<!ENTITY nbsp "&#160;"><!ENTITY % more SYSTEM "more.ent">%more;]>\n';
  const others = { 'more.ent': '<!ENTITY name "name(*)">' };
  assert.equal(
    (await transform(doctype + atRoot('&nbsp;<xsl:value-of select="&name;"/>', BARE), '<a/>', others)).text,
    '\xa0a',
  );
  await assert.rejects(
    transform(doctype + atRoot(`<!--\n\n-->${valueOf('1 +')}`), '<a/>', others),
    /a\.xsl:4: .*XPST0003/,
  );
});

const PAGE =
  '<html><head><script>a = "é" &amp;&amp; 1 &lt; 2</script></head><body><br/><input checked="checked"/>€é</body></html>';

for (const [settings, encoding, expected] of [
  [
    'method="html" version="4.01" encoding="windows-1252" doctype-public="-//W3C//DTD HTML 4.01//EN"',
    'windows-1252',
    '<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 4.01//EN">\n<html><head><meta http-equiv="Content-Type" content="text/html; charset=windows-1252"><script>a = "é" && 1 < 2</script></head><body><br><input checked>€é</body></html>\n',
  ],
  [
    'version="1.0" encoding="US-ASCII"',
    'ascii',
    '<html><head><meta http-equiv="Content-Type" content="text/html; charset=US-ASCII"><script>a = "\\u00e9" && 1 < 2</script></head><body><br><input checked>&#8364;&#233;</body></html>\n',
  ],
  [
    'method="xml" indent="yes" encoding="ISO-8859-1" standalone="yes" doctype-system="a.dtd" cdata-section-elements="body"',
    'latin1',
    '<?xml version="1.0" encoding="ISO-8859-1" standalone="yes"?>\n<!DOCTYPE html SYSTEM "a.dtd">\n<html>\n  <head>\n    <script>a = "é" &amp;&amp; 1 &lt; 2</script>\n  </head>\n  <body><br/><input checked="checked"/><![CDATA[]]>&#8364;<![CDATA[é]]></body>\n</html>\n',
  ],
  ['method="text" encoding="UTF-16"', 'utf-16', 'a = "é" && 1 < 2€é'],
]) {
  it(`writes what xsl:output asks for: ${settings}`, async () => {
    const { bytes } = await transform(
      atRoot(PAGE, `<xsl:output encoding="overruled"/><xsl:output ${settings}/>`),
    );
    assert.equal(iconv.decode(bytes, encoding), expected);
  });
}

it("lets an importing module's xsl:output win, and a document not forge unescaped text", async () => {
  const others = { 'base.xsl': sheet('<xsl:output method="text"/>') };
  const stylesheet = atRoot(
    `<xsl:copy-of select="*"/><xsl:text disable-output-escaping="yes">&lt;</xsl:text>`,
    `<xsl:import href="base.xsl"/>${BARE}`,
  );
  const forged = '<a><?raw- from?>&lt;<?raw- to?></a>';
  assert.equal((await transform(stylesheet, forged, others)).text, `${forged}<`);
});

it('adds no namespace of its own to a stylesheet that writes stylesheets', async () => {
  const alias = '<xsl:namespace-alias xmlns:out="urn:out" stylesheet-prefix="out" result-prefix="xsl"/>';
  const { text } = await transform(
    atRoot('<out:text xmlns:out="urn:out"><xsl:number value="1"/></out:text>', alias + BARE),
  );
  assert.equal(text, '<xsl:text xmlns:xsl="http://www.w3.org/1999/XSL/Transform">1</xsl:text>');
});
