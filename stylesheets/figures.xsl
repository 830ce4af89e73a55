<?xml version="1.0" encoding="UTF-8"?>
<!--
  Counts the catalogs that figures.xml names, by decade and by genre. Grouping is what XSLT 3.0 is good at,
  so this stylesheet runs on SaxonJS. Its result goes on to figures-page.xsl.
-->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:xs="http://www.w3.org/2001/XMLSchema" exclude-result-prefixes="#all">

  <xsl:template match="/figures">
    <xsl:variable name="items" select="document(catalog/@href)/*/*"/>
    <figures tagline="{@tagline}">
      <table by="Decade">
        <xsl:for-each-group select="$items[year castable as xs:integer]" group-by="xs:integer(year) idiv 10 * 10">
          <xsl:sort select="current-grouping-key()"/>
          <xsl:sequence select="site:row(current-grouping-key() || 's', current-group())"/>
        </xsl:for-each-group>
      </table>
      <table by="Genre">
        <xsl:variable name="rows" as="element()*">
          <xsl:for-each-group select="$items" group-by="genre ! normalize-space()[.]">
            <xsl:sequence select="site:row(current-grouping-key(), current-group())"/>
          </xsl:for-each-group>
        </xsl:variable>
        <xsl:perform-sort select="$rows">
          <xsl:sort select="xs:integer(@count)" order="descending"/>
          <xsl:sort select="@label"/>
        </xsl:perform-sort>
      </table>
    </figures>
  </xsl:template>

  <xsl:function name="site:row" as="element()">
    <xsl:param name="label" as="xs:string"/>
    <xsl:param name="items" as="element()+"/>
    <!-- An average of several currencies would mean nothing. -->
    <xsl:variable name="dollars" select="$items/price[not(@currency != 'USD')][. castable as xs:decimal] ! xs:decimal(.)"/>
    <row label="{$label}" count="{count($items)}" price="{avg($dollars) ! format-number(., '$0.00')}"/>
  </xsl:function>
</xsl:stylesheet>
