<!-- Splits each text into words by recursion. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/*">
    <list><xsl:for-each select="dvd/description"><xsl:call-template name="words"/></xsl:for-each></list>
  </xsl:template>
  <xsl:template name="words">
    <xsl:param name="text" select="concat(., ' ')"/>
    <xsl:if test="$text">
      <w><xsl:value-of select="substring-before($text, ' ')"/></w>
      <xsl:call-template name="words"><xsl:with-param name="text" select="substring-after($text, ' ')"/></xsl:call-template>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
