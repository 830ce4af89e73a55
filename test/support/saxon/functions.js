// Cases of XPath 3.1, for Saxon-HE to judge.
import { expressions } from './suite.js';

export const NUMBERS = {
  top: `<xsl:decimal-format name="de" decimal-separator="," grouping-separator="." NaN="" infinity=""/>
    <xsl:decimal-format name="my:f" decimal-separator="!"/><xsl:decimal-format name="odd" minus-sign="−" NaN="n/a" zero-digit="٠" percent="٪"/>`,
  cases: expressions`
    0.1 + 0.2, 1.10 * 3, 19.99 * 100, 0.3 - 0.1, 10 mod 3.3, -7 idiv 2, -7 mod 2
    1 div 8, 10 div 4, 1 div 0e0, -1 div 0e0, 0 div 0e0, -0e0
    xs:decimal('12345678901234567890.123') + 1
    9007199254740993
    xs:integer('12345678901234567890')
    xs:integer('370400440532013000131489') mod 97
    xs:decimal('370400440532013000131489') mod 97
    4294967296 * 4294967297
    2147483647 + 1, 4294967296 * 1024, 9007199254740991 idiv 10, 5000000000 idiv 2
    1e6, 1e-7, 123456789e0, 1e21, 0.000001e0, 999999.5e0, 1.5e300
    round(2 div 3, 10), xs:decimal('0.00000001'), xs:decimal(1e21)
    round(2.5), round(-2.5), round(1.005, 2), round(1234, -2), round(-0.2e0), round(2.675e0, 2), round(1.005e0, 2)
    round-half-to-even(2.5), round-half-to-even(0.125, 2), round-half-to-even(35612.25, -2), round-half-to-even(2.675e0, 2)
    floor(-1.5), ceiling(-1.5), abs(-1.50), xs:integer(-1.9), xs:integer('+007')
    sum((0.1, 0.2, 0.3)), sum(()), avg((1, 2, 4.5)), max((1, 2.5)), min(('b', 'a')), max((1, number('x')))
    number(''), number(' 12 '), number('0x10'), number('1e3'), number('Infinity'), number('INF'), number('1,5'), number('+1'), number('1.')
    ('1.5', '1e3', '', ' 1 ', '.5', '1 2') ! (. castable as xs:decimal, . castable as xs:integer)
    math:pow(2, 10), math:sqrt(2), math:pi(), math:exp10(2)
    format-number(1234567.891, '#,##0.00'), format-number(-0.5, '0.00;(0.00)'), format-number(0.256, '0.0%'), format-number(0.5, '#.##')
    format-number(1234.5, '#.##0,00', 'de'), format-number(number('x'), '0', 'de'), format-number((), '0', 'de'), format-number(-1 div 0e0, '0', 'de')
    format-number(-12, '٠٠٠', 'odd'), format-number(number('x'), '٠', 'odd'), format-number(number('x'), '0')
    format-number(2.5, '0'), format-number(0.125, '0.00'), format-number(1.005e0, '0.00'), format-number(2.675e0, '0.00'), format-number(1.015e0, '0.00')
    format-number(-0.001, '0.00'), format-number(0, '#'), format-number(0, '#.##'), format-number(-0e0, '0')
    format-number(12345678, '#,##,##0'), format-number(1234.5678, '0.00e0'), format-number(5, '000'), format-number(5, '€ 0.00 net')
    format-number(1e21, '#,##0'), format-number(1e-7, '0.00000000'), format-number(12345678901234567.89, '0.00')
    (9.999, 0.999, 19.995, 1.096, 99.999e0, 0.1e0 + 0.2e0 - 0.3e0, 0, 1200, xs:untypedAtomic('1.5')) ! format-number(., '0.00')
    for $p in ('#', '#.#', '.#', '.00', '#.00', '0.', '000,000', '####,##', '9,999.99', '0 eels') return (0, 0.25, 10, 1234567.891) ! format-number(., $p)
    for $p in ('0.0e0', '00.00e00', '#.00e0', '.00e0', '#e0') return (0.00123, 12345) ! format-number(., $p)
    format-number(1.5, '0!0', 'my:f'), 1.5 => format-number('0,0', 'de')
    format-number(0.07e0, '0.##%'), format-number(999.999, '#,##0.00'), format-number(0.0123, '0‰')
    ('1', '001', 'a', 'A', 'i', 'I', '#,##0', '١') ! format-integer(1234, .)
    ('w', 'W', 'Ww') ! format-integer(1234, .)
    (1, 2, 3, 11, 12, 21, 112) ! format-integer(., '1;o')
    (1, 12, 20, 100) ! format-integer(., 'w;o')
    format-integer(0, 'a'), format-integer(-5, '01'), format-integer(0, 'I'), format-integer(0, 'w')
    ('α', 'Α', '①') ! format-integer(3, .)
    format-integer(3, 'w', 'de')
  `,
};

