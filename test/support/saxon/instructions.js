// Cases of XSLT 2.0 and 3.0, for Saxon-HE to judge.
import { escape } from '../fixtures.js';
import { expressions, select } from './suite.js';

const BOOK = `<book xml:lang="en-GB" xmlns:n="urn:n">
  <ch n="1"><h>One</h><p k="a" v="10">apple</p><p k="b" v="9">Éclair</p><note/><p k="a" v="x">Banana</p></ch>
  <ch n="2" xml:base="sub/"><h>Two</h><p k="b a" v="-1">eagle</p><s><p k="c">Apple</p><note/></s><n:x n:y="1">zebra</n:x></ch>
  <pre xml:space="preserve"> <i> </i> </pre><keep> </keep><!--c--><?pi data?>
</book>`;

const each = (items, body) => `<xsl:for-each select="${items}">${body};</xsl:for-each>`;
const group = (how, items = '//p', first = '') =>
  `<xsl:for-each-group select="${items}" ${how}>${first}${select('position(), last(), current-group()')};</xsl:for-each-group>`;
const WORDS = "'b', 'A', 'é', 'a', 'Z', 'B', 'ä', 'f', 'a10', 'a9'";
const sort = (how, items = WORDS) => each(items, `<xsl:sort ${how}/>${select('.')}`);
const number = (how, items = '//p') => each(items, `<xsl:number ${how}/>`);

