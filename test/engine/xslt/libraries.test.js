import assert from 'node:assert/strict';
import { it } from 'node:test';
import { atRoot, BARE, valueOf } from '../../support/stylesheets.js';
import { itEvaluates, NOT_LIBXSLT, transform } from '../../support/transform.js';

const xml = '<r><n k="a">3</n><n k="b">1</n><n k="a">3</n><t>x</t><d>P1D</d><d>PT12H</d></r>';
const top = `<xsl:variable name="tree"><i>1</i><i>2</i></xsl:variable><xsl:variable name="two" select="2"/>
  <xsl:variable name="lazy" select="dyn:evaluate('$two + 1')"/><xsl:key name="k" match="n" use="@k"/>
  <func:function name="my:twice"><xsl:param name="n" select="21"/><func:result select="$n * 2"/></func:function>
  <func:function name="my:factorial"><xsl:param name="n"/><xsl:choose><xsl:when test="$n = 0"><func:result select="1"/></xsl:when>
    <xsl:otherwise><func:result select="$n * my:factorial($n - 1)"/></xsl:otherwise></xsl:choose></func:function>
  <func:function name="my:children"><func:result select="*"/></func:function>
  <func:function name="my:bold"><func:result><b>bold</b>!</func:result></func:function>`;

itEvaluates(
  "has EXSLT's common, math, sets and strings",
  [
    ['exsl:node-set($tree)/i[2]', '2'],
    ['count(exsl:node-set("text"))', '1'],
    [
      'concat(exsl:object-type($tree), exsl:object-type(n), exsl:object-type($two), exsl:object-type(""))',
      'RTFnode-setnumberstring',
    ],
    ['concat(math:min(n), math:max(n), math:max(*), math:min(none))', '13NaNNaN'],
    ['concat(count(math:highest(n)), math:lowest(n)/@k, count(math:lowest(*)))', '2b0'],
    [
      'concat(math:abs(-2), " ", math:power(10, 6), " ", math:sqrt(9), " ", math:log(0), " ", math:constant("PI", 4))',
      '2 1000000 3 -Infinity 3.14',
    ],
    ['math:random() < 1', 'true'],
    [
      'concat(count(set:difference(*, n)), count(set:intersection(*, n)), count(set:distinct(n)), set:has-same-node(n, t))',
      '332false',
    ],
    [
      'concat(count(set:leading(*, t)), count(set:trailing(*, t)), count(set:leading(n, t)), count(set:leading(n, none)))',
      '3203',
    ],
    [
      'concat(count(str:tokenize("a, b,,c", ", ")), name(str:tokenize("a b")), count(str:tokenize("abc", "")))',
      '3token3',
    ],
    ['str:split("a--b----c", "--")[3]', 'c'],
    ['str:concat(n)', '313'],
    [
      'concat(str:padding(5, "ab"), str:align("ab", "-----", "center"), str:align("abc", "--", "right"))',
      'ababa-ab--ab',
    ],
    [
      'concat(str:encode-uri("a é/", true()), str:encode-uri(" /", false()), str:decode-uri("%C3%A9+"))',
      'a%20%C3%A9%2F%20/é+',
    ],
    ['str:replace("a.b.c", ".", "$1")', 'a$1b$1c'],
    ['str:replace("1-3", n[position() < 3], d)', 'PT12H-P1D'],
  ],
  { xml, top },
);

itEvaluates(
  "has EXSLT's dates and times",
  [
    [
      'concat(date:year("2024-02-29"), date:year("2023-02-29"), date:leap-year("1900"), date:leap-year("2000"))',
      '2024NaNfalsetrue',
    ],
    [
      'concat(date:date("2024-02-29T10:00:00+02:00"), " ", date:time("2024-02-29T10:00:05.5Z"))',
      '2024-02-29+02:00 10:00:05.5Z',
    ],
    [
      'concat(date:month-name("--03--"), date:month-abbreviation("2024-09"), date:day-name("2024-02-29"), date:day-abbreviation("x"))',
      'MarchSepThursday',
    ],
    [
      'concat(date:day-in-week("2024-03-03"), " ", date:day-in-year("2024-12-31"), " ", date:day-of-week-in-month("2024-02-29"))',
      '1 366 5',
    ],
    [
      'concat(date:week-in-year("2021-01-03"), " ", date:week-in-year("2024-12-30"), " ", date:week-in-month("2024-09-02"))',
      '53 1 2',
    ],
    [
      'concat(date:hour-in-day("23:59:07"), date:minute-in-hour("23:59:07"), date:second-in-minute("23:59:07"))',
      '23597',
    ],
    [
      'concat(date:add("2024-01-31", "P1M"), " ", date:add("2024", "P1M"), " ", date:add("2024-01-31T23:00:00Z", "PT2H"))',
      '2024-02-29 2024-02 2024-02-01T01:00:00Z',
    ],
    [
      'concat(date:add-duration("P1DT12H", "PT13H"), date:add-duration("P1M", "-P1D"), " ", date:sum(d))',
      'P2DT1H P1DT12H',
    ],
    [
      'concat(date:difference("2024-01-01", "2024-03-01"), date:difference("2025-03", "2024-01-01"))',
      'P60D-P1Y2M',
    ],
    [
      'concat(date:duration(90061.5), " ", date:seconds("1970-01-02T01:00:00+01:00"), date:seconds("P1M"))',
      'P1DT1H1M1.5S 86400NaN',
    ],
    ['date:year() = substring(date:date-time(), 1, 4) and date:year() > 2024', 'true'],
    [
      `date:format-date("2024-02-09T15:04:05", "EEE, d MMMM yy 'at' h:mm a")`,
      'Fri, 9 February 24 at 3:04 PM',
      NOT_LIBXSLT,
    ],
  ],
  { xml },
);

