<!-- Finds what has come before. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/">
    <notes>
      <xsl:for-each select="//note[not(. = preceding::note)]">
        <note before="{count(preceding::para)}" after="{preceding::title[1]}"><xsl:value-of select="."/></note>
      </xsl:for-each>
    </notes>
  </xsl:template>
</xsl:stylesheet>
