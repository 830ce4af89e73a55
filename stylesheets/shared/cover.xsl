<?xml version="1.0" encoding="UTF-8"?>
<!-- An item's cover at the profile's colour depth. The img is valid as both HTML and WML. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:func="http://exslt.org/functions"
                xmlns:math="http://exslt.org/math" xmlns:str="http://exslt.org/strings"
                extension-element-prefixes="func" exclude-result-prefixes="site math str">

  <xsl:param name="Graphics"/>
  <xsl:param name="ColorDepth"/>

  <xsl:variable name="depths" select="'colorWBMP color16 color256 color64K '"/>
  <xsl:variable name="wanted" select="string-length(substring-before($depths, concat('color', $ColorDepth)))"/>
  <xsl:variable name="reducible" select="str:tokenize('jpg jpeg png gif webp tif tiff avif')"/>

  <!-- Above 0 if the cover has more colours than the profile, and below 0 if it has fewer. -->
  <func:function name="site:excess">
    <xsl:variable name="depth" select="site:or(name(self::*[@URL]), 'color64K')"/>
    <func:result select="string-length(substring-before($depths, $depth)) - $wanted"/>
  </func:function>

  <func:function name="site:cover-url">
    <func:result select="normalize-space(site:or(@URL, .))"/>
  </func:function>

  <!-- In lower case, with its colon. It is empty for a relative URL. -->
  <func:function name="site:scheme">
    <xsl:param name="url"/>
    <xsl:variable name="start" select="substring-before(concat(translate($url, '?#', '//'), '/'), '/')"/>
    <func:result select="site:if(contains($start, ':'), site:lower-case(concat(substring-before($start, ':'), ':')))"/>
  </func:function>

  <xsl:template match="*" mode="cover">
    <!-- The field holds one element for each depth, or else an address. -->
    <xsl:variable name="field" select="site:field('image')[$Graphics = 'ON']"/>
    <xsl:variable name="offered" select="
      $field/*[contains($depths, concat(name(), ' '))][normalize-space(@URL)] | $field[not(*)][normalize-space()]"/>
    <!-- Only http, https and URLs with no scheme: never javascript: or data:. -->
    <xsl:for-each select="$offered[contains('|http:|https:||', concat('|', site:scheme(site:cover-url()), '|'))]">
      <!-- The depth itself, then the nearest lower, then the nearest higher. -->
      <xsl:sort select="number(site:excess() > 0)" data-type="number"/>
      <xsl:sort select="math:abs(site:excess())" data-type="number"/>
      <xsl:if test="position() = 1"><xsl:call-template name="cover"/></xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="cover">
    <xsl:variable name="url" select="site:cover-url()"/>
    <xsl:variable name="reduce" select="
      site:excess() > 0 and not(site:scheme($url) or starts-with($url, '//') or translate($url, '?#', '') != $url)
      and contains($url, '.') and str:tokenize(site:lower-case($url), '.')[last()] = $reducible"/>
    <img src="{site:or(site:if($reduce, site:link($url, concat('depth=', $ColorDepth))), $url)}"
         alt="{site:or(normalize-space(self::*[@URL]), 'Cover')}"/>
  </xsl:template>
</xsl:stylesheet>
