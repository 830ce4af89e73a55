<?xml version="1.0" encoding="UTF-8"?>
<!-- A catalog as a WML deck. The server adds the DOCTYPE, escapes "$" and sees that the deck fits. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:var="urn:trifold:wml"
                exclude-result-prefixes="site" expand-text="yes">

  <xsl:template name="wml">
    <wml>
      <xsl:choose>
        <xsl:when test="$Item">
          <card id="item" title="{$title}">
            <xsl:apply-templates select="$items" mode="wml-item"/>
            <xsl:call-template name="deck-pager"/>
            <p><a href="{site:link($Self, ())}">All {$title}</a></p>
          </card>
        </xsl:when>
        <xsl:otherwise><xsl:call-template name="wml-list"/></xsl:otherwise>
      </xsl:choose>
    </wml>
  </xsl:template>

  <xsl:template name="wml-list">
    <card id="list" title="{$title}{(' ' || $Start || '-' || $last || '/' || $Total)[$Total > 0]}">
      <xsl:if test="$summary"><p>{$summary}</p></xsl:if>
      <xsl:for-each select="$items">
        <p>
          <xsl:apply-templates select="." mode="cover"/>
          <xsl:apply-templates select="." mode="link"/>
          <br/>
          <xsl:value-of select="(site:byline(.), site:price(.))[.]" separator=", "/>
        </p>
      </xsl:for-each>
      <xsl:call-template name="deck-pager"/>
      <p><a href="#search">{if ($Static) then 'Sort' else 'Search'}</a><br/><a href="{$home}">Home</a></p>
    </card>
    <card id="search" title="Search">
      <p>
        <xsl:if test="not($Static)">
          <input name="q" title="Words" maxlength="100"/>
          <!-- In a var: attribute, $(q) is a real WML variable. -->
          <a var:href="{site:link($Self, ('q=$(q:escape)', $kept))}">Find</a>
        </xsl:if>
        <!-- A long search makes long links, and then the deck has no room for these. -->
        <xsl:for-each select="$Sorts[string-length(@query) lt 60]">
          <br/><a href="{site:link($Self, @query)}">By {lower-case(@label)}</a>
        </xsl:for-each>
      </p>
      <do type="prev" label="Back"><prev/></do>
    </card>
  </xsl:template>

  <xsl:template match="*" mode="wml-item">
    <p>
      <xsl:apply-templates select="." mode="cover"/>
      <b>{site:title(.)}</b>
      <xsl:for-each select="(site:byline(.), site:price(.), site:facts(.) ! (@label || ': ' || .))[.]">
        <br/><xsl:value-of select="."/>
      </xsl:for-each>
    </p>
    <xsl:for-each select="site:field(., 'text')"><p>{.}</p></xsl:for-each>
    <!-- A deck has no room for all of a filter's values, so an item leads to those like it. -->
    <xsl:for-each select="for $filter in $Filters return *[name() = $filter/@name][normalize-space()][string-length() lt 40][1]">
      <p><a href="{site:link($Self, name() || '=' || encode-for-uri(normalize-space()))}">More {.}</a></p>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
