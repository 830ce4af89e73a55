<!-- Writes a report with indentation. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8" indent="yes"/>
  <xsl:template match="/*"><films><xsl:apply-templates select="dvd"/></films></xsl:template>
  <xsl:template match="dvd">
    <film id="{ISBN}">
      <xsl:copy-of select="title | year"/>
      <director>
        <given><xsl:value-of select="director_firstname"/></given>
        <family><xsl:value-of select="director_lastname"/></family>
      </director>
    </film>
  </xsl:template>
</xsl:stylesheet>
