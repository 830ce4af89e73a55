// Cases in which SaxonJS gives another result than Saxon-HE, and Trifold leaves it so.
import { expressions, select } from './suite.js';

const PRIMARY = 'http://www.w3.org/2013/collation/UCA?strength=primary';

export const KNOWN_DIFFERENCES = {
  cases: {
    'groups by a collation': `<xsl:for-each-group select="'a', 'A'" group-by="." collation="${PRIMARY}">${select('.')}</xsl:for-each-group>`,
    'spaces in a sort by language': `<xsl:perform-sort select="'a c', 'ab'"><xsl:sort lang="en"/></xsl:perform-sort>`,
    'a computed key with NaN': `<xsl:perform-sort select="'3', 'x', '1', '2'"><xsl:sort select="number(.) * 2"/></xsl:perform-sort>`,
    ...expressions`
      1 div 3
      xs:float('1234.56')
      math:log10(1000)
      format-integer(21, 'w;o')
      format-integer(5000, 'I')
      format-integer(3, 'א')
      format-date(xs:date('2024-03-03'), '[F]')
      format-date(xs:date('2024-12-30'), '[W]')
      xs:decimal(1.1e0)
      ('370400440532013000131489' cast as xs:integer) mod 97
      format-time(xs:time('09:00:00'), '[P]')
      format-dateTime(xs:dateTime('2024-03-03T09:00:00Z'), '[H]', 'en', (), 'Europe/Berlin')
      xs:time('00:00:00.123456')
      distinct-values(('a', 'A'), 'http://www.w3.org/2013/collation/UCA?strength=primary')
      matches('a', '\p{Lu}', 'i')
      resolve-uri('//h/x', 'http://example.org/')
      resolve-uri('é', 'http://example.org/')
      deep-equal(parse-xml('<a><!--c--></a>'), parse-xml('<a/>'))
      serialize(1e6, map { 'method': 'json' })
    `,
  },
};
