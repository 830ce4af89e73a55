// Cases of fn:transform, each with the result that Saxon-HE 12 gives.
import { select, sheet3 } from './suite.js';

const INNER = sheet3(`<xsl:output omit-xml-declaration="yes"/><xsl:decimal-format decimal-separator="!"/>
  <xsl:param name="p" select="'none'"/><xsl:param name="my:p" select="'none'"/>
  <xsl:key name="k" match="b" use="@inner"/><xsl:variable name="global" select="name(*)"/>
  <xsl:template match="/"><out>${select('$p, $my:p, $global')}</out></xsl:template>
  <xsl:template match="." mode="my:m"><m>${select('.')}</m></xsl:template>
  <xsl:template name="xsl:initial-template">initial</xsl:template>
  <xsl:template name="global">${select('$global')}</xsl:template>
  <xsl:template name="raw"><xsl:sequence select="$p"/></xsl:template>
  <xsl:template name="key">${select("key('k', '1'), format-number(1.5, '0!0')")}</xsl:template>
  <xsl:key name="varying" match="b" use="@*[name() = $p]"/><xsl:template name="varying">${select("key('varying', '1')")}</xsl:template>
  <xsl:template name="given"><xsl:param name="a" as="xs:integer*"/>${select('$a')}<xsl:call-template name="deep"/></xsl:template>
  <xsl:template name="deep"><xsl:param name="t" tunnel="yes"/>;${select('$t')}</xsl:template>
  <xsl:template name="files"><main/><xsl:result-document href="one.txt" method="text"><one>1</one></xsl:result-document></xsl:template>
  <xsl:template name="only-files"><xsl:result-document href="one.xml"><one/></xsl:result-document></xsl:template>
  <xsl:template name="principal"><xsl:result-document><one/></xsl:result-document></xsl:template>
  <xsl:template name="fail">${select("error(xs:QName('my:e'), 'why')")}</xsl:template>
  <xsl:template name="nest"><xsl:sequence select="$p, if ($p gt 1) then transform(map { 'stylesheet-location': 'inner.xsl',
    'initial-template': xs:QName('nest'), 'stylesheet-params': map { xs:QName('p'): $p - 1 } })?output else ()"/></xsl:template>
  <xsl:function name="my:add" visibility="public"><xsl:param name="a"/><xsl:param name="b"/><xsl:sequence select="sum(($a, $b))"/></xsl:function>`);

const STRIP = sheet3(`<xsl:strip-space elements="*"/><xsl:param name="s" static="yes" required="yes"/>
  <xsl:template match="/">${select('count(//text()), $s, $s[2] instance of xs:date, $s[3] instance of xs:double')}</xsl:template>
  <xsl:template match="b">${select("preceding-sibling::*, ends-with(base-uri(), '/a.xml')")}</xsl:template>`);
const STATIC = `'static-params': map { xs:QName('s'): ('a"b', xs:date('2020-01-01'), 1e0, true()) }`;
const INCLUDING = sheet3('<xsl:import href="sub/inner.xsl"/>');

const call = (options) => `transform(map { 'stylesheet-location': 'sub/inner.xsl', ${options} })`;
const named = (name, more = "'cache': true()") => call(`'initial-template': xs:QName('${name}'), ${more}`);
const raw = (value) =>
  `${named('raw', `'delivery-format': 'raw', 'stylesheet-params': map { xs:QName('p'): ${value} }`)}?output`;
const BASE = "'base-output-uri': 'http://example.org/out/main.xml'";
const SERIALIZED = "'delivery-format': 'serialized'";
const listing = (results) =>
  `let $r := ${results} return sort(map:keys($r)) ! (., serialize($r(.), map { 'method': 'text' }))`;