export const INSTRUCTIONS = {
  xml: BOOK,
  others: {
    'b.xsl': `<xsl:stylesheet version="2.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
      <xsl:template match="h" mode="next" priority="9">imported</xsl:template></xsl:stylesheet>`,
    'b.xml': '<b> <c/> </b>',
  },
  top: `<xsl:import href="b.xsl"/><xsl:strip-space elements="*"/><xsl:preserve-space elements="keep"/>
    <xsl:key name="k" match="p" use="tokenize(@k)"/><xsl:key name="two" match="p" use="@k, ../@n" composite="yes"/>
    <xsl:key name="int" match="ch" use="xs:integer(@n)"/><xsl:key name="attribute" match="@k" use="."/>
    <xsl:mode use-accumulators="#all"/><xsl:mode name="copy" on-no-match="shallow-copy"/>
    <xsl:mode name="skip" on-no-match="shallow-skip"/><xsl:mode name="fail" on-no-match="fail"/>
    <xsl:template match="p" mode="copy skip"><q/></xsl:template>
    <xsl:template match="h" mode="next" priority="2">2<xsl:next-match><xsl:with-param name="p" select="1"/></xsl:next-match></xsl:template>
    <xsl:template match="h" mode="next"><xsl:param name="p"/>${select('$p')}<xsl:apply-imports/></xsl:template>
    <xsl:template match="h" mode="tunnel"><xsl:param name="t" tunnel="yes"/><xsl:param name="u" select="'none'"/>${select('$t, $u')}</xsl:template>
    <xsl:template match=".[. instance of xs:integer]" mode="items">int</xsl:template>
    <xsl:template match="h | ch/p" mode="rank">union</xsl:template><xsl:template match="p" mode="rank">p</xsl:template>
    <xsl:template match="h" mode="rank">last</xsl:template><xsl:template match="*:x" mode="rank">x</xsl:template>
    <xsl:template match="*" mode="rank">*</xsl:template>
    <xsl:accumulator name="count" initial-value="0"><xsl:accumulator-rule match="p" select="$value + 1"/></xsl:accumulator>
    <xsl:accumulator name="depth" initial-value="0"><xsl:accumulator-rule match="*" select="$value + 1"/>
      <xsl:accumulator-rule match="*" phase="end" select="$value - 1"/></xsl:accumulator>
    <xsl:attribute-set name="set"><xsl:attribute name="a" select="name()"/><xsl:attribute name="b">set</xsl:attribute></xsl:attribute-set>
    <xsl:function name="my:factorial" as="xs:integer"><xsl:param name="n" as="xs:integer"/>
      <xsl:sequence select="if ($n le 1) then 1 else $n * my:factorial($n - 1)"/></xsl:function>
    <xsl:param name="static" static="yes" select="'name'"/>
    <xsl:namespace-alias stylesheet-prefix="o" result-prefix="r" xmlns:o="urn:o" xmlns:r="urn:r"/>`,
  cases: {
    'group-by': group('group-by="tokenize(@k)"'),
    'composite groups': group('group-by="@k, ../@n" composite="yes"'),
    'sorted groups': group(
      'group-by="@k"',
      '//p',
      '<xsl:sort select="current-grouping-key()" order="descending"/>',
    ),
    'groups by position': group('group-adjacent="(position() - 1) idiv 2"'),
    'group-starting-with': group('group-starting-with="h"', 'ch/*'),
    'group-ending-with': group('group-ending-with="p[not(position() = 1)]"', 'ch/*'),
    'default sort': sort(''),
    'sort by the default collation': `<a xsl:default-collation="http://www.w3.org/2013/collation/UCA?lang=en">${sort('')}</a>`,
    'sort nodes': sort('', '//p'),
    'sort dates': sort('select="xs:date(.)"', "'2020-01-01', '0999-01-01'"),
    'sort by language': sort('lang="en"'),
    'sort in Swedish': sort('lang="sv"'),
    'sort upper-first': sort('lang="en" case-order="upper-first"'),
    'sort lower-first': sort('case-order="lower-first"'),
    'sort by UCA': sort(
      'collation="http://www.w3.org/2013/collation/UCA?lang=de;numeric=yes"',
      "'a10', 'b', 'a9', 'B1'",
    ),
    'sort numbers': sort('select="@v" data-type="number"', '//p[@v]'),
    'sort with NaN':
      sort('select="number(.)"', "'3', 'x', '1', '', '10', '2'") +
      sort('select="@v/number()" order="descending"', '//p[@v]'),
    'sort numbers as text': sort('data-type="text"', '10, 9, 100'),
    'stable descending sort': sort('select="@k" order="descending"', '//p'),
    'sort by position': sort('select="position()" order="descending"'),
    'perform-sort':
      '<xsl:perform-sort select="3, 10, 2"><xsl:sort select=". mod 2"/><xsl:sort/></xsl:perform-sort>',
    number: number(''),
    'number any': number('level="any" from="ch" format="(a)"'),
    'number multiple': number('level="multiple" count="ch|s|p" format="I.1-a"'),
    'number of nothing': number('level="any" count="note" format="[1]"'),
    'number with a positional count': number('level="any" count="p[not(position() = 1)]"'),
    'number of a node': number('value="@n"', 'ch'),
    'number start-at': number('start-at="0" format="01"'),
    'number value': number('value="." grouping-separator="," grouping-size="3"', '0, 2.5, 1234567'),
    'number words': number('value="." format="Ww" ordinal="yes"', '1, 12'),
    'analyze-string': `<xsl:analyze-string select="'a1b22'" regex="(\\d)(\\d)?"><xsl:matching-substring>${select('position(), last(), regex-group(2)')}</xsl:matching-substring>
      <xsl:non-matching-substring>[${select('.')}]</xsl:non-matching-substring></xsl:analyze-string>`,
    'next-match': '<xsl:apply-templates select="//h" mode="next"/>',
    tunnel:
      '<xsl:apply-templates select="ch[1]" mode="tunnel"><xsl:with-param name="t" select="1" tunnel="yes"/><xsl:with-param name="u" select="2"/></xsl:apply-templates>',
    'shallow-copy': '<xsl:apply-templates select="." mode="copy"/>',
    'shallow-skip': '<xsl:apply-templates select="." mode="skip"/>',
    'on-no-match="fail"': '<xsl:apply-templates select="." mode="fail"/>',
    'atomic items': `<xsl:apply-templates select="1, 'a'" mode="items"/>`,
    priorities: '<xsl:apply-templates select="//*" mode="rank"/>',
    iterate: `<xsl:iterate select="1 to 5"><xsl:param name="sum" select="0"/><xsl:on-completion select="'end'"/>${select('$sum')}
      <xsl:choose><xsl:when test="$sum gt 4"><xsl:break select="'break'"/></xsl:when>
      <xsl:otherwise><xsl:next-iteration><xsl:with-param name="sum" select="$sum + ."/></xsl:next-iteration></xsl:otherwise></xsl:choose></xsl:iterate>`,
    merge: `<xsl:merge><xsl:merge-source name="a" select="1, 3, 10"><xsl:merge-key select="."/></xsl:merge-source>
      <xsl:merge-source name="b" select="2, 3"><xsl:merge-key select="."/></xsl:merge-source>
      <xsl:merge-action>${select("current-merge-key(), count(current-merge-group()), current-merge-group('b')")};</xsl:merge-action></xsl:merge>`,
    'try rolls back': `<xsl:try><a/>${select("error(xs:QName('my:e'), 'why', 7)")}<xsl:catch errors="err:*">no</xsl:catch>
      <xsl:catch errors="my:e">${select('$err:description, $err:value')}</xsl:catch></xsl:try>`,
    'catch by a wildcard': `<xsl:try>${select('xs:integer(name())')}<xsl:catch errors="my:* err:*">caught</xsl:catch></xsl:try>`,
    'message that terminates': '<xsl:message terminate="yes">stop</xsl:message>',
    'xsl:map': `<xsl:variable name="m" as="map(*)"><xsl:map><xsl:map-entry key="1" select="//h"/></xsl:map></xsl:variable>${select('$m?1')}`,
    'value templates': `<a b="{{{1 to 3}}}{()}" xsl:expand-text="yes">{//h} {{{'}'}}}<b xsl:expand-text="no">{1}</b></a>`,
    'space between items': `<a><xsl:sequence select="1, 2"/><xsl:sequence select="'', 3"/><xsl:text/><xsl:sequence select="4, [5, 6]"/></a>${select('//h/text()')}`,
    'where-populated':
      '<xsl:where-populated><a/><b>x</b></xsl:where-populated><c><xsl:on-non-empty>h</xsl:on-non-empty><xsl:sequence select="no"/><xsl:on-empty>none</xsl:on-empty></c>',
    'attribute sets':
      '<a b="own" xsl:use-attribute-sets="set"><xsl:attribute name="c" select="1, 2"/><xsl:attribute name="c">last</xsl:attribute></a>',
    namespaces: `<a xmlns="urn:d"><xsl:namespace name="z" select="'urn:z'"/><xsl:element name="b" namespace=""/><xsl:element name="y:c" namespace="urn:y"/>
      <xsl:copy-of select="//*:x"/><xsl:copy-of select="(//h)[1]" copy-namespaces="no"/></a>`,
    'namespace-alias': '<o:a xmlns:o="urn:o"/>',
    'xpath-default-namespace': '<xsl:value-of select="//x" xpath-default-namespace="urn:n"/>',
    'comments and instructions': `<xsl:comment select="'a--b-'"/><xsl:processing-instruction name="p" select="' a?>'"/>`,
    'static values': `<xsl:value-of _select="{$static}()"/><a xsl:use-when="$static = 'no'"/>`,
    'typed variables': `<xsl:variable name="v" as="xs:double" select="ch[1]/@n"/><xsl:variable name="e" as="element()*"><a/><b/></xsl:variable>${select('$v instance of xs:double, count($e/..), count($e/following-sibling::*)')}`,
    ...expressions`
      key('k', ('c', 'a')), key('k', 'a', ch[2]), key('two', ('a', '1')), key('int', 2.0)/h, count(key('int', '2')), key('attribute', 'a')/..
      //note/(accumulator-before('count'), accumulator-before('depth')), ch/accumulator-after('count')
      key('k', ('a', 'b', 'a')), key('k', //p/@k)[1], key('k', ('c', 'b'), ch[2]), count(key('k', ())), //p[key('k', (@k, 'c'))[1] is .]
      my:factorial(15)
      count(//text()), count(pre//text()), count(keep/text()), count(doc('b.xml')//text()), doc('b.xml') is doc('b.xml'), doc-available('no.xml')
      (//p)[last()]/(ancestor::*[1]/name(), data((preceding::p[2], (preceding::p)[2])), path()), //p[1], (//p except //s/p)[last()]
      innermost(//ch | //s)/name(), outermost(//ch | //s)/name(), has-children(), lang('en'), //*:x/(node-name(), @*/name(), sort(in-scope-prefixes(.)))
      ends-with(base-uri((//h)[2]), '/sub/'), ends-with(document-uri(/), 'a.xml'), ends-with(static-base-uri(), 'a.xsl'), count(namespace::*)
      snapshot((//h)[2])/ancestor::*/name(), count(copy-of(ch[1])/..), processing-instruction(pi), comment(), sum(ch/@n), max(ch/@n)
      count(document('')/*), count(document(('b.xml', 'b.xml')))
      system-property('xsl:version'), function-available('tokenize'), function-available('my:factorial', 2), element-available('xsl:iterate'), type-available('xs:date')
    `,
  },
};