export const DATES = {
  top: `<xsl:variable name="d" select="xs:date('2024-03-03')"/>
    <xsl:variable name="t" select="xs:dateTime('2021-01-02T00:05:09.25+05:30')"/>`,
  cases: expressions`
    ('[Y]-[M01]-[D01]', '[D1o] [MNn] [Y]', '[FNn], [MNn,*-3] [D]', '[Y01]', '[Y,2-2]', '[MI] [YI]', '[[[d]]]') ! format-date($d, .)
    ('[F1]', '[FN,3-3]', '[Mn]', '[W]', '[MNn,3-3]', '[D,2]', '[Y0001][M01][D01]') ! format-date($d, .)
    ('[Dwo]', '[DWw]', '[YWw]') ! format-date($d, .)
    format-date($d, '[w]'), format-dateTime($t, '[W]')
    format-date($d, '[D] [MNn] [Y]', 'en', (), ()), format-date($d, '[MNn]', 'en-GB', (), ())
    format-date($d, '[D] [MNn] [Y]', 'de', (), ())
    format-date($d, '[D].[M].[Y]', 'de', (), ())
    ('[H01]:[m01]:[s01]', '[h]:[m] [PN,*-2]', '[f001]', '[f1]', '[Z]', '[z]', '[Z0000]', '[Z0]') ! format-dateTime($t, .)
    format-time(xs:time('12:00:00Z'), '[h] [Z] [Z01:01t]'), format-date($d, '[D][Z]')
    format-date(xs:date('0079-08-24'), '[Y] [Y0001] [FNn]'), xs:date('0079-08-24') + xs:dayTimeDuration('P1D')
    xs:date('-0044-03-15'), year-from-date(xs:date('-0044-03-15')), xs:date('1500-03-01') - xs:date('1500-02-01')
    xs:date('2024-01-31') + xs:yearMonthDuration('P1M'), xs:date('2024-02-29') - xs:yearMonthDuration('P1Y'), $d - xs:date('2023-12-25')
    $t + xs:dayTimeDuration('PT36H'), adjust-dateTime-to-timezone($t, xs:dayTimeDuration('PT0S')), adjust-dateTime-to-timezone($t, ())
    xs:dateTime('2020-12-31T24:00:00'), xs:time('23:00:00') + xs:dayTimeDuration('PT2H'), dateTime($d, xs:time('01:02:03Z'))
    xs:dateTime('1970-01-01T00:00:00Z') + 1700000000123 * xs:dayTimeDuration('PT0.001S')
    xs:duration('P14M40DT25H'), xs:dayTimeDuration('PT90M') div xs:dayTimeDuration('PT1H'), xs:yearMonthDuration('P1Y') * 1.5, xs:dayTimeDuration('-PT0.5S')
    sum(('PT1H', 'PT45M') ! xs:dayTimeDuration(.)), days-from-duration(xs:duration('PT50H')), seconds-from-dateTime($t), timezone-from-dateTime($t)
    ('2023-02-29', '2024-02-29', '2024-2-1', '2024-13-01', '2024-04-31', '1900-02-29', ' 2024-01-01 ') ! (. castable as xs:date)
    xs:gYear($d), xs:gYearMonth($d), xs:gMonthDay($d), xs:date($t), max(($d, xs:date('2025-01-01'))), $t lt xs:dateTime('2021-01-01T20:00:00Z')
    parse-ietf-date('Wed, 06 Jun 1994 07:29:35 GMT'), parse-ietf-date('6 Jun 2020 07:29 -0500')
  `,
};

