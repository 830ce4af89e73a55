<?xml version="1.0" encoding="UTF-8"?>
<!-- A catalog for PC and PDA. The markup is the same; site.css lays it out for each. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:str="http://exslt.org/strings"
                exclude-result-prefixes="site str">

  <xsl:template name="html">
    <xsl:call-template name="page">
      <xsl:with-param name="title">
        <xsl:for-each select="$items[$Item][1]"><xsl:value-of select="site:title()"/> | </xsl:for-each>
        <xsl:value-of select="$title"/>
      </xsl:with-param>
      <xsl:with-param name="content">
        <xsl:choose>
          <xsl:when test="$Item">
            <p class="up"><a href="{site:link($Self)}"><xsl:value-of select="concat(site:say('All'), ' ', $title)"/></a></p>
            <xsl:apply-templates select="$items" mode="html-item"/>
          </xsl:when>
          <xsl:otherwise><xsl:call-template name="html-list"/></xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="html-list">
    <div class="heading">
      <h1><xsl:value-of select="$title"/></h1>
      <p><xsl:value-of select="site:or($summary, site:say(/*/@tagline))"/></p>
      <xsl:if test="not($Static)"><xsl:call-template name="html-search"/></xsl:if>
    </div>
    <xsl:if test="$Sorts or $Filters"><xsl:call-template name="html-choices"/></xsl:if>
    <ul class="items">
      <xsl:for-each select="$items">
        <li>
          <xsl:apply-templates select="." mode="cover"/>
          <h2><xsl:apply-templates select="." mode="link"/></h2>
          <p><xsl:value-of select="site:join(site:byline(), ', ', normalize-space(site:field('year')))"/></p>
          <p class="price"><xsl:value-of select="site:price()"/></p>
        </li>
      </xsl:for-each>
    </ul>
  </xsl:template>

  <xsl:template name="html-search">
    <form role="search" action="{$Self}" accept-charset="UTF-8">
      <input type="search" name="q" value="{$Query}" size="12" maxlength="100" aria-label="{site:say('Search')} {$title}"/>
      <xsl:for-each select="str:tokenize(translate(concat($OriginQuery, '&amp;', $kept), '+', ' '), '&amp;')">
        <input type="hidden" name="{str:decode-uri(substring-before(concat(., '='), '='))}"
               value="{str:decode-uri(substring-after(., '='))}"/>
      </xsl:for-each>
      <xsl:if test="$ForcedLanguage"><input type="hidden" name="lang" value="{$ForcedLanguage}"/></xsl:if>
      <xsl:if test="$ForcedProfile"><input type="hidden" name="profile" value="{$ForcedProfile}"/></xsl:if>
      <input type="submit" value="{site:say('Search')}"/>
    </form>
  </xsl:template>

  <xsl:template name="html-choices">
    <nav class="choices" aria-label="{site:say('Sort and filter')}">
      <xsl:if test="$Sorts">
        <p><b><xsl:value-of select="site:say('Sort by')"/></b><xsl:apply-templates select="$Sorts" mode="choice"/></p>
      </xsl:if>
      <xsl:for-each select="$Filters[value or @value]">
        <details>
          <summary><b><xsl:value-of select="site:say(@label)"/></b><xsl:value-of select="concat(' ', site:or(@value, site:say('All')))"/></summary>
          <p><xsl:apply-templates select="self::*[@value] | value" mode="choice"/></p>
        </details>
      </xsl:for-each>
    </nav>
  </xsl:template>

  <xsl:template match="sort | filter | value" mode="choice">
    <xsl:text> </xsl:text>
    <a href="{site:link($Self, @query)}">
      <xsl:if test="@selected"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
      <xsl:choose>
        <xsl:when test="self::filter"><xsl:value-of select="site:say('All')"/></xsl:when>
        <xsl:when test="self::value"><xsl:value-of select="concat(., ' (', @count, ')')"/></xsl:when>
        <xsl:otherwise><xsl:value-of select="concat(site:say(@label), site:if(@selected = 'descending', concat(' ', site:say('(reversed)'))))"/></xsl:otherwise>
      </xsl:choose>
    </a>
  </xsl:template>

  <xsl:template match="*" mode="html-item">
    <div class="item">
      <xsl:apply-templates select="." mode="cover"/>
      <div>
        <h1><xsl:value-of select="site:title()"/></h1>
        <p class="byline"><xsl:value-of select="site:byline()"/></p>
        <p>
          <xsl:for-each select="site:field('text')"><xsl:value-of select="concat(site:if(position() > 1, ' '), .)"/></xsl:for-each>
        </p>
        <p class="price"><xsl:value-of select="site:price()"/></p>
        <dl>
          <xsl:for-each select="site:facts()">
            <dt><xsl:value-of select="site:say(@label)"/></dt>
            <dd><xsl:value-of select="."/></dd>
          </xsl:for-each>
        </dl>
      </div>
    </div>
  </xsl:template>
</xsl:stylesheet>
