<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
  <xsl:import href="shared/catalog.xsl"/>

  <xsl:variable name="title" select="'Books'"/>
  <xsl:variable name="items" select="//book"/>
  <xsl:variable name="fields" as="element()">
    <fields key="ISBN" title="title" year="year" price="price" text="description" image="graphics"/>
  </xsl:variable>

  <xsl:template match="book" mode="byline">{author_firstname, author_lastname}</xsl:template>

  <xsl:template match="book" mode="facts">
    <fact label="Genre">{genre}</fact>
    <fact label="First published">{year}</fact>
    <fact label="Number">{ISBN}</fact>
  </xsl:template>
</xsl:stylesheet>