export const STRINGS = {
  top: `<xsl:variable name="uca" select="'http://www.w3.org/2013/collation/UCA?lang=en'"/>`,
  cases: expressions`
    string-length('a𝒳b'), substring('a𝒳b', 2, 1), translate('a𝒳b', '𝒳b', 'x'), string-to-codepoints('𝒳'), substring('12345', 1.5, 2.6), substring('12345', 0, 3)
    upper-case('straße'), lower-case('İΟΔΟΣ'), normalize-space(codepoints-to-string((32, 160, 97, 9, 10, 98, 8195))), translate('abca', 'aa-', 'xy')
    string-to-codepoints(normalize-unicode('é', 'NFD')), normalize-unicode('ﬁ', 'NFKC')
    compare('a', 'B'), compare('𝒳', 'ﬁ'), 'a' lt 'B', codepoint-equal('a', 'a'), contains-token(' a  b ', 'b')
    compare('a', 'B', $uca), compare('é', 'E', $uca || ';strength=primary'), compare('é', 'e', $uca || ';strength=secondary'), compare('a10', 'a9', $uca || ';numeric=yes')
    contains('Café', 'CAFE', $uca || ';strength=primary')
    starts-with('ABC', 'ab', 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive')
    tokenize(' a  b '), tokenize(',a,,b,', ','), count(tokenize('', ',')), tokenize('a1b22c', '(\d)+')
    replace('abc', '(a)(x)?', '[$1$2$0]'), replace('a.b', '.', '$', 'q'), replace('a', 'a', '\$\\'), replace('ab', '(a)', '$10'), replace('abc', 'b', '$2')
    replace('é1_ -٣', '\w', 'w'), replace('é1٣', '\d', 'd'), replace(codepoints-to-string((160, 32)), '\s', 's'), replace('a:1-', '\i\c*', 'n')
    replace('abcde', '[a-e-[bd]]', '-'), replace('aÉα', '\p{Lu}|\p{IsGreek}', '-'), replace('a𝒳', '.', '-'), replace('é-a', '[^\w]', '_'), replace('é a', '\P{IsBasicLatin}', '?')
    matches('É', 'é', 'i'), matches('ab', 'a b', 'x'), matches('abab', '^(ab)\1$'), replace('aaa', 'a+?', 'b'), replace('ab', '(?:a)(b)', '$1')
    let $s := codepoints-to-string((97, 10, 98, 10)) return (matches($s, 'a.b'), matches($s, 'a.b', 's'), matches($s, 'b$'), replace($s, '^(.)', '>$1', 'm'))
    matches('-', '[a\-z]'), matches('/', '[+-9]'), matches('^', '[\^]')
    replace('a', 'x*', '-')
    analyze-string('a1b', '(\d)')/*/concat(local-name(), ., */@nr)
    encode-for-uri('a b/é!*()~'), iri-to-uri('a b/é%20[]'), escape-html-uri('a b/é')
    ('../c', '#f', '') ! resolve-uri(., 'http://example.org/a/b?z')
    substring-before('abc', ''), substring-after('abc', ''), string-join(1 to 3), concat(1.0, true(), ()), 'a' || 1e0
    xs:hexBinary(xs:base64Binary('aGk=')), xs:base64Binary(xs:hexBinary('ff00')), xs:boolean('0'), xs:token(' a  b '), '1a' castable as xs:NCName
    distinct-values((1, 1.0, 1e0, '1', xs:untypedAtomic('1'), number('x'), number('y'))), index-of((1, 2, 1), 1)
    subsequence(1 to 5, 1.5, 2), insert-before(1 to 2, 9, 0), remove(1 to 3, 2), reverse(1 to 3), head(1 to 3), tail(1 to 3), (1 to 5)[2.5], (1 to 5)[last() - 1]
    sort((3, 1, 2)), sort(('b', 'A', 'a', 'é')), sort(('b', 'A', 'é', 'f'), $uca)
    deep-equal(parse-xml('<a x="1" y="2">t</a>'), parse-xml('<a y="2" x="1">t</a>')), deep-equal((1, 'a'), (1.0, 'a')), deep-equal(map { 1: [2] }, map { 1: [2] })
    let $m := map:merge((map { 'a': 1 }, map { 'a': 2, 'b': 3 })) return ($m?a, map:size($m), map:put($m, 'a', 5)?a, $m?a, map:keys(map:remove($m, 'a')))
    map:merge((map { 'a': 1 }, map { 'a': 2 }), map { 'duplicates': 'combine' })?a, map { 1: 'n', '1': 's' }(1.0), map:find([map { 'a': 1 }], 'a')?*, map:contains(map { }, 'constructor')
    let $a := [1, (2, 3), []] return (array:size($a), $a?2, array:flatten($a), array:size(array { 1 to 4 }), array:reverse([1, 2])?*, array:subarray([1, 2, 3], 2)?*, array:join(([1], [2]))?*, array:put([1], 1, 2)?1)
    [1](2)
    let $j := parse-json('{"a":[1,2.50,null,true,"\u00e9\n"],"b":1e30,"a":0}') return ($j?a?*, $j?b, array:size($j?a))
    serialize(json-to-xml('{"a":[1.50,null,true],"b":"<"}'))
    xml-to-json(json-to-xml('{"a":[1.50,null,1000000,12345678901],"b":"a/\"\t"}'))
    serialize([1, 1.5, 'a/é"', true(), (), map { 'k': 1e2 }], map { 'method': 'json' })
    serialize(parse-xml('<a b="&lt;">&gt;&amp;<c/></a>'))
    serialize(parse-xml('<a><c/></a>'), map { 'method': 'xml', 'omit-xml-declaration': true() })
    serialize(parse-xml('<p><br/><a href="é"/><script>&lt;</script></p>'), map { 'method': 'html', 'indent': false() })
    serialize(parse-xml('<a>x<b>y</b></a>'), map { 'method': 'text' }), parse-xml-fragment('a<b/>c')/node()/name()
    parse-xml('<a>')
    parse-xml('<a><b></a>')
    parse-xml('<a>x<![CDATA[y]]>z</a>')/a/count(text())
    parse-xml('<?xml version="1.0"?> <a/>')/count(node())
    (some $x in 1 to 3, $y in 2 satisfies $x = $y), (every $x in () satisfies false()), (1, 2) != (1, 2), 'a' => upper-case(), 1 instance of xs:decimal, 1.0 instance of xs:integer
  `,
};