const PATTERN_LIST = String.raw`
  p[1]
  p[last()]
  p[position() > 1]
  p[not(position() = 1)]
  p[position() = (1, 3)]
  p[position() = 1 or position() = last()]
  p[position() mod 2 = 0]
  p[last() - 1]
  p[position() != last()]
  p[position() = last() - 1]
  p[last() > 1]
  p[last() = 1]
  p[@k][last()]
  ch/*[last()][self::p]
  p[following-sibling::*[1][self::note]]
  p[@k = 'a'][2]
  p[2][@k = 'b']
  p[@k = 'a'][not(position() = 1)]
  p[@k = 'a' and position() > 1]
  p[position() > 1][1]
  p[if (position() = 2) then true() else false()]
  p[fn:not(fn:position() = 1)]
  p[xs:integer(../@n)]
  p[count(../h) + 1]
  p[../p[position() = 3]]
  p[@k = 'position()']
  ch[not(position() = 1)]//p
  ch[2]/*[not(position() = last())]
  text()[not(position() = 2)]
  ch/descendant::p[2]
  p except p[1]
  $nodes
  key('k', 'a')
  key('k', 'a')[2]
  key('k', 'a')[not(position() = 1)]
  p[@k = current()/following-sibling::p/@k]
  ch[h = 'One']/p[. is current()]
  element(h)
  attribute(v)
  *:x | Q{urn:n}*/@*
  /book/ch
  self::h
  document-node(element(book))
  processing-instruction('pi') | comment()
  .[self::h]`.match(/\S.*/g);

