<!-- Counts 900 levels down, and builds its result on the way back. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/"><sum><xsl:call-template name="down"/></sum></xsl:template>
  <xsl:template name="down">
    <xsl:param name="n" select="900"/>
    <xsl:choose>
      <xsl:when test="$n = 0">0</xsl:when>
      <xsl:otherwise>
        <xsl:variable name="rest">
          <xsl:call-template name="down"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>
        </xsl:variable>
        <xsl:value-of select="$rest + $n"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
