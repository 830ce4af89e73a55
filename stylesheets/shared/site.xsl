<?xml version="1.0" encoding="UTF-8"?>
<!-- What every page of the site shares: its name, its menu, its links and its HTML frame. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" exclude-result-prefixes="site" expand-text="yes">

  <xsl:param name="Profile"/>
  <xsl:param name="OutputFileType"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Root"/>
  <xsl:param name="Self"/>
  <xsl:param name="OriginQuery"/>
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
  <xsl:variable name="menu" as="element()*">
    <section file="booklist.xml" about="From Austen to Zola">Books</section>
    <section file="cdlist.xml" about="From bossa nova to trip hop">CDs</section>
    <section file="dvdlist.xml" about="From silent film to today">DVDs</section>
  </xsl:variable>

  <!-- A link that keeps ?profile= and the origin's own query. Each argument is "name=value"; one with no value is left out. -->
  <xsl:function name="site:link">
    <xsl:param name="path"/>
    <xsl:param name="arguments"/>
    <xsl:variable name="query" select="$OriginQuery[.][$path = $Self],
                                       ($arguments, 'profile=' || $ForcedProfile)[not(ends-with(., '='))]"/>
    <xsl:sequence select="$path || '?'[exists($query)] || string-join($query, '&amp;')"/>
  </xsl:function>

  <xsl:variable name="home" select="site:link($Root, ())"/>
  <xsl:variable name="last" select="if ($Next) then $Next - 1 else $Total"/>
  <!-- The sort and the filters, which a search keeps. -->
  <xsl:variable name="kept" select="tokenize($Selection, '&amp;')[not(starts-with(., 'q='))]"/>
  <xsl:variable name="filter" select="'q=' || encode-for-uri($Query), 'item=' || encode-for-uri($Item), $kept"/>

  <!-- Decks vary in length, so the way back names the item to end on. -->
  <xsl:variable name="back" select="'start=' || max((1, $Start - $LinesPerPage)),
                                    ('end=' || $Start - 1)[$OutputFileType = 'WML']"/>
  <xsl:variable name="pager" as="element()*">
    <xsl:if test="$Next">
      <a rel="next" href="{site:link($Self, ('start=' || $Next, $filter))}">Next</a>
    </xsl:if>
    <xsl:if test="$Start > 1">
      <a rel="prev" href="{site:link($Self, ($back, $filter))}">Previous</a>
    </xsl:if>
  </xsl:variable>

  <xsl:template name="page">
    <xsl:param name="title"/>
    <xsl:param name="content"/>
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title>{string-join(($title, $shop), ' | ')}</title>
        <link rel="stylesheet" type="text/css" href="{$Root}site.css"/>
        <link rel="icon" href="{$Root}favicon.svg"/>
      </head>
      <body class="{lower-case($Profile)}">
        <header>
          <p class="shop"><a href="{$home}">{$shop}</a></p>
          <nav aria-label="Catalogs">
            <p>
              <xsl:for-each select="$menu">
                <a href="{site:link($Root || @file, ())}">
                  <xsl:if test="@file = $Self"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
                  <xsl:value-of select="."/>
                </a>
                <xsl:text> </xsl:text>
              </xsl:for-each>
            </p>
          </nav>
        </header>
        <main>
          <xsl:sequence select="$content"/>
          <xsl:if test="$pager">
            <nav aria-label="Pages">
              <p class="pager">
                <xsl:copy-of select="$pager[@rel = 'prev']"/>
                <span> {$Start}–{$last} of {$Total} </span>
                <xsl:copy-of select="$pager[@rel = 'next']"/>
              </p>
            </nav>
          </xsl:if>
        </main>
        <footer>
          <p>Served by Trifold as {$Profile}. <xsl:if test="not($Static)"><a href="{$Root}-/preview">See all three devices</a></xsl:if></p>
        </footer>
      </body>
    </html>
  </xsl:template>

  <!-- The end of a WML card: the pager as links, and again as soft keys. -->
  <xsl:template name="deck-pager">
    <xsl:for-each select="$pager">
      <p><a href="{@href}">{.}</a></p>
      <!-- A long search makes long links, and then the deck has no room for a second copy. -->
      <xsl:if test="string-length(@href) lt 120">
        <do type="{if (@rel = 'next') then 'accept' else 'options'}" label="{.}"><go href="{@href}"/></do>
      </xsl:if>
    </xsl:for-each>
    <do type="prev" label="Back"><prev/></do>
  </xsl:template>
</xsl:stylesheet>
