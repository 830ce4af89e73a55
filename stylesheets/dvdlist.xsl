<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
  <xsl:import href="shared/catalog.xsl"/>

  <xsl:variable name="title" select="'DVDs'"/>
  <xsl:variable name="items" select="//dvd"/>
  <xsl:variable name="fields" as="element()">
    <fields key="ISBN" title="title" year="year" price="price" text="description" image="graphics"/>
  </xsl:variable>

  <xsl:template match="dvd" mode="byline">{director_firstname, director_lastname}</xsl:template>

  <xsl:template match="dvd" mode="facts">
    <fact label="Studio">{studio}</fact>
    <fact label="Year">{year}</fact>
    <fact label="Number">{ISBN}</fact>
  </xsl:template>
</xsl:stylesheet>