itEvaluates(
  "has dyn:evaluate, func:function and Xalan's library",
  [
    ['dyn:evaluate(concat("n[$two]", "/@k"))', 'b'],
    ['dyn:evaluate("1000 * 1000")', '1000000'],
    ['dyn:evaluate("* = $two + 1 and n = $lazy and * != $two")', 'true'],
    [`dyn:evaluate("count(key('k', current()/n/@k)) + math:max(n) + my:twice(1)")`, '8'],
    ['count(dyn:evaluate("1 +") | dyn:evaluate(""))', '0'],
    [`count(dyn:evaluate("unparsed-text('a.xml')"))`, '0'],
    ['concat(my:twice(4), " ", my:twice(), " ", my:factorial(10))', '8 42 3628800'],
    ['concat(count(my:children()), my:bold())', '6bold!'],
    [
      'concat(function-available("exsl:node-set"), function-available("my:twice"), function-available("str:nope"))',
      'truetruefalse',
    ],
    [
      'concat(function-available("xalan:nodeset"), function-available("xalan:checkEnvironment"))',
      'truefalse',
      NOT_LIBXSLT,
    ],
    [
      'concat(element-available("xsl:if"), element-available("func:result"), element-available("redirect:write"))',
      'truetruefalse',
      NOT_LIBXSLT,
    ],
    [
      'concat(count(xalan:nodeset($tree)/i), xalan:evaluate("2 * 3"), xalan:tokenize("a:b", ":")[2])',
      '26b',
      NOT_LIBXSLT,
    ],
    [
      'concat(count(xalan:distinct(n)), count(xalan:difference(n, n[1])), count(xalan:intersection(n, n[1])))',
      '221',
      NOT_LIBXSLT,
    ],
    ['concat(xalan:hasSameNodes(n, n), xalan:hasSameNodes(n, n[1]))', 'truefalse', NOT_LIBXSLT],
  ],
  { xml, top },
);

const SCRIPT = `<xalan:component prefix="my" functions="all" elements="count"><xalan:script lang="javascript"><![CDATA[
  var total = 0;
  function count(context, element) { total += parseInt(element.getAttribute("by")); return context.getContextNode().getNodeName(); }
  function sum() { return total; }
  function identity(value) { return value; }
  function later(nodes) { return nodes.slice(1); }
  function firstText(nodes) { return nodes.item(0).getFirstChild().getNodeValue() + nodes.getLength(); }
  function newMap() { return new Map([["a", 1]]); }
  function newList() { return [1, "b"]; }
  function describe(value) { return value instanceof Map ? "map " + value.get("a") : value.join("+"); }
  function text(value) { return "" + value; }
  function nothing() {}
  function fail() { throw new Error("on purpose"); }
]]></xalan:script></xalan:component>`;

itEvaluates(
  "converts a script's results as Xalan does",
  [
    [
      'concat(exsl:object-type(my:identity(n)), exsl:object-type(my:identity("1")), exsl:object-type(my:identity(1)))',
      'node-setstringnumber',
    ],
    ['concat(exsl:object-type(my:identity(true())), exsl:object-type(my:newMap()))', 'booleanexternal'],
    [
      'concat(my:identity("1.0") = "1", my:identity(1000000), boolean(my:identity(false())))',
      'false1000000false',
    ],
    ['concat(count(my:later(n) | n), my:later(n)/@k, count(my:later(t)), count(my:nothing()))', '3b00'],
    [
      'concat(my:identity(n/@k)[2], name(my:identity(n/@k)/..), my:text(n/@k), my:text($tree), my:text(t/text()))',
      'bna12x',
    ],
    ['my:first-text(n)', '33'],
    [
      'concat(my:describe(my:identity(my:newMap())), " ", my:describe(my:newList()), " ", my:newList(), boolean(my:newMap()))',
      'map 1 1+b 1,btrue',
    ],
    [
      'concat(function-available("my:sum"), function-available("my:toString"), element-available("my:count"))',
      'truefalsetrue',
    ],
  ].map((row) => [...row, NOT_LIBXSLT]),
  { xml, top: top + SCRIPT },
);

it("runs a script's elements in order", async () => {
  const body = `<xsl:for-each select="//n"><my:count by="{.}"/>${valueOf('my:sum()')}</xsl:for-each>`;
  assert.equal((await transform(atRoot(body, SCRIPT + BARE), xml)).text, 'n3n4n7');
});

for (const [body, message, script = SCRIPT] of [
  [
    '<xsl:value-of xmlns:d="xalan://java.util.Date" select="d:new()"/>',
    /a\.xsl:\d+: .*function new in the namespace "xalan:\/\/java.util.Date" is a Java extension/,
  ],
  [
    valueOf('xalan:checkEnvironment()'),
    /function checkEnvironment in the namespace "http:\/\/xml.apache.org\/xalan" is not available/,
  ],
  ['<xalan:pipeDocument/>', /element pipeDocument .* is not available/],
  [valueOf('my:fail()'), /function fail failed: on purpose/],
  [
    valueOf('my:sum()'),
    /a\.xsl:3: The script cannot be loaded: SyntaxError/,
    SCRIPT.replace('function count', 'function 1count'),
  ],
]) {
  it(`names what is wrong: ${message}`, () => assert.rejects(transform(atRoot(body, script)), message));
}
