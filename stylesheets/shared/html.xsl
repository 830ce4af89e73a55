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
      <form role="search" action="{$Self}" accept-charset="UTF-8">
        <input type="search" name="q" value="{$Query}" size="12" maxlength="100" aria-label="Search {$title}"/>
        <xsl:for-each select="tokenize($OriginQuery, '&amp;') ! translate(., '+', ' ')">
          <input type="hidden" name="{str:decode-uri(substring-before(. || '=', '='))}"
                 value="{str:decode-uri(substring-after(., '='))}"/>
        </xsl:for-each>
        <xsl:if test="$ForcedProfile"><input type="hidden" name="profile" value="{$ForcedProfile}"/></xsl:if>
        <input type="submit" value="Search"/>
      </form>
    </div>
    <ul class="items">
      <xsl:for-each select="$items">
        <li>
          <xsl:apply-templates select="." mode="cover"/>
          <h2><xsl:apply-templates select="." mode="link"/></h2>
          <p>{string-join((site:byline(.), year)[normalize-space()], ', ')}</p>
          <p class="price">{site:price(.)}</p>
        </li>
      </xsl:for-each>
    </ul>
  </xsl:template>

  <xsl:template match="*" mode="html-item">
    <div class="item">
      <xsl:apply-templates select="." mode="cover"/>
      <div>
        <h1>{site:title(.)}</h1>
        <p class="byline">{site:byline(.)}</p>
        <p>{description}</p>
        <p class="price">{site:price(.)}</p>
        <dl>
          <xsl:for-each select="site:facts(.)"><dt>{@label}</dt><dd>{.}</dd></xsl:for-each>
        </dl>
      </div>
    </div>
  </xsl:template>
</xsl:stylesheet>
