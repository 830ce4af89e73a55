<!-- Takes texts apart and changes their case. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <xsl:template match="/*"><list><xsl:apply-templates select="dvd"/></list></xsl:template>
  <xsl:template match="dvd">
    <film slug="{translate(normalize-space(title), concat($upper, ' '), concat($lower, '-'))}">
      <xsl:value-of select="concat(substring(director_firstname, 1, 1), '. ', translate(director_lastname, $lower, $upper))"/>
      <xsl:if test="contains(description, ' the ')">
        <xsl:value-of select="substring-before(substring-after(description, ' the '), ' ')"/>
      </xsl:if>
      <xsl:value-of select="string-length(description)"/>
    </film>
  </xsl:template>
</xsl:stylesheet>
