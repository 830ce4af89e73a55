<!-- Sorts by two numbers and a text. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/*">
    <list>
      <xsl:for-each select="dvd">
        <xsl:sort select="year" data-type="number" order="descending"/>
        <xsl:sort select="director_lastname"/>
        <xsl:sort select="ISBN" data-type="number"/>
        <film n="{position()}" year="{year}"><xsl:value-of select="title"/></film>
      </xsl:for-each>
    </list>
  </xsl:template>
</xsl:stylesheet>
