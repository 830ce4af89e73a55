<!-- Sorts by a text that is different for each item. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/*">
    <list>
      <xsl:for-each select="dvd">
        <xsl:sort select="concat(director_lastname, ISBN * 7919 mod 1009)"/>
        <film><xsl:value-of select="title"/></film>
      </xsl:for-each>
    </list>
  </xsl:template>
</xsl:stylesheet>
