<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" exclude-result-prefixes="site">
  <xsl:import href="shared/catalog.xsl"/>

  <xsl:variable name="title" select="site:say('Books')"/>
  <xsl:variable name="items" select="//book"/>
  <xsl:variable name="fields">
    <fields key="ISBN" title="title" year="year" price="price" text="description" image="graphics"/>
  </xsl:variable>

  <xsl:template match="book" mode="byline">
    <xsl:value-of select="concat(author_firstname, ' ', author_lastname)"/>
  </xsl:template>

  <xsl:template match="book" mode="facts">
    <fact label="Genre"><xsl:value-of select="genre"/></fact>
    <fact label="First published"><xsl:value-of select="year"/></fact>
    <fact label="Number"><xsl:value-of select="ISBN"/></fact>
  </xsl:template>
</xsl:stylesheet>