export const PATTERNS = {
  xml: BOOK,
  top: `<xsl:variable name="nodes" select="//h"/><xsl:key name="k" match="p" use="@k"/>
    ${PATTERN_LIST.map(
      (
        pattern,
        n,
      ) => `<xsl:template match="${escape(pattern)}" mode="m${n}">${select('path()')};</xsl:template>
        <xsl:mode name="m${n}" on-no-match="deep-skip"/><xsl:template match="/" mode="m${n}" priority="-9"/>`,
    ).join('')}`,
  cases: Object.fromEntries(
    PATTERN_LIST.map((pattern, n) => [
      pattern,
      `<xsl:apply-templates select="/, //node(), //@*" mode="m${n}"/>`,
    ]),
  ),
};

export const COMPATIBILITY = {
  version: '1.0',
  xml: BOOK,
  top: '<xsl:decimal-format NaN=""/>',
  cases: {
    'first item': '<a b="{//p}"><xsl:value-of select="//p"/></a>',
    'sort by the first item': sort('select="p/@v"', 'ch'),
    'number of a text': number('value="@v"', '//p[@v > 0]'),
    ...expressions`
      '1' + 1, //p/@v + 1, no + 1, 1 div 0, 1 div 3, 0.1 + 0.2, -'a', 1000 * 1000
      '10' > '9', 1 = '1.0', true() = 'a', no = false(), //p/@v > 9
      substring(//p, '2'), string-length(12), concat(//p, 1), name(//p), round('1.5'), contains(//p, 'a')
      format-number(//p/@v, '0.0'), format-number('x', '0'), format-number(no, '0'), format-number('3', '0.0')
      generate-id(//p) = generate-id((//p)[1]), generate-id(no), count(id(//p))
    `,
  },
};