const TABLE = {
  location: [`${call("'source-node': /")}?output/out`, 'none|none|a'],
  'an element as the source': [
    `${call("'source-node': b[1], 'initial-mode': xs:QName('my:m')")}?output/m`,
    'B',
  ],
  node: [
    "transform(map { 'stylesheet-node': doc('including.xsl'), 'source-node': / })?output",
    'none|none|a',
  ],
  text: [
    "transform(map { 'stylesheet-text': unparsed-text('including.xsl'), 'stylesheet-base-uri': resolve-uri('including.xsl'), 'source-node': / })?output",
    'none|none|a',
  ],
  parameters: [
    `${call("'source-node': /, 'stylesheet-params': map { xs:QName('p'): (1, 'x'), xs:QName('my:p'): b }")}?output`,
    '1|x|B|C|a',
  ],
  'typed parameters': [
    `${raw("(1, 1.5, 'a', xs:date('2020-01-01'), true())")} instance of xs:anyAtomicType+, ${raw(1)} instance of xs:integer, ${raw(1.5)} instance of xs:decimal, ${raw("'1'")} instance of xs:string, ${raw("xs:date('2020-01-01')")} instance of xs:date, ${raw('false()')}`,
    'true|true|true|true|true|false',
  ],
  'a node as a parameter': [`${raw('b[1]')} is b[1], ${raw('b/@inner')}/name()`, 'true|inner|inner'],
  'an empty parameter': [`count(${raw('()')}), count(${raw("''")})`, '0|1'],
  'a map as a parameter': [`${raw("map { 1: 'x' }")}(1)`, 'x'],
  'an array as a parameter': [`array:size(${raw('[1, (2, 3)]')})`, '2'],
  'template and tunnel parameters': [
    `${named('given', "'template-params': map { xs:QName('a'): (1, 2) }, 'tunnel-params': map { xs:QName('t'): 'T' }")}?output`,
    '1|2;T',
  ],
  'the default template': [`${call("'cache': true()")}?output`, 'initial'],
  'the global context item': [
    `${named('global', "'global-context-item': /")}?output, ${named('global', "'source-node': /")}?output`,
    'a|a',
  ],
  'a selection': [
    `${call("'initial-match-selection': (1, b[2]), 'initial-mode': xs:QName('my:m')")}?output/m`,
    '1|C',
  ],
  'a function': [
    `${call("'initial-function': xs:QName('my:add'), 'function-params': [(1, 2), 3], 'delivery-format': 'raw'")}?output`,
    '6',
  ],
  'a document': [`${call("'source-node': /")}?output instance of document-node(element(out))`, 'true'],
  serialized: [`${call(`'source-node': /, ${SERIALIZED}`)}?output`, '<out>none|none|a</out>'],
  'serialization parameters': [
    `${call(`'source-node': /, ${SERIALIZED}, 'serialization-params': map { 'method': 'text' }`)}?output`,
    'none|none|a',
  ],
  'a list in the serialization parameters': [
    `${call(`'source-node': /, ${SERIALIZED}, 'serialization-params': map { 'indent': false(), 'cdata-section-elements': (xs:QName('x'), xs:QName('out')) }`)}?output`,
    '<out><![CDATA[none|none|a]]></out>',
  ],
  'secondary results': [
    listing(named('files', BASE)),
    'http://example.org/out/main.xml||http://example.org/out/one.txt|1',
  ],
  'serialized secondary results': [
    `${named('files', `${BASE}, ${SERIALIZED}`)}('http://example.org/out/one.txt')`,
    '1',
  ],
  'raw secondary results': [
    `${named('files', `${BASE}, 'delivery-format': 'raw'`)}('http://example.org/out/one.txt')/name()`,
    'one',
  ],
  'only secondary results': [`${named('only-files', BASE)}?*/*/name()`, 'one'],
  'a result document with no href': [`${named('principal', BASE)}?*/*/name()`, 'one'],
  'post-process': [
    `${call("'source-node': /, 'post-process': function($key, $result) { name($result/*) }")}?output`,
    'out',
  ],
  nesting: [`${named('nest', "'stylesheet-params': map { xs:QName('p'): 3 }")}?output`, '321'],
  'keys and formats of the same name': [
    `key('k', '1'), ${named('key', "'source-node': /")}?output, key('k', '1'), format-number(1.5, '0.0')`,
    'C|B|1!5|C|1.5',
  ],
  'a key that depends on a parameter': [
    `for $p in ('inner', 'outer') return ${named('varying', "'source-node': /, 'stylesheet-params': map { xs:QName('p'): $p }")}?output`,
    'B|C',
  ],
  'an element with xsl:strip-space': [
    `transform(map { 'stylesheet-location': 'strip.xsl', ${STATIC}, 'source-node': b[2] })?output`,
    'B|true',
  ],
  'static parameters and xsl:strip-space': [
    `count(//text()), transform(map { 'stylesheet-location': 'strip.xsl', ${STATIC}, 'source-node': / })?output, count(/*/text()) + 2`,
    '5|2|a"b|2020-01-01|1|true|true|true|5',
  ],
  'an error': [`${named('fail')}?output`, 'error e'],
  'a missing stylesheet': [
    "transform(map { 'stylesheet-location': 'none.xsl', 'source-node': / })?output",
    'error FOXT0002',
  ],
  'after an arrow': ["(map { 'stylesheet-location': 'sub/inner.xsl' } => transform())?output", 'initial'],
  'as a function item': [
    "for-each(map { 'stylesheet-location': 'sub/inner.xsl' }, transform#1)?output",
    'initial',
  ],
};
const column = (read) => Object.fromEntries(Object.entries(TABLE).map(([name, row]) => [name, read(row)]));

export const INNER_TRANSFORMS = {
  xml: '<a> <b inner="1" outer="2">B</b> <b inner="2" outer="1">C</b> </a>',
  others: { 'sub/inner.xsl': INNER, 'strip.xsl': STRIP, 'including.xsl': INCLUDING },
  top: '<xsl:key name="k" match="b" use="@outer"/>',
  cases: column(([expression]) => select(expression)),
  expected: column(([, result]) => result),
};
