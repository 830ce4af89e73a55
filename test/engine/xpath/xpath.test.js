import { itEvaluates, NOT_LIBXSLT } from '../../support/transform.js';

const xml = `<!DOCTYPE r SYSTEM "r.dtd" [<!ATTLIST c key ID #IMPLIED>]>
<r><a id="plain">one<x/>two</a><b k="k1" n="1">10</b><b k="k2" n="x"> 2.50 </b><c key="k3" refs="k2 k1">abc</c><div>6</div><mod>4</mod><file href="sub/other.xml"/></r>`;
const others = {
  'r.dtd':
    '<!ENTITY % id "ID"><!ATTLIST b k %id; #IMPLIED><!NOTATION gif SYSTEM "gif"><!ENTITY logo SYSTEM "http://example.com/a.gif" NDATA gif>',
  'sub/other.xml': '<!DOCTYPE o SYSTEM "o.dtd"><o><p name="n1">&word;</p><next>last.xml</next></o>',
  'sub/o.dtd': '<!ENTITY word "café"><!ATTLIST p name ID #IMPLIED>',
  'sub/last.xml': '<last>found</last>',
};
const top = `<xsl:param name="big" select="1000 * 1000"/><xsl:param name="texts" select="//a/text()"/>
  <xsl:key name="scaled" match="b" use="@n * 1000000"/><my:data>inside</my:data>
  <xsl:decimal-format name="eu" decimal-separator="," grouping-separator="." NaN="?"/>`;

itEvaluates(
  'converts as XPath 1.0 does',
  [
    ['a/text()', 'one'],
    ['$texts', 'one'],
    ['concat(b, $texts)', '10one'],
    ['name(*)', 'a'],
    ['1000 * 1000', '1000000'],
    ['concat($big, " ", 1 div 0, " ", -1 div 0, " ", 0 * -1, " ", 1.50)', '1000000 Infinity -Infinity 0 1.5'],
    ['0.0000001', '0.0000001', NOT_LIBXSLT],
    ['100000 * 100000 * 100000 * 100000 * 100000', '1'.padEnd(26, '0'), NOT_LIBXSLT],
    ['5 mod 0', 'NaN'],
    ['sum(b/@n)', 'NaN'],
    ['sum(b)', '12.5'],
    ['number("+1")', 'NaN'],
    ['number("1e3")', 'NaN', NOT_LIBXSLT],
    ['substring(12345, "2", b)', '2345'],
    ['"10" > "9"', 'true'],
    ['3 > 2 > 1', 'false'],
    ['b/@n = 1 and b = 2.5 and not(b = "2.5") and none = false()', 'true'],
    [
      `concat(string(a) != 0, a != 0, $big != '', $texts != 1, none != 0, b[1] != 10)`,
      'truetruetruetruefalsefalse',
    ],
    ['div div mod', '1.5'],
    ['2--2', '4'],
    ['key("scaled", "1000000")/@k', 'k1'],
    ['system-property("xsl:version")', '1.0'],
    [
      'concat(function-available("id"), function-available("nope"), function-available("nope") and nope(1))',
      'truefalsefalse',
    ],
  ],
  { xml, others, top },
);

itEvaluates(
  'knows what DTDs declare, and reads other documents',
  [
    ['id("k1")', '10'],
    ['id("k3")', 'abc'],
    ['count(id("plain"))', '0'],
    ['count(id("k1 k2 k1 none"))', '2'],
    ['count(id(c/@refs))', '2'],
    ['unparsed-entity-uri("logo")', 'http://example.com/a.gif'],
    ['document("")/*/my:data', 'inside'],
    ['document(concat("sub/", "other.xml"))//p', 'café'],
    ['count(document(file/@href)/o[id("n1")])', '1'],
    ['document(document(file/@href)//next)', 'found'],
    ['document("last.xml", document(file/@href))', 'found'],
    ['count(document("missing.xml"))', '0'],
  ],
  { xml, others, top },
);

itEvaluates(
  'formats numbers as XSLT 1.0 does',
  [
    ['format-number(1234567.891, "#,##0.00")', '1,234,567.89'],
    ['format-number(1234567, "#,##,###")', '1,234,567'],
    ['format-number(0.5, "#.##")', '0.5'],
    ['format-number(0.5, "#.00")', '.50'],
    ['format-number(0, "#")', '0'],
    ['format-number(99.999, "0.00")', '100.00'],
    ['format-number(-5, "0;(0)")', '(5)'],
    ['format-number(-5, "0;0")', '-5', NOT_LIBXSLT],
    ['format-number(0.256, "0.#%")', '25.6%'],
    ['format-number(5, "$0.00 each")', '$5.00 each'],
    ['format-number(1234.5, "#.##0,00", "eu")', '1.234,50'],
    ['format-number("9,99", "0", "eu")', '?'],
    ['concat(format-number(2.5, "0"), format-number(3.5, "0"))', '24', NOT_LIBXSLT],
    [`format-number(5, "'#'0")`, '#5', NOT_LIBXSLT],
    [
      'concat(format-number(1234, "0.0E0"), " ", format-number(0.012, "0.0e00"))',
      '1.2E3 1.2e-02',
      NOT_LIBXSLT,
    ],
  ],
  { top },
);
