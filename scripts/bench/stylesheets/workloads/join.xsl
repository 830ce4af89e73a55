<!-- Joins items to each other with no key. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/*">
    <list>
      <xsl:for-each select="dvd[position() mod 10 = 0]">
        <film peers="{count(../dvd[year > current()/year and studio != current()/studio])}"/>
      </xsl:for-each>
    </list>
  </xsl:template>
</xsl:stylesheet>
