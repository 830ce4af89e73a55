// Cases of the functions that Trifold swaps, in every place where a call can stand.
import { expressions, select } from './suite.js';

const matching = (pattern, mode) => `<xsl:mode name="${mode}" on-no-match="shallow-skip"/>
  <xsl:template match="${pattern}" mode="${mode}">${select('name()')};</xsl:template>`;
const analyze = (regex) =>
  `<xsl:analyze-string select="$text" regex="${regex}"><xsl:matching-substring>[${select('.')}]</xsl:matching-substring></xsl:analyze-string>`;

export const SWAPS = {
  xml: `<!DOCTYPE a [<!ATTLIST b code ID #IMPLIED>]><a><b code="x">B<e/></b><c id="y">C</c><d xml:id="z">D</d><id>I</id></a>`,
  others: {
    'b.xml': `<!DOCTYPE r [<!ATTLIST s n ID #IMPLIED><!ENTITY e "E">]>\n<r><s n='x'>&e;</s></r>`,
    'b.data': '<!DOCTYPE r [<!ENTITY e "E">]><r>&e;</r>',
    'b.json': '{"a": "<"}',
  },
  top: `<xsl:decimal-format NaN=""/><xsl:variable name="id" select="'x'"/><xsl:variable name="nan" select="number('x')"/>
    <xsl:variable name="text" select="'a&#160;b c𝒳'"/><xsl:variable name="regex" select="'\\S+'"/>
    <xsl:variable name="static" static="yes" select="tokenize('a b', '\\s'), matches('a', 'a' || '')"/>
    <xsl:key name="generated" match="*" use="generate-id()"/>
    <xsl:function name="my:id"><xsl:param name="a"/><xsl:sequence select="'mine'"/></xsl:function>
    ${matching("id('x z')", 'start')}${matching('id($id)/e | c', 'path')}${matching("*[. is id('x')]", 'predicate')}
    ${matching("key('generated', $id) | b[generate-id() = generate-id(key('generated', (generate-id(), 'x')))]", 'key')}`,
  cases: {
    'attribute value templates': `<a b="it's {id('x')} {{id('x')}} id('x') {{{id('z')}}}" c="{'}', map { 1: id('x') }?1}" select="id('x')" match="a[last() - 1]"/>`,
    'text value templates': `<a xsl:expand-text="yes">it's {id('x')} {{id('x')}} <b xsl:expand-text="no">{id('x')}</b><xsl:text>{id('z')}</xsl:text></a>`,
    'literal text': `id('x') {id('x')}`,
    'a template in an instruction': `<xsl:element name="{id('x')}"/>`,
    'analyze-string': ['\\S+', '\\s{{1}}', '{$regex}'].map(analyze).join(';'),
    ...Object.fromEntries(
      ['start', 'path', 'predicate', 'key'].map((mode) => [
        `pattern: ${mode}`,
        `<xsl:apply-templates mode="${mode}"/>`,
      ]),
    ),
    ...expressions`
      id('z x'), id(('x', 'x')), count(id('y')), element-with-id('x'), id('x', doc('b.xml')), doc('b.xml')/id('x'), id(id('x')/@code)
      fn:id('x'), Q{http://www.w3.org/2005/xpath-functions}id('x'), my:id('x'), id ('x'), id(: ) :)('x')
      'x' => id(), 'x' => id(doc('b.xml')) => string(), $nan => format-number('0') => string-length(), 'b.xml' => unparsed-text() => string-length()
      'id("x")', "it's id('x')", 'a''id(1)', (: it's id('x') :) id('x'), (: a (: b :) it's :) id('z'), 'end'
      $id, id, id($id), c/@id, map { 'id': 1 }?id, map { 'id': map { 1: 2 } }?id(1), let $id := map { 1: 3 } return $id(1)
      generate-id() = generate-id(.), generate-id(b) = generate-id(c), generate-id(()), generate-id(b) castable as xs:NCName, b/generate-id() = (b => generate-id())
      key('generated', generate-id(c)), count(distinct-values((/, doc('b.xml'), parse-xml('<a/>'), //node(), //@*) ! generate-id()))
      unparsed-text('b.xml'), unparsed-text-lines('b.xml', 'utf-8')[2], doc('b.data'), json-doc('b.json')?a, count(unparsed-text(()))
      unparsed-text-available('b.xml'), unparsed-text-available('none.txt'), unparsed-text-available(())
      ('\s', '\S', '[\s]', '[^\s]', '[\S]', '[\s\S]', '[\s-]', '\\s', '[\S-[a]]') ! replace($text, ., '_')
      tokenize($text, '\s+'), $text => tokenize('\s'), replace($text, ' \s ', '_', 'x'), replace('\s', '\s', '_', 'q'), matches($text, '^\S+ c'), analyze-string($text, '\s')/*
      $static
    `,
  },
};

/** Saxon-HE 9.9 has no function items, so these cases have the results of Saxon-HE 12. */
const WITH_ITEMS = {
  "id#1('x'), id#2('x', doc('b.xml')), fn:id #1 ('z'), id(?)('x'), id(?, .)('x'), id('x', ?)(/)":
    'B|E|D|B|B|B',
  'generate-id#1(b) = generate-id(b), generate-id#0() = generate-id(), function-arity(generate-id#1)':
    'true|true|1',
  "for-each(($nan, 2.5), format-number(?, '0')), format-number#2(9.999, '0.00')": '|2|10.00',
  "for-each($text, tokenize(?, '\\s')), count(tokenize#2($text, '\\s')), replace(?, id, '-')('aIb')":
    'a\xa0b|c𝒳|2|a-b',
  "starts-with(unparsed-text#1('b.xml'), '<!DOCTYPE'), key('generated', ?)(generate-id(c))": 'true|C',
};

export const FUNCTION_ITEMS = {
  ...SWAPS,

  cases: Object.fromEntries(Object.keys(WITH_ITEMS).map((expression) => [expression, select(expression)])),
  expected: WITH_ITEMS,
};
