<!-- Groups by a key, as Muench does. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:key name="studio" match="dvd" use="studio"/>
  <xsl:template match="/*">
    <studios>
      <xsl:for-each select="dvd[generate-id() = generate-id(key('studio', studio)[1])]">
        <studio name="{studio}" films="{count(key('studio', studio))}">
          <xsl:for-each select="key('studio', studio)"><film><xsl:value-of select="title"/></film></xsl:for-each>
        </studio>
      </xsl:for-each>
    </studios>
  </xsl:template>
</xsl:stylesheet>
