<?xml version="1.0" encoding="UTF-8"?>
<!--
  What every page of the site shares: its name, its menu, its links and its HTML frame.
  A stylesheet that imports it has two named templates, "html" and "wml".
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:exsl="http://exslt.org/common"
                xmlns:func="http://exslt.org/functions" xmlns:str="http://exslt.org/strings"
                extension-element-prefixes="func" exclude-result-prefixes="site exsl str">
  <xsl:include href="text.xsl"/>

  <xsl:param name="Profile"/>
  <xsl:param name="OutputFileType"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Language" select="'en'"/>
  <xsl:param name="ForcedLanguage"/>
  <xsl:param name="LanguageLinks" select="/.."/>
  <xsl:param name="FormatLinks" select="/.."/>
  <xsl:param name="Root"/>
  <xsl:param name="Self"/>
  <xsl:param name="OriginQuery"/>
  <!-- Empty if the server has no /-/preview. -->
  <xsl:param name="HasPreview" select="'yes'"/>
  <!-- Set by "trifold build": there will be no server to search or preview. -->
  <xsl:param name="Static"/>

  <!-- Declaring Start asks the server for one page of items at a time. -->
  <xsl:param name="Start"/>
  <xsl:param name="Next"/>
  <xsl:param name="Total"/>
  <xsl:param name="LinesPerPage"/>
  <xsl:param name="Query"/>
  <xsl:param name="Item"/>
  <xsl:param name="Selection"/>

  <xsl:variable name="shop" select="'The Corner Shelf'"/>
  <xsl:variable name="sections">
    <section file="booklist.xml" about="From Austen to Zola">Books</section>
    <section file="cdlist.xml" about="From bossa nova to trip hop">CDs</section>
    <section file="dvdlist.xml" about="From silent film to today">DVDs</section>
    <!-- Only the home page links to an aside. -->
    <section file="figures.xml" aside="yes">The shop in figures</section>
  </xsl:variable>
  <xsl:variable name="menu" select="exsl:node-set($sections)/section"/>

  <xsl:template match="/">
    <xsl:choose>
      <xsl:when test="$OutputFileType = 'WML'"><xsl:call-template name="wml"/></xsl:when>
      <xsl:otherwise><xsl:call-template name="html"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:variable name="words" select="document('words.xml')/words/word"/>

  <!-- An English text in the page's language. -->
  <func:function name="site:say">
    <xsl:param name="text"/>
    <xsl:choose>
      <xsl:when test="$Language = 'en'"><func:result select="string($text)"/></xsl:when>
      <xsl:otherwise><func:result select="site:or($words[@en = $text]/@*[name() = $Language], $text)"/></xsl:otherwise>
    </xsl:choose>
  </func:function>

  <!-- As in "By year". German writes its nouns with a capital. -->
  <func:function name="site:by">
    <xsl:param name="label"/>
    <func:result select="concat(site:say('By'), ' ', site:or(site:if($Language = 'en', site:lower-case($label)), site:say($label)))"/>
  </func:function>

  <!-- A link that keeps ?lang=, ?profile= and the origin's own query. -->
  <func:function name="site:link">
    <xsl:param name="path"/>
    <xsl:param name="query"/>
    <xsl:variable name="full" select="site:join(site:if($path = $Self, $OriginQuery), '&amp;', $query)"/>
    <func:result select="site:join($path, '?', site:join($full, '&amp;', $forced))"/>
  </func:function>

  <xsl:variable name="forced" select="site:join(site:argument('lang', $ForcedLanguage), '&amp;', site:argument('profile', $ForcedProfile))"/>
  <xsl:variable name="home" select="site:link($Root)"/>
  <xsl:variable name="last" select="site:or(site:if($Next, $Next - 1), $Total)"/>

  <!-- The sort and the filters, which a search keeps. -->
  <xsl:variable name="kept">
    <xsl:for-each select="str:tokenize($Selection, '&amp;')[not(starts-with(., 'q='))]">
      <xsl:value-of select="concat(site:if(position() > 1, '&amp;'), .)"/>
    </xsl:for-each>
  </xsl:variable>
  <!-- The query that chose the items on show. -->
  <xsl:variable name="chosen" select="
    site:join(site:join(site:argument('q', $Query), '&amp;', site:argument('item', $Item)), '&amp;', $kept)"/>

  <xsl:variable name="pager-links">
    <xsl:if test="$Next">
      <a rel="next" href="{site:link($Self, site:join(concat('start=', $Next), '&amp;', $chosen))}"><xsl:value-of select="site:say('Next')"/></a>
    </xsl:if>
    <xsl:if test="$Start > 1">
      <xsl:variable name="start" select="site:or(site:if($Start > $LinesPerPage, $Start - $LinesPerPage), 1)"/>
      <!-- Decks vary in length, so the way back names the item to end on. -->
      <xsl:variable name="end" select="site:if($OutputFileType = 'WML', concat('&amp;end=', $Start - 1))"/>
      <a rel="prev" href="{site:link($Self, site:join(concat('start=', $start, $end), '&amp;', $chosen))}"><xsl:value-of select="site:say('Previous')"/></a>
    </xsl:if>
  </xsl:variable>
  <xsl:variable name="pager" select="exsl:node-set($pager-links)/a"/>

  <xsl:template name="page">
    <xsl:param name="title"/>
    <xsl:param name="content"/>
    <html lang="{$Language}">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title><xsl:value-of select="site:join($title, ' | ', $shop)"/></title>
        <link rel="stylesheet" type="text/css" href="{$Root}site.css"/>
        <link rel="icon" href="{$Root}favicon.svg"/>
      </head>
      <body class="{site:lower-case($Profile)}">
        <header>
          <p class="shop"><a href="{$home}"><xsl:value-of select="$shop"/></a></p>
          <nav aria-label="{site:say('Catalogs')}">
            <p>
              <xsl:for-each select="$menu[not(@aside)]">
                <a href="{site:link(concat($Root, @file))}">
                  <xsl:if test="@file = $Self or concat($Root, @file) = $Self"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
                  <xsl:value-of select="site:say(.)"/>
                </a>
                <xsl:text> </xsl:text>
              </xsl:for-each>
            </p>
          </nav>
        </header>
        <main>
          <xsl:copy-of select="$content"/>
          <xsl:if test="$pager">
            <nav aria-label="{site:say('Pages')}">
              <p class="pager">
                <xsl:copy-of select="$pager[@rel = 'prev']"/>
                <span><xsl:value-of select="concat(' ', $Start, '–', $last, ' ', site:say('of'), ' ', $Total, ' ')"/></span>
                <xsl:copy-of select="$pager[@rel = 'next']"/>
              </p>
            </nav>
          </xsl:if>
        </main>
        <footer>
          <p>
            <xsl:value-of select="concat(site:say('Served by Trifold as'), ' ', $Profile, '. ')"/>
            <xsl:if test="$HasPreview and not($Static)"><a href="{$Root}-/preview"><xsl:value-of select="site:say('See all three devices')"/></a></xsl:if>
          </p>
          <xsl:if test="$FormatLinks[@name = 'json'] and $Self != './'">
            <p>
              <xsl:value-of select="site:say('Also as')"/>
              <xsl:for-each select="$FormatLinks"><xsl:text> </xsl:text><a href="{@href}" type="{@type}"><xsl:value-of select="."/></a></xsl:for-each>
            </p>
          </xsl:if>
          <xsl:call-template name="other-languages"/>
        </footer>
      </body>
    </html>
  </xsl:template>

  <!-- It is valid as both HTML and WML. -->
  <xsl:template name="other-languages">
    <xsl:for-each select="$LanguageLinks[not(@selected)]"><p><a href="{@href}" xml:lang="{@tag}"><xsl:value-of select="."/></a></p></xsl:for-each>
  </xsl:template>

  <!-- The end of a WML card: the pager as links, and again as soft keys. -->
  <xsl:template name="deck-pager">
    <xsl:for-each select="$pager">
      <p><a href="{@href}"><xsl:value-of select="."/></a></p>
      <!-- A long search makes long links, and then the deck has no room for a second copy. -->
      <xsl:if test="string-length(@href) &lt; 120">
        <do type="{site:or(site:if(@rel = 'next', 'accept'), 'options')}" label="{.}"><go href="{@href}"/></do>
      </xsl:if>
    </xsl:for-each>
    <do type="prev" label="{site:say('Back')}"><prev/></do>
  </xsl:template>
</xsl:stylesheet>
