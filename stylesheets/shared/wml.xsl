<?xml version="1.0" encoding="UTF-8"?>
<!-- A catalog as a WML deck. The server adds the DOCTYPE, escapes "$" and sees that the deck fits. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:var="urn:trifold:wml"
                exclude-result-prefixes="site">

  <xsl:template name="wml">
    <wml>
      <xsl:choose>
        <xsl:when test="$Item">
          <card id="item" title="{$title}">
            <xsl:apply-templates select="$items" mode="wml-item"/>
            <xsl:call-template name="deck-pager"/>
            <p><a href="{site:link($Self)}"><xsl:value-of select="concat(site:say('All'), ' ', $title)"/></a></p>
          </card>
        </xsl:when>
        <xsl:otherwise><xsl:call-template name="wml-list"/></xsl:otherwise>
      </xsl:choose>
    </wml>
  </xsl:template>

  <xsl:template name="wml-list">
    <card id="list" title="{$title}{site:if($Total, concat(' ', $Start, '-', $last, '/', $Total))}">
      <xsl:if test="string($summary)"><p><xsl:value-of select="$summary"/></p></xsl:if>
      <xsl:for-each select="$items">
        <p>
          <xsl:apply-templates select="." mode="cover"/>
          <xsl:apply-templates select="." mode="link"/>
          <br/>
          <xsl:value-of select="site:join(site:byline(), ', ', site:price())"/>
        </p>
      </xsl:for-each>
      <xsl:call-template name="deck-pager"/>
      <p>
        <a href="#search"><xsl:value-of select="site:say(site:or(site:if($Static, 'Sort'), 'Search'))"/></a>
        <br/>
        <a href="{$home}"><xsl:value-of select="site:say('Home')"/></a>
      </p>
    </card>
    <card id="search" title="{site:say('Search')}">
      <p>
        <xsl:if test="not($Static)">
          <input name="q" title="{site:say('Words')}" maxlength="100"/>
          <!-- In a var: attribute, $(q) is a real WML variable. -->
          <a var:href="{site:link($Self, site:join('q=$(q:escape)', '&amp;', $kept))}"><xsl:value-of select="site:say('Find')"/></a>
          <xsl:if test="$Filters/@value">
            <xsl:value-of select="concat(' ', site:say('under'), ' ', $filtered-by)"/>
            <br/><a var:href="{site:link($Self, 'q=$(q:escape)')}"><xsl:value-of select="site:say('Search all')"/></a>
          </xsl:if>
        </xsl:if>
        <!-- A long search makes long links, and then the deck has no room for these. -->
        <xsl:for-each select="$Sorts[string-length(@query) &lt; 60]">
          <br/><a href="{site:link($Self, @query)}"><xsl:value-of select="site:by(@label)"/></a>
        </xsl:for-each>
      </p>
      <do type="prev" label="{site:say('Back')}"><prev/></do>
    </card>
  </xsl:template>

  <xsl:template match="*" mode="wml-item">
    <xsl:variable name="item" select="."/>
    <p>
      <xsl:apply-templates select="." mode="cover"/>
      <b><xsl:value-of select="site:title()"/></b>
      <xsl:if test="site:byline()"><br/><xsl:value-of select="site:byline()"/></xsl:if>
      <xsl:if test="string(site:price())"><br/><xsl:value-of select="site:price()"/></xsl:if>
      <xsl:for-each select="site:facts()"><br/><xsl:value-of select="concat(site:say(@label), ': ', .)"/></xsl:for-each>
    </p>
    <xsl:for-each select="site:field('text')"><p><xsl:value-of select="."/></p></xsl:for-each>
    <!-- A deck has no room for all of a filter's values, so an item leads to those like it. -->
    <xsl:for-each select="$Filters">
      <xsl:for-each select="$item/*[name() = current()/@name][normalize-space()][string-length() &lt; 40][1]">
        <p><a href="{site:link($Self, site:argument(name(), normalize-space()))}"><xsl:value-of select="concat(site:say('More'), ' ', .)"/></a></p>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
