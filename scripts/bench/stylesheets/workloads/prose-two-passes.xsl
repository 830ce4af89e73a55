<!-- Builds a tree in a variable, and transforms that. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:key name="section" match="section" use="@id"/>
  <xsl:template match="/" xmlns:exsl="http://exslt.org/common">
    <xsl:variable name="links">
      <xsl:for-each select="//link">
        <link from="{ancestor::section/@id}"><xsl:copy-of select="key('section', @to)/title"/></link>
      </xsl:for-each>
    </xsl:variable>
    <xsl:element name="links"><xsl:apply-templates select="exsl:node-set($links)/link"/></xsl:element>
  </xsl:template>
  <xsl:template match="link">
    <xsl:element name="{@from}">
      <xsl:attribute name="to"><xsl:value-of select="title"/></xsl:attribute>
    </xsl:element>
  </xsl:template>
</xsl:stylesheet>
