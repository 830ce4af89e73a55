<?xml version="1.0" encoding="UTF-8"?>
<!--
  The layout of every catalog. A stylesheet that imports it sets $title and $items, names
  an item's fields in $fields, and describes an item in the modes "byline" and "facts".
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:exsl="http://exslt.org/common"
                xmlns:func="http://exslt.org/functions" xmlns:str="http://exslt.org/strings"
                extension-element-prefixes="func" exclude-result-prefixes="site exsl str">
  <xsl:include href="site.xsl"/>
  <xsl:include href="cover.xsl"/>
  <xsl:include href="html.xsl"/>
  <xsl:include href="wml.xsl"/>

  <!-- One element for each field that the rule lets a visitor sort or filter by. -->
  <xsl:param name="Sorts" select="/.."/>
  <xsl:param name="Filters" select="/.."/>

  <!-- Given if a route leads to the items: their address, with "{key}" in it. -->
  <xsl:param name="ItemAddress"/>

  <xsl:variable name="roles" select="exsl:node-set($fields)/fields/@*"/>

  <xsl:variable name="filtered-by">
    <xsl:for-each select="$Filters/@value">
      <xsl:value-of select="concat(site:if(position() > 1, ', '), .)"/>
    </xsl:for-each>
  </xsl:variable>

  <xsl:variable name="summary">
    <xsl:choose>
      <xsl:when test="$Query">
        <xsl:value-of select="concat(site:or(site:if($Total, $Total), site:say('Nothing')), ' ', site:say('found for'), ' “', $Query, '”')"/>
        <xsl:value-of select="site:if($Filters/@value, concat(' ', site:say('under'), ' ', $filtered-by))"/>
      </xsl:when>
      <xsl:when test="$Filters/@value"><xsl:value-of select="concat($Total, ' ', site:say('under'), ' ', $filtered-by)"/></xsl:when>
      <xsl:when test="$Total = 0"><xsl:value-of select="site:say('Nothing here yet')"/></xsl:when>
    </xsl:choose>
  </xsl:variable>

  <!-- The functions below are about the item that is the context node. -->

  <!-- The child element or "@attribute" that plays a role, such as "title". -->
  <func:function name="site:field">
    <xsl:param name="role"/>
    <xsl:variable name="name" select="string($roles[name() = $role])"/>
    <func:result select="*[name() = $name] | @*[concat('@', name()) = $name]"/>
  </func:function>

  <func:function name="site:title">
    <func:result select="site:or(normalize-space(site:field('title')[normalize-space()]), site:say('Untitled'))"/>
  </func:function>

  <!-- A bare number gets its currency's sign; anything else is shown as written. -->
  <func:function name="site:price">
    <xsl:variable name="price" select="normalize-space(site:field('price'))"/>
    <xsl:variable name="currency" select="site:or(site:field('price')[1]/@currency, 'USD')"/>
    <func:result>
      <xsl:choose>
        <xsl:when test="not($price) or translate($price, '0123456789.,', '')"/>
        <xsl:when test="$currency = 'USD'">$</xsl:when>
        <xsl:when test="$currency = 'EUR'">€</xsl:when>
        <xsl:when test="$currency = 'GBP'">£</xsl:when>
        <xsl:otherwise><xsl:value-of select="concat($currency, ' ')"/></xsl:otherwise>
      </xsl:choose>
      <xsl:value-of select="$price"/>
    </func:result>
  </func:function>

  <func:function name="site:byline">
    <xsl:variable name="byline"><xsl:apply-templates select="." mode="byline"/></xsl:variable>
    <func:result select="normalize-space($byline)"/>
  </func:function>

  <func:function name="site:facts">
    <xsl:variable name="facts"><xsl:apply-templates select="." mode="facts"/></xsl:variable>
    <func:result select="exsl:node-set($facts)/fact[normalize-space()]"/>
  </func:function>

  <!-- The title as a link to the item's page. Without a key of a usable length there is no such page. -->
  <xsl:template match="*" mode="link">
    <xsl:variable name="item" select="site:argument('item', normalize-space(site:field('key')))"/>
    <xsl:variable name="key" select="substring-after($item, '=')"/>
    <xsl:choose>
      <xsl:when test="not($key) or string-length($key) > 250"><xsl:value-of select="site:title()"/></xsl:when>
      <xsl:when test="$ItemAddress and not(starts-with($key, '.'))">
        <a href="{site:link(str:replace($ItemAddress, '{key}', $key))}"><xsl:value-of select="site:title()"/></a>
      </xsl:when>
      <xsl:otherwise><a href="{site:link($Self, $item)}"><xsl:value-of select="site:title()"/></a></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
