<?xml version="1.0" encoding="UTF-8"?>
<!--
  The layout of every catalog. A stylesheet that imports it sets $title and $items, names
  an item's fields in $fields, and describes an item in the modes "byline" and "facts".
-->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" exclude-result-prefixes="site" expand-text="yes">
  <xsl:include href="site.xsl"/>
  <xsl:include href="cover.xsl"/>
  <xsl:include href="html.xsl"/>
  <xsl:include href="wml.xsl"/>

  <!-- One element for each field that the rule lets a visitor sort or filter by. -->
  <xsl:param name="Sorts" select="()"/>
  <xsl:param name="Filters" select="()"/>

  <xsl:template match="/">
    <xsl:choose>
      <xsl:when test="$OutputFileType = 'WML'"><xsl:call-template name="wml"/></xsl:when>
      <xsl:otherwise><xsl:call-template name="html"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:variable name="summary" select="
    if ($Query) then ($Total[. > 0], 'Nothing')[1] || ' found for “' || $Query || '”'
    else if ($Filters/@value) then $Total || ' under ' || string-join($Filters/@value, ', ')
    else if ($Total = 0) then 'Nothing here yet' else ''"/>

  <!-- An item's child element or "@attribute" that plays a role, such as "title". -->
  <xsl:function name="site:field">
    <xsl:param name="item"/>
    <xsl:param name="role"/>
    <xsl:variable name="name" select="$fields/@*[name() = $role]"/>
    <xsl:sequence select="$item/(*[name() = $name] | @*['@' || name() = $name])"/>
  </xsl:function>

  <xsl:function name="site:title">
    <xsl:param name="item"/>
    <xsl:sequence select="(site:field($item, 'title')/normalize-space()[.], 'Untitled')[1]"/>
  </xsl:function>

  <!-- The title as a link to the item's page. Without a key of a usable length there is no such page. -->
  <xsl:template match="*" mode="link">
    <xsl:variable name="key" select="encode-for-uri(normalize-space(site:field(., 'key')[1]))"/>
    <xsl:choose>
      <xsl:when test="$key and string-length($key) le 250">
        <a href="{site:link($Self, 'item=' || $key)}">{site:title(.)}</a>
      </xsl:when>
      <xsl:otherwise>{site:title(.)}</xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A bare number gets its currency's sign; anything else is shown as written. -->
  <xsl:function name="site:price">
    <xsl:param name="item"/>
    <xsl:variable name="price" select="normalize-space(site:field($item, 'price')[1])"/>
    <xsl:variable name="sign" select="map { 'USD': '$', '': '$', 'EUR': '€', 'GBP': '£' }"/>
    <xsl:variable name="currency" select="string(site:field($item, 'price')[1]/@currency)"/>
    <xsl:sequence select="($sign($currency), $currency || ' ')[1][matches($price, '^[\d.,]+$')] || $price"/>
  </xsl:function>

  <xsl:function name="site:byline">
    <xsl:param name="item"/>
    <xsl:variable name="byline"><xsl:apply-templates select="$item" mode="byline"/></xsl:variable>
    <xsl:sequence select="normalize-space($byline)"/>
  </xsl:function>

  <xsl:function name="site:facts">
    <xsl:param name="item"/>
    <xsl:variable name="facts"><xsl:apply-templates select="$item" mode="facts"/></xsl:variable>
    <xsl:sequence select="$facts/fact[normalize-space()]"/>
  </xsl:function>
</xsl:stylesheet>
