<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="shared/catalog.xsl"/>

  <xsl:variable name="title" select="'DVDs'"/>
  <xsl:variable name="items" select="//dvd"/>
  <xsl:variable name="fields">
    <fields key="ISBN" title="title" year="year" price="price" text="description" image="graphics"/>
  </xsl:variable>

  <xsl:template match="dvd" mode="byline">
    <xsl:value-of select="concat(director_firstname, ' ', director_lastname)"/>
  </xsl:template>

  <xsl:template match="dvd" mode="facts">
    <fact label="Studio"><xsl:value-of select="studio"/></fact>
    <fact label="Year"><xsl:value-of select="year"/></fact>
    <fact label="Number"><xsl:value-of select="ISBN"/></fact>
  </xsl:template>
</xsl:stylesheet>
