<?xml version="1.0" encoding="UTF-8"?>
<!-- A catalog for PC and PDA. The markup is the same; site.css lays it out for each. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:str="http://exslt.org/strings"
                exclude-result-prefixes="site str" expand-text="yes">

  <xsl:template name="html">
    <xsl:call-template name="page">
      <xsl:with-param name="title" select="$items[$Item][1] ! site:title(.), $title"/>
      <xsl:with-param name="content">
        <xsl:choose>
          <xsl:when test="$Item">
            <p class="up"><a href="{site:link($Self, ())}">All {$title}</a></p>
            <xsl:apply-templates select="$items" mode="html-item"/>
          </xsl:when>
          <xsl:otherwise><xsl:call-template name="html-list"/></xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="html-list">
    <div class="heading">
      <h1>{$title}</h1>
      <p>{($summary[.], /*/@tagline)[1]}</p>
      <xsl:if test="not($Static)"><xsl:call-template name="html-search"/></xsl:if>
    </div>
    <xsl:if test="exists(($Sorts, $Filters))"><xsl:call-template name="html-choices"/></xsl:if>
    <ul class="items">
      <xsl:for-each select="$items">
        <li>
          <xsl:apply-templates select="." mode="cover"/>
          <h2><xsl:apply-templates select="." mode="link"/></h2>
          <p>{string-join((site:byline(.), site:field(., 'year'))[normalize-space()], ', ')}</p>
          <p class="price">{site:price(.)}</p>
        </li>
      </xsl:for-each>
    </ul>
  </xsl:template>

  <xsl:template name="html-search">
    <form role="search" action="{$Self}" accept-charset="UTF-8">
      <input type="search" name="q" value="{$Query}" size="12" maxlength="100" aria-label="Search {$title}"/>
      <xsl:for-each select="(tokenize($OriginQuery, '&amp;'), $kept) ! translate(., '+', ' ')">
        <input type="hidden" name="{str:decode-uri(substring-before(. || '=', '='))}"
               value="{str:decode-uri(substring-after(., '='))}"/>
      </xsl:for-each>
      <xsl:if test="$ForcedProfile"><input type="hidden" name="profile" value="{$ForcedProfile}"/></xsl:if>
      <input type="submit" value="Search"/>
    </form>
  </xsl:template>

  <xsl:template name="html-choices">
    <nav class="choices" aria-label="Sort and filter">
      <xsl:if test="exists($Sorts)">
        <p><b>Sort by</b><xsl:apply-templates select="$Sorts" mode="choice"/></p>
      </xsl:if>
      <xsl:for-each select="$Filters[value or @value]">
        <details>
          <summary><b>{@label}</b> {(@value, 'All')[1]}</summary>
          <p><xsl:apply-templates select=".[@value], value" mode="choice"/></p>
        </details>
      </xsl:for-each>
    </nav>
  </xsl:template>

  <xsl:template match="sort | filter | value" mode="choice">
    <xsl:text> </xsl:text>
    <a href="{site:link($Self, @query[. != ''])}">
      <xsl:if test="@selected"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
      <xsl:value-of select="self::sort/@label, '(reversed)'[current()/@selected = 'descending'],
                            self::filter/'All', self::value/(. || ' (' || @count || ')')"/>
    </a>
  </xsl:template>

  <xsl:template match="*" mode="html-item">
    <div class="item">
      <xsl:apply-templates select="." mode="cover"/>
      <div>
        <h1>{site:title(.)}</h1>
        <p class="byline">{site:byline(.)}</p>
        <p>{site:field(., 'text')}</p>
        <p class="price">{site:price(.)}</p>
        <dl>
          <xsl:for-each select="site:facts(.)"><dt>{@label}</dt><dd>{.}</dd></xsl:for-each>
        </dl>
      </div>
    </div>
  </xsl:template>
</xsl:stylesheet>
