<!-- Numbers sections and notes. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/"><contents><xsl:apply-templates select="//section | //note"/></contents></xsl:template>
  <xsl:template match="section">
    <entry><xsl:number level="multiple" count="chapter | section" format="I.1 "/><xsl:value-of select="title"/></entry>
  </xsl:template>
  <xsl:template match="note"><note><xsl:number level="any" from="chapter" format="a"/></note></xsl:template>
</xsl:stylesheet>
