<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
  <xsl:import href="shared/catalog.xsl"/>

  <xsl:variable name="title" select="'CDs'"/>
  <xsl:variable name="items" select="//cd"/>
  <xsl:variable name="fields" as="element()">
    <fields key="ISBN" title="title" year="year" price="price" text="description" image="graphics"/>
  </xsl:variable>

  <xsl:template match="cd" mode="byline">{artist}</xsl:template>

  <xsl:template match="cd" mode="facts">
    <fact label="Genre">{genre}</fact>
    <fact label="Released">{year}</fact>
    <fact label="Number">{ISBN}</fact>
  </xsl:template>
</xsl:stylesheet>
