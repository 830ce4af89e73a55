<?xml version="1.0" encoding="UTF-8"?>
<!--
  The built-in view: a list, a page for each item, search, sorting and filters, for any catalog.
  Import it as "trifold:view.xsl" and override a template, or start from the copy that "trifold view" prints.
  It writes only HTML, which the server converts for phones.
  Internal names have the prefix "view", so that they do not clash with those of an importing stylesheet.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:dyn="http://exslt.org/dynamic" xmlns:str="http://exslt.org/strings"
                xmlns:set="http://exslt.org/sets" xmlns:view="urn:trifold:view"
                exclude-result-prefixes="dyn str set view">
  <xsl:output method="html" doctype-system="about:legacy-compat"/>

  <xsl:param name="Profile"/>
  <xsl:param name="OutputFileType"/>
  <xsl:param name="Graphics"/>
  <xsl:param name="ColorDepth"/>
  <xsl:param name="LinesPerPage"/>
  <xsl:param name="Self"/>
  <xsl:param name="Root"/>
  <xsl:param name="OriginQuery"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="ForcedLanguage"/>
  <xsl:param name="Static"/>
  <xsl:param name="ItemAddress"/>

  <xsl:param name="Start"/>
  <xsl:param name="Next"/>
  <xsl:param name="Total"/>
  <xsl:param name="Query"/>
  <xsl:param name="Item"/>
  <xsl:param name="Selection"/>
  <xsl:param name="Sort"/>
  <xsl:param name="Sorts" select="/.."/>
  <xsl:param name="Filters" select="/.."/>

  <!-- XPath that finds the items shown. -->
  <xsl:param name="ItemPath" select="'/*/*'"/>
  <!-- The key of each item shown, in their order. -->
  <xsl:param name="Keys" select="/.."/>
  <!-- The server's description of the catalog and of each item shown, with titles, facts and text already formatted.
       Declaring CatalogInfo makes the server guess what the rule leaves out. -->
  <xsl:param name="CatalogInfo" select="/.."/>
  <xsl:param name="ItemInfo" select="/.."/>
  <!-- The translated interface text, as attributes. "{0}" and "{1}" in them are placeholders. -->
  <xsl:param name="ViewWords" select="/.."/>
  <!-- The theme. Its text is the colours as CSS properties, and its attributes logo, css and canonical are URLs. -->
  <xsl:param name="ViewLook" select="/.."/>
  <xsl:param name="FormatLinks" select="/.."/>
  <xsl:param name="LanguageLinks" select="/.."/>

  <xsl:variable name="items" select="dyn:evaluate($ItemPath)"/>
  <xsl:variable name="small" select="$Profile = 'PHONE' or $OutputFileType = 'WML'"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <!-- "entries", "table", "feed", "sitemap" or "document". It is empty for an outline. -->
  <xsl:variable name="view:layout" select="string($CatalogInfo/@layout)"/>

  <xsl:variable name="title">
    <xsl:value-of select="$CatalogInfo/@heading"/>
    <xsl:if test="not(string($CatalogInfo/@heading))"><xsl:apply-templates select="/*" mode="label"/></xsl:if>
  </xsl:variable>

  <xsl:template match="/">
    <html lang="{$ViewWords/@language}">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title>
          <xsl:if test="$Item"><xsl:apply-templates select="$items[1]" mode="title"/> | </xsl:if>
          <xsl:value-of select="$title"/>
        </title>
        <link rel="icon" href="data:,"/>
        <xsl:for-each select="$FormatLinks"><link rel="alternate" type="{@type}" href="{@href}"/></xsl:for-each>
        <xsl:if test="not($small)"><xsl:call-template name="view:metadata"/></xsl:if>
        <style><xsl:call-template name="style"/></style>
        <xsl:for-each select="$ViewLook/@css[string()]"><link rel="stylesheet" href="{.}"/></xsl:for-each>
      </head>
      <body class="{translate($Profile, $upper, $lower)}">
        <xsl:variable name="logo" select="$ViewLook/@logo[string() and $Graphics = 'ON']"/>
        <xsl:variable name="is-inside" select="$Item or $Selection != $CatalogInfo/@query or $Start > 1"/>
        <xsl:if test="not($small) and ($logo or $is-inside or $LanguageLinks)">
          <header>
            <xsl:if test="$logo">
              <xsl:call-template name="link">
                <xsl:with-param name="view:picture"><img src="{$logo}" alt="{$title}"/></xsl:with-param>
              </xsl:call-template>
            </xsl:if>
            <xsl:if test="$is-inside"><p><xsl:call-template name="link"><xsl:with-param name="text" select="$title"/></xsl:call-template></p></xsl:if>
            <xsl:call-template name="view:languages"/>
          </header>
        </xsl:if>
        <main>
          <xsl:if test="$view:layout and $view:layout != 'entries'"><xsl:attribute name="class"><xsl:value-of select="$view:layout"/></xsl:attribute></xsl:if>
          <xsl:choose>
            <xsl:when test="not($view:layout)"><xsl:call-template name="outline"/></xsl:when>
            <xsl:when test="$view:layout = 'document'"><xsl:call-template name="view:document"/></xsl:when>
            <xsl:when test="$view:layout = 'feed'"><xsl:call-template name="view:feed"/></xsl:when>
            <xsl:when test="$Item"><xsl:apply-templates select="$items" mode="page"/></xsl:when>
            <xsl:otherwise><xsl:call-template name="list"/></xsl:otherwise>
          </xsl:choose>
        </main>
        <xsl:call-template name="view:footer"/>
      </body>
    </html>
  </xsl:template>

  <!-- Metadata for search engines and link previews. -->
  <xsl:template name="view:metadata">
    <xsl:for-each select="$ViewLook/@canonical[string()]"><link rel="canonical" href="{.}"/><meta property="og:url" content="{.}"/></xsl:for-each>
    <xsl:for-each select="$ItemInfo[1][$Item]">
      <meta property="og:type" content="website"/>
      <meta property="og:title" content="{title}"/>
      <meta property="og:site_name" content="{$title}"/>
      <xsl:for-each select="preview[string()]"><meta name="description" content="{.}"/><meta property="og:description" content="{.}"/></xsl:for-each>
      <xsl:for-each select="picture[1]"><meta property="og:image" content="{.}"/></xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="view:languages">
    <xsl:if test="$LanguageLinks">
      <nav aria-label="{$ViewWords/@languages}">
        <xsl:for-each select="$LanguageLinks[not($small and @selected)]">
          <a href="{@href}" lang="{@tag}" hreflang="{@tag}">
            <xsl:if test="@selected"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
            <xsl:value-of select="."/>
          </a>
          <xsl:text> </xsl:text>
        </xsl:for-each>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- A phone has no header, since its few lines are for the items. Its languages are here instead. -->
  <xsl:template name="view:footer">
    <xsl:choose>
      <xsl:when test="$small and $LanguageLinks"><footer><xsl:call-template name="view:languages"/></footer></xsl:when>
      <xsl:when test="not($small) and $FormatLinks">
        <footer>
          <p>
            <xsl:value-of select="$ViewWords/@formats"/>
            <xsl:for-each select="$FormatLinks"><xsl:text> </xsl:text><a href="{@href}" type="{@type}" rel="nofollow"><xsl:value-of select="."/></a></xsl:for-each>
          </p>
        </footer>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- Writes a translated phrase, with its placeholders filled in. -->
  <xsl:template name="view:say">
    <xsl:param name="phrase"/>
    <xsl:param name="first"/>
    <xsl:param name="second"/>
    <xsl:value-of select="substring-before(concat($phrase, '{'), '{')"/>
    <xsl:if test="contains($phrase, '{')">
      <xsl:choose>
        <xsl:when test="starts-with(substring-after($phrase, '{'), '0')"><xsl:copy-of select="$first"/></xsl:when>
        <xsl:otherwise><xsl:copy-of select="$second"/></xsl:otherwise>
      </xsl:choose>
      <xsl:call-template name="view:say">
        <xsl:with-param name="phrase" select="substring-after($phrase, '}')"/>
        <xsl:with-param name="first" select="$first"/>
        <xsl:with-param name="second" select="$second"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:variable name="view:forced">
    <xsl:if test="$ForcedLanguage">lang=<xsl:value-of select="$ForcedLanguage"/>&amp;</xsl:if>
    <xsl:if test="$ForcedProfile">profile=<xsl:value-of select="$ForcedProfile"/></xsl:if>
  </xsl:variable>
  <xsl:variable name="view:kept" select="str:tokenize($view:forced, '&amp;')"/>

  <!-- A link to this catalog. It keeps the origin's query, ?lang= and ?profile=. -->
  <xsl:template name="link">
    <xsl:param name="text"/>
    <xsl:param name="query"/>
    <xsl:param name="rel"/>
    <xsl:param name="current" select="false()"/>
    <xsl:param name="view:picture"/>
    <xsl:variable name="pairs" select="str:tokenize(concat($OriginQuery, '&amp;', $query, '&amp;', $view:forced), '&amp;')"/>
    <!-- A link with only an item's key uses the item's route, if it has one. -->
    <xsl:variable name="key" select="substring-after($pairs[1][starts-with(., 'item=')], '=')"/>
    <xsl:variable name="is-routed" select="$ItemAddress and $key and not(starts-with($key, '.')) and count($pairs[not(. = $view:kept or starts-with(., 'item-from='))]) = 1"/>
    <a>
      <xsl:attribute name="href">
        <xsl:choose>
          <xsl:when test="$is-routed"><xsl:value-of select="concat(substring-before($ItemAddress, '{key}'), $key, substring-after($ItemAddress, '{key}'))"/></xsl:when>
          <xsl:otherwise><xsl:value-of select="$Self"/></xsl:otherwise>
        </xsl:choose>
        <xsl:for-each select="$pairs[not($is-routed) or position() > 1]">
          <xsl:choose><xsl:when test="position() = 1">?</xsl:when><xsl:otherwise>&amp;</xsl:otherwise></xsl:choose>
          <xsl:value-of select="."/>
        </xsl:for-each>
      </xsl:attribute>
      <xsl:if test="$rel"><xsl:attribute name="rel"><xsl:value-of select="$rel"/></xsl:attribute></xsl:if>
      <xsl:if test="$current"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
      <xsl:copy-of select="$view:picture"/>
      <xsl:value-of select="$text"/>
    </a>
  </xsl:template>

  <!-- The list page. On a phone the items come first, and search and filters after them. -->
  <xsl:template name="list">
    <div class="heading">
      <h1><xsl:value-of select="$title"/></h1>
      <xsl:call-template name="view:count"/>
      <xsl:if test="not($small)"><xsl:call-template name="search"/></xsl:if>
    </div>
    <xsl:if test="not($small)">
      <xsl:call-template name="view:kinds"/>
      <xsl:call-template name="choices"/>
    </xsl:if>
    <xsl:choose>
      <xsl:when test="not($items)"/>
      <xsl:when test="$view:layout = 'sitemap' and $small"><xsl:for-each select="$ItemInfo"><p><xsl:call-template name="view:outward-link"/></p></xsl:for-each></xsl:when>
      <xsl:when test="$view:layout = 'sitemap'"><xsl:call-template name="view:sitemap"/></xsl:when>
      <xsl:when test="$small"><xsl:apply-templates select="$items" mode="line"/></xsl:when>
      <xsl:when test="$view:layout = 'table'"><xsl:call-template name="view:table"/></xsl:when>
      <xsl:otherwise><ul class="items"><xsl:apply-templates select="$items" mode="entry"/></ul></xsl:otherwise>
    </xsl:choose>
    <xsl:call-template name="pager"/>
    <xsl:if test="$small">
      <xsl:call-template name="search"/>
      <xsl:call-template name="view:kinds"/>
      <xsl:call-template name="choices"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="view:count">
    <p>
      <xsl:choose>
        <xsl:when test="$Query">
          <xsl:call-template name="view:say">
            <xsl:with-param name="phrase" select="$ViewWords/@searched"/>
            <xsl:with-param name="first" select="string($CatalogInfo/@count)"/>
            <xsl:with-param name="second" select="$Query"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="$CatalogInfo/@count"/></xsl:otherwise>
      </xsl:choose>
      <xsl:for-each select="$Filters[@value]">, <xsl:value-of select="@value"/></xsl:for-each>
    </p>
  </xsl:template>

  <xsl:template name="view:kinds">
    <xsl:if test="$CatalogInfo/kind">
      <nav class="kinds" aria-label="{$ViewWords/@kinds}">
        <xsl:for-each select="$CatalogInfo/kind">
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="concat(@label, ' (', translate(format-number(@count, '#,##0'), ',', $ViewWords/@thousands), ')')"/>
            <xsl:with-param name="query" select="@query"/>
            <xsl:with-param name="current" select="@selected"/>
          </xsl:call-template>
          <xsl:text> </xsl:text>
        </xsl:for-each>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- A column is treated as numeric if all its values on this page are numbers. -->
  <xsl:template name="view:table">
    <xsl:variable name="numeric">
      <xsl:for-each select="$ItemInfo[1]/fact">
        <xsl:variable name="column" select="position()"/>
        <xsl:variable name="filled" select="$ItemInfo/fact[$column][string()]"/>
        <xsl:value-of select="number($filled and not($filled[not(@number)]))"/>
      </xsl:for-each>
    </xsl:variable>
    <table class="rows">
      <thead>
        <tr>
          <xsl:for-each select="$CatalogInfo/column">
            <xsl:call-template name="view:column-head">
              <xsl:with-param name="numeric" select="substring($numeric, position() - 1, 1) = 1"/>
            </xsl:call-template>
          </xsl:for-each>
        </tr>
      </thead>
      <tbody>
        <xsl:for-each select="$items">
          <xsl:variable name="position" select="position()"/>
          <tr>
            <th scope="row"><xsl:call-template name="item-link"/><xsl:call-template name="view:excerpt"/></th>
            <xsl:for-each select="$ItemInfo[$position]/fact">
              <td data-label="{@label}">
                <xsl:if test="substring($numeric, position(), 1) = 1"><xsl:attribute name="class">number</xsl:attribute></xsl:if>
                <xsl:if test="@role = 'date'"><xsl:attribute name="class">date</xsl:attribute></xsl:if>
                <xsl:apply-templates select="." mode="view:amount"/>
              </td>
            </xsl:for-each>
          </tr>
        </xsl:for-each>
      </tbody>
    </table>
  </xsl:template>

  <xsl:template name="view:column-head">
    <xsl:param name="numeric"/>
    <xsl:variable name="sort" select="$Sorts[@path = current()/@path]"/>
    <th scope="col">
      <xsl:if test="$numeric"><xsl:attribute name="class">number</xsl:attribute></xsl:if>
      <xsl:for-each select="$sort/@selected"><xsl:attribute name="aria-sort"><xsl:value-of select="."/></xsl:attribute></xsl:for-each>
      <xsl:choose>
        <xsl:when test="$sort">
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="@label"/>
            <xsl:with-param name="query" select="$sort/@query"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="@label"/></xsl:otherwise>
      </xsl:choose>
    </th>
  </xsl:template>

  <xsl:template match="*" mode="entry">
    <xsl:variable name="position" select="position()"/>
    <li>
      <xsl:apply-templates select="." mode="image"><xsl:with-param name="view:info" select="$ItemInfo[$position]"/></xsl:apply-templates>
      <h2><xsl:call-template name="item-link"/></h2>
      <xsl:variable name="facts">
        <xsl:apply-templates select="." mode="facts"><xsl:with-param name="view:info" select="$ItemInfo[$position]"/></xsl:apply-templates>
      </xsl:variable>
      <xsl:if test="string($facts)"><p class="facts"><xsl:copy-of select="$facts"/></p></xsl:if>
      <xsl:call-template name="view:excerpt"/>
    </li>
  </xsl:template>

  <xsl:template name="view:excerpt">
    <xsl:variable name="position" select="position()"/>
    <xsl:for-each select="$ItemInfo[$position]/excerpt"><p><xsl:copy-of select="node()"/></p></xsl:for-each>
  </xsl:template>

  <!-- An item on one line: its title, and then its price or else its creator. -->
  <xsl:template match="*" mode="line">
    <xsl:variable name="position" select="position()"/>
    <xsl:variable name="facts" select="$ItemInfo[$position]/fact[string()]"/>
    <xsl:variable name="price" select="$facts[@role = 'price']"/>
    <p>
      <xsl:call-template name="item-link"/>
      <xsl:for-each select="($price | $facts[@role = 'creator'][not($price)])[1]">, <xsl:value-of select="."/></xsl:for-each>
      <!-- A phone has room for only the words around a search's first match. -->
      <xsl:for-each select="$ItemInfo[$position]/excerpt/mark[1]">
        <xsl:variable name="before" select="str:tokenize(preceding-sibling::text())"/>
        <xsl:variable name="after" select="following-sibling::node()[1][self::text()]"/>
        <br/><xsl:value-of select="substring(concat('…', $before[last() - 1], ' ', $before[last()], ' '), 1, 40)"/><b><xsl:value-of select="."/></b>
        <xsl:value-of select="concat(substring($after, 1, 20), substring-before(substring($after, 21, 15), ' '), '…')"/>
      </xsl:for-each>
    </p>
  </xsl:template>

  <!-- Lets an item's page link back to the same list state. WML has no room for it, and a static build no need. -->
  <xsl:variable name="view:way-back">
    <xsl:if test="not($small or $Static or $Item) and ($Selection != $CatalogInfo/@query or $Start > 1)">
      <xsl:value-of select="concat('&amp;item-from=', str:encode-uri(concat(substring(concat('start=', $Start, '&amp;'), 1 div ($Start > 1)), $Selection), true()))"/>
    </xsl:if>
  </xsl:variable>

  <xsl:template name="item-link">
    <xsl:variable name="position" select="position()"/>
    <xsl:variable name="text">
      <xsl:apply-templates select="." mode="title"><xsl:with-param name="view:info" select="$ItemInfo[$position][count($items[$position] | current()) = 1]"/></xsl:apply-templates>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$ItemInfo[$position]/@href">
        <a href="{$Root}{$ItemInfo[$position]/@href}{substring('?', 1, count($view:kept))}{$view:kept[1]}{substring('&amp;', 1, count($view:kept[2]))}{$view:kept[2]}"><xsl:value-of select="$text"/></a>
      </xsl:when>
      <xsl:when test="string($Keys[$position])">
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="$text"/>
          <xsl:with-param name="query" select="concat($CatalogInfo/@query, '&amp;item=', str:encode-uri($Keys[$position], true()), $view:way-back)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The context is an element of the source document. If it has no title or is not an item, its first value is used. -->
  <xsl:template match="*" mode="title">
    <xsl:param name="view:info" select="$ItemInfo[count(set:leading($items, current())) + 1][count($items | current()) = count($items)]"/>
    <xsl:choose>
      <xsl:when test="string($view:info/title)"><xsl:value-of select="$view:info/title"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="any" select="normalize-space((.//@* | .//text())[normalize-space()])"/>
        <xsl:value-of select="concat(substring($any, 1, 60), $ViewWords/@untitled[not($any)])"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="facts">
    <xsl:param name="view:info" select="$ItemInfo[count(set:leading($items, current())) + 1]"/>
    <xsl:variable name="facts" select="$view:info/fact[string()][@number or not(. = preceding-sibling::fact)]"/>
    <xsl:apply-templates select="$facts[@role != 'price']" mode="view:fact"/>
    <xsl:apply-templates select="$facts[@role = 'price']" mode="view:fact"/>
  </xsl:template>

  <!-- A bare number, a short code or a boolean is shown with its label, since it means nothing alone. -->
  <xsl:template match="fact" mode="view:fact">
    <span title="{@label}">
      <xsl:if test="@role = 'price'"><xsl:attribute name="class">price</xsl:attribute></xsl:if>
      <xsl:if test="not(string(@role)) and (@amount or @number or string-length() &lt; 4 or . = 'true' or . = 'false')"><xsl:value-of select="concat(@label, '&#160;')"/></xsl:if>
      <xsl:apply-templates select="." mode="view:amount"/>
    </span>
    <xsl:text> </xsl:text>
  </xsl:template>

  <!-- A sale price is shown with the earlier price. -->
  <xsl:template match="fact" mode="view:amount">
    <xsl:value-of select="."/>
    <xsl:for-each select="@before"><xsl:text> </xsl:text><small class="before"><xsl:value-of select="concat($ViewWords/@oldPrice, '&#160;')"/><s><xsl:value-of select="."/></s></small></xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="image">
    <xsl:param name="view:info" select="$ItemInfo[count(set:leading($items, current())) + 1]"/>
    <xsl:for-each select="$view:info/picture[1]"><xsl:call-template name="view:picture"/></xsl:for-each>
  </xsl:template>

  <!-- Allows only http, https and relative URLs. The server scales down local images, and never fetches remote ones. -->
  <xsl:template name="view:picture">
    <xsl:param name="url" select="string()"/>
    <xsl:variable name="scheme" select="translate(substring-before($url, ':'), $upper, $lower)"/>
    <xsl:if test="$url and $Graphics = 'ON' and ($scheme = '' or $scheme = 'http' or $scheme = 'https')">
      <xsl:variable name="reduced" select="$Profile = 'PDA' and not($scheme or starts-with($url, '//') or contains($url, '?') or contains($url, '.svg'))"/>
      <xsl:variable name="depth"><xsl:if test="$reduced">?depth=<xsl:value-of select="$ColorDepth"/></xsl:if></xsl:variable>
      <img src="{$url}{$depth}" alt="" loading="lazy">
        <!-- An old PDA ignores srcset, and so loads the small image. -->
        <xsl:if test="$reduced and not($Static)">
          <xsl:variable name="sized" select="concat(str:replace($url, ' ', '%20'), $depth, '&amp;pixels=')"/>
          <xsl:attribute name="srcset"><xsl:value-of select="concat($sized, '240 240w, ', $sized, '480 480w, ', $sized, '960 960w, ', $sized, '1440 1440w')"/></xsl:attribute>
          <xsl:attribute name="sizes"><xsl:choose><xsl:when test="$Item">min(92vw, 480px)</xsl:when><xsl:otherwise>80px</xsl:otherwise></xsl:choose></xsl:attribute>
        </xsl:if>
      </img>
    </xsl:if>
  </xsl:template>

  <xsl:template name="search">
    <xsl:if test="not($Static)">
      <form role="search" action="{$Self}" accept-charset="UTF-8">
        <input type="search" name="q" value="{$Query}" size="12" maxlength="100" aria-label="{$ViewWords/@search}"/>
        <xsl:for-each select="str:tokenize(concat($OriginQuery, '&amp;', $Selection, '&amp;', $view:forced), '&amp;')[not(starts-with(., 'q='))]">
          <xsl:variable name="pair" select="translate(., '+', ' ')"/>
          <input type="hidden" name="{str:decode-uri(substring-before(concat($pair, '='), '='))}"
                 value="{str:decode-uri(substring-after($pair, '='))}"/>
        </xsl:for-each>
        <input type="submit" value="{$ViewWords/@search}"/>
      </form>
    </xsl:if>
  </xsl:template>

  <xsl:template name="choices">
    <xsl:if test="$Sorts or $Filters[value or @value]">
      <nav class="choices" aria-label="{$ViewWords/@choices}">
        <xsl:if test="$Sorts">
          <!-- On a wide screen the table's headers sort, so these links are needed only for fields that have no column. -->
          <p class="sorts">
            <xsl:if test="not($Sorts[not(@path = $CatalogInfo/column/@path)])"><xsl:attribute name="class">sorts columns</xsl:attribute></xsl:if>
            <b><xsl:value-of select="$ViewWords/@sortBy"/></b>
            <xsl:for-each select="$Sorts">
              <xsl:text> </xsl:text>
              <xsl:call-template name="link">
                <xsl:with-param name="text" select="concat(@label, substring-after($ViewWords/@reversed[current()/@selected = 'descending'], '{0}'))"/>
                <xsl:with-param name="query" select="@query"/>
                <xsl:with-param name="current" select="@selected"/>
              </xsl:call-template>
            </xsl:for-each>
          </p>
        </xsl:if>
        <xsl:apply-templates select="$Filters[value or @value]" mode="filter"/>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- On a small screen the values are collapsed until one is chosen, so that the first item shows without scrolling. -->
  <xsl:template match="*" mode="filter">
    <xsl:variable name="links">
      <xsl:if test="@value">
        <xsl:text> </xsl:text>
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="$ViewWords/@all"/>
          <xsl:with-param name="query" select="@query"/>
        </xsl:call-template>
      </xsl:if>
      <xsl:for-each select="value">
        <xsl:text> </xsl:text>
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="concat(., ' (', @count, ')')"/>
          <xsl:with-param name="query" select="@query[$Static or $small] | @toggle[not($Static or $small)]"/>
          <xsl:with-param name="current" select="@selected"/>
        </xsl:call-template>
      </xsl:for-each>
      <xsl:if test="@total">
        <xsl:text> </xsl:text>
        <i>
          <xsl:call-template name="view:say">
            <xsl:with-param name="phrase" select="$ViewWords/@commonest"/>
            <xsl:with-param name="first" select="count(value)"/>
            <xsl:with-param name="second" select="string(@total)"/>
          </xsl:call-template>
        </i>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$small">
        <p><b><xsl:value-of select="@label"/></b><xsl:copy-of select="$links"/></p>
      </xsl:when>
      <xsl:otherwise>
        <details>
          <xsl:if test="count(value) &lt;= 8"><xsl:attribute name="class">few</xsl:attribute></xsl:if>
          <xsl:if test="@value"><xsl:attribute name="open">open</xsl:attribute></xsl:if>
          <summary><b><xsl:value-of select="@label"/></b></summary>
          <p><xsl:copy-of select="$links"/></p>
        </details>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="pager">
    <xsl:if test="$Start > 1 or $Next">
      <nav class="pager" aria-label="{$ViewWords/@pages}">
        <xsl:if test="$Start > 1">
          <xsl:variable name="before" select="$Start - $LinesPerPage"/>
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="$ViewWords/@previous"/>
            <xsl:with-param name="rel" select="'prev'"/>
            <xsl:with-param name="query" select="concat('start=', $before * ($before > 1) + ($before &lt;= 1), '&amp;', $Selection)"/>
          </xsl:call-template>
        </xsl:if>
        <xsl:if test="not($small)"><xsl:call-template name="view:page-numbers"/></xsl:if>
        <span class="range">
          <xsl:call-template name="view:say">
            <xsl:with-param name="phrase" select="concat(' ', $ViewWords/@range, ' ')"/>
            <xsl:with-param name="first" select="concat($Start, '–', $Start + count($items) - 1)"/>
            <xsl:with-param name="second" select="$Total"/>
          </xsl:call-template>
        </span>
        <xsl:if test="$Next">
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="$ViewWords/@next"/>
            <xsl:with-param name="rel" select="'next'"/>
            <xsl:with-param name="query" select="concat('start=', $Next, '&amp;', $Selection)"/>
          </xsl:call-template>
        </xsl:if>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- Links to the first page, the last page, and the pages around this one. -->
  <xsl:template name="view:page-numbers">
    <xsl:variable name="here" select="ceiling($Start div $LinesPerPage)"/>
    <xsl:variable name="last" select="ceiling($Total div $LinesPerPage)"/>
    <xsl:for-each select="set:distinct(str:tokenize(concat('1 ', $here - 2, ' ', $here - 1, ' ', $here, ' ', $here + 1, ' ', $here + 2, ' ', $last))[. >= 1 and . &lt;= $last])">
      <xsl:text> </xsl:text>
      <xsl:if test="(. = $here - 2 and . > 2) or (. = $last and . > $here + 3)"><span>…</span><xsl:text> </xsl:text></xsl:if>
      <xsl:call-template name="link">
        <xsl:with-param name="text" select="."/>
        <xsl:with-param name="query" select="concat('start=', (. - 1) * $LinesPerPage + 1, '&amp;', $Selection)"/>
        <xsl:with-param name="current" select=". = $here"/>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>

  <!-- An item's own page. -->
  <xsl:template match="*" mode="page">
    <xsl:variable name="position" select="position()"/>
    <xsl:variable name="info" select="$ItemInfo[$position]"/>
    <div class="item">
      <xsl:apply-templates select="." mode="image"><xsl:with-param name="view:info" select="$info"/></xsl:apply-templates>
      <div>
        <h1><xsl:apply-templates select="." mode="title"><xsl:with-param name="view:info" select="$info"/></xsl:apply-templates></h1>
        <xsl:variable name="leading" select="$info/fact[@role = 'creator' or @role = 'price'][string()]"/>
        <xsl:if test="$leading/@derived or $leading/@before or ($leading and not($small) and ($info/picture or $info/text or $info/field[7]))"><p class="facts"><xsl:apply-templates select="$leading" mode="view:fact"/></p></xsl:if>
        <xsl:for-each select="$info/text"><div class="text prose"><xsl:copy-of select="node()"/></div></xsl:for-each>
        <!-- A long record starts with a summary: the facts that the list shows for it. -->
        <xsl:if test="count($info//field) > 16 and not($small)">
          <xsl:variable name="others" select="$info/fact[not(@role = 'creator' or @role = 'price')][string()]"/>
          <xsl:if test="$others">
            <dl><xsl:for-each select="$others"><dt><xsl:value-of select="@label"/></dt><dd><xsl:value-of select="."/></dd></xsl:for-each></dl>
          </xsl:if>
          <h2 class="record"><xsl:value-of select="$ViewWords/@wholeRecord"/></h2>
        </xsl:if>
        <xsl:apply-templates select="$info" mode="view:details"/>
        <xsl:if test="$info/@href"><p><xsl:call-template name="item-link"/></p></xsl:if>
      </div>
      <xsl:if test="$info/picture[2]">
        <p class="pictures"><xsl:for-each select="$info/picture[position() > 1]"><xsl:call-template name="view:picture"/></xsl:for-each></p>
      </xsl:if>
    </div>
    <xsl:if test="position() = last()">
      <p class="up">
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="$ViewWords/@allItems"/>
          <xsl:with-param name="query" select="$CatalogInfo/@from | $CatalogInfo[not(@from)]/@query"/>
        </xsl:call-template>
      </p>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="view:details">
    <xsl:if test="field">
      <dl>
        <xsl:for-each select="field">
          <xsl:if test="not($small)"><dt><xsl:value-of select="@label"/></dt></xsl:if>
          <dd class="prose">
            <xsl:if test="$small"><b><xsl:value-of select="@label"/>: </b></xsl:if>
            <xsl:for-each select="value">
              <xsl:if test="position() > 1 and not(p)"><br/></xsl:if>
              <xsl:copy-of select="node()"/>
            </xsl:for-each>
            <xsl:apply-templates select="." mode="view:details"/>
          </dd>
        </xsl:for-each>
      </dl>
    </xsl:if>
  </xsl:template>

  <!-- An RSS or Atom feed. -->
  <xsl:template name="view:feed">
    <div class="masthead">
      <xsl:for-each select="$CatalogInfo/picture[not($small)]"><xsl:call-template name="view:picture"/></xsl:for-each>
      <div>
        <h1><xsl:value-of select="$title"/></h1>
        <xsl:for-each select="$CatalogInfo/about[not($small)]"><p><xsl:value-of select="."/></p></xsl:for-each>
        <xsl:for-each select="$CatalogInfo/link[not($small)]"><p><a href="{.}"><xsl:value-of select="$ViewWords/@website"/></a></p></xsl:for-each>
      </div>
    </div>
    <xsl:if test="not($small)">
      <p class="subscribe">
        <b><xsl:value-of select="$ViewWords/@isFeed"/></b>
        <xsl:text> </xsl:text>
        <xsl:choose>
          <xsl:when test="$CatalogInfo/self">
            <xsl:value-of select="concat($ViewWords/@subscribe, ' ')"/><code><xsl:value-of select="$CatalogInfo/self"/></code>
          </xsl:when>
          <xsl:otherwise>
            <xsl:call-template name="view:say">
              <xsl:with-param name="phrase" select="$ViewWords/@subscribeByLink"/>
              <xsl:with-param name="first">
                <xsl:call-template name="link">
                  <xsl:with-param name="text" select="$ViewWords/@thisLink"/>
                  <xsl:with-param name="query" select="'raw'"/>
                </xsl:call-template>
              </xsl:with-param>
            </xsl:call-template>
          </xsl:otherwise>
        </xsl:choose>
      </p>
    </xsl:if>
    <xsl:if test="$Selection or not($items)"><xsl:call-template name="view:count"/></xsl:if>
    <xsl:apply-templates select="$ItemInfo[$small and not($Item)]" mode="view:feed-line"/>
    <xsl:apply-templates select="$ItemInfo[not($small) or $Item]" mode="view:feed-entry"/>
    <xsl:call-template name="pager"/>
  </xsl:template>

  <xsl:template match="*" mode="view:feed-entry">
    <article>
      <xsl:for-each select="picture[1][. != $CatalogInfo/picture or not($CatalogInfo/picture)]"><xsl:call-template name="view:picture"/></xsl:for-each>
      <h2><xsl:call-template name="view:outward-link"/></h2>
      <xsl:if test="date | author | duration">
        <p class="facts"><xsl:for-each select="date | author | duration"><span><xsl:value-of select="."/></span><xsl:text> </xsl:text></xsl:for-each></p>
      </xsl:if>
      <xsl:for-each select="audio[1]">
        <audio controls="controls" preload="none" src="{.}"><a href="{.}"><xsl:value-of select="$ViewWords/@listen"/></a></audio>
      </xsl:for-each>
      <xsl:choose>
        <xsl:when test="excerpt">
          <details>
            <summary><span><xsl:value-of select="excerpt"/></span> <b><xsl:value-of select="$ViewWords/@wholeEntry"/></b></summary>
            <div class="prose"><xsl:copy-of select="text/node()"/></div>
          </details>
        </xsl:when>
        <xsl:when test="text"><div class="prose"><xsl:copy-of select="text/node()"/></div></xsl:when>
      </xsl:choose>
      <xsl:for-each select="file"><p><a href="{.}" rel="nofollow"><xsl:value-of select="$ViewWords/@attachment"/></a></p></xsl:for-each>
    </article>
  </xsl:template>

  <!-- A feed entry on a phone. It links to the entry's own page, unless this is a static build. -->
  <xsl:template match="*" mode="view:feed-line">
    <xsl:variable name="position" select="position()"/>
    <p>
      <xsl:choose>
        <xsl:when test="$Static"><xsl:call-template name="view:outward-link"/></xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="link">
            <xsl:with-param name="text"><xsl:call-template name="view:entry-title"/></xsl:with-param>
            <xsl:with-param name="query" select="concat('item=', str:encode-uri($Keys[$position], true()))"/>
          </xsl:call-template>
        </xsl:otherwise>
      </xsl:choose>
      <xsl:for-each select="date">, <xsl:value-of select="."/></xsl:for-each>
    </p>
  </xsl:template>

  <xsl:template name="view:outward-link">
    <xsl:choose>
      <xsl:when test="link"><a href="{link}"><xsl:call-template name="view:entry-title"/></a></xsl:when>
      <xsl:otherwise><xsl:call-template name="view:entry-title"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The context is an element of ItemInfo. The mode "title" is applied to the source element, as in a catalog. -->
  <xsl:template name="view:entry-title">
    <xsl:variable name="position" select="position()"/>
    <xsl:apply-templates select="$items[$position]" mode="title"><xsl:with-param name="view:info" select="."/></xsl:apply-templates>
  </xsl:template>

  <!-- A sitemap, or an index of them. A column that is empty on this page is left out. -->
  <xsl:template name="view:sitemap">
    <xsl:variable name="labels" select="set:distinct($ItemInfo/fact[string()]/@label)"/>
    <table class="rows">
      <thead>
        <tr>
          <xsl:for-each select="$CatalogInfo/column[position() = 1 or @label = $labels]"><xsl:call-template name="view:column-head"/></xsl:for-each>
        </tr>
      </thead>
      <tbody>
        <xsl:for-each select="$ItemInfo">
          <tr>
            <th scope="row"><xsl:call-template name="view:outward-link"/></th>
            <xsl:for-each select="fact[@label = $labels]"><td data-label="{@label}" class="date"><xsl:value-of select="."/></td></xsl:for-each>
          </tr>
        </xsl:for-each>
      </tbody>
    </table>
  </xsl:template>

  <!-- A text, such as a letter or an article. -->
  <xsl:template name="view:document">
    <h1><xsl:value-of select="$title"/></h1>
    <xsl:if test="$CatalogInfo/byline">
      <p class="byline"><xsl:for-each select="$CatalogInfo/byline"><xsl:if test="position() > 1"> · </xsl:if><xsl:value-of select="."/></xsl:for-each></p>
    </xsl:if>
    <div class="text prose"><xsl:copy-of select="$CatalogInfo/text/node()"/></div>
  </xsl:template>

  <!-- The page for any other document that is not a list. -->
  <xsl:template name="outline">
    <div class="heading"><h1><xsl:value-of select="$title"/></h1></div>
    <xsl:apply-templates select="/*" mode="fields"/>
    <xsl:if test="not(/*/@* | /*/* | /*/text()[normalize-space()])"><p><xsl:value-of select="$ViewWords/@nothing"/></p></xsl:if>
    <xsl:call-template name="pager"/>
  </xsl:template>

  <!-- All that an element holds, as labels and values. Running text is kept together. -->
  <xsl:template match="*" mode="fields">
    <xsl:variable name="running" select="text()[normalize-space()]"/>
    <xsl:if test="$running"><xsl:apply-templates select="." mode="value"/></xsl:if>
    <xsl:variable name="fields" select="(@*[not(contains(namespace-uri(), 'XMLSchema-instance'))] | *[not($running)])
                                        [normalize-space() or .//@*]"/>
    <xsl:if test="$fields">
      <dl>
        <xsl:for-each select="$fields">
          <!-- As in <field name="price">, where an attribute tells a value from its neighbours. -->
          <xsl:variable name="naming" select="@*[contains(' name key property itemprop dictRef ', concat(' ', local-name(), ' '))][1]
                                                [not(../*)][../text() or ../@value or ../@content]
                                                [(../preceding-sibling::*[position() &lt; 9] | ../following-sibling::*[position() &lt; 9])[name() = name(current())]]"/>
          <xsl:variable name="label">
            <xsl:apply-templates select="self::node()[not($naming)] | $naming" mode="label">
              <xsl:with-param name="name" select="str:tokenize($naming, ':')[last()]"/>
            </xsl:apply-templates>
          </xsl:variable>
          <xsl:variable name="value">
            <xsl:choose>
              <xsl:when test="$naming"><xsl:apply-templates select="(self::*[text()] | @value | @content)[1]" mode="value"/></xsl:when>
              <xsl:when test="not(self::*)"><xsl:apply-templates select="." mode="value"/></xsl:when>
              <xsl:when test="count(@*) = 1 and @value and not(node())"><xsl:apply-templates select="@value" mode="value"/></xsl:when>
              <xsl:otherwise><xsl:apply-templates select="." mode="fields"/></xsl:otherwise>
            </xsl:choose>
          </xsl:variable>
          <xsl:if test="string($value)">
            <xsl:if test="not($small)"><dt><xsl:value-of select="$label"/></dt></xsl:if>
            <dd><xsl:if test="$small"><b><xsl:value-of select="$label"/>: </b></xsl:if><xsl:copy-of select="$value"/></dd>
          </xsl:if>
        </xsl:for-each>
      </dl>
    </xsl:if>
  </xsl:template>

  <xsl:template match="* | @*" mode="value">
    <xsl:variable name="text" select="normalize-space()"/>
    <xsl:choose>
      <xsl:when test="(starts-with($text, 'http://') or starts-with($text, 'https://')) and not(contains($text, ' '))">
        <a href="{$text}" rel="nofollow"><xsl:value-of select="$text"/></a>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Makes a label from a name: PLANT_ZONE and plant-zone become "Plant zone". -->
  <xsl:template match="* | @*" mode="label">
    <xsl:param name="name"/>
    <xsl:variable name="words" select="translate(concat($name, substring(local-name(), 1 div not($name))), '_-', '  ')"/>
    <xsl:variable name="shouts" select="translate($words, $lower, '') = $words and string-length($words) > 4"/>
    <xsl:value-of select="translate(substring($words, 1, 1), $lower, $upper)"/>
    <xsl:value-of select="translate(substring($words, 2), substring($upper, 1 div $shouts), $lower)"/>
  </xsl:template>

  <!-- The small-screen styles come first, in CSS that a Pocket PC understands. Newer browsers also apply the rest. -->
  <xsl:template name="style">
    <xsl:value-of select="$ViewLook"/>
body { margin: 0; border-top: 6px solid var(--accent); color: var(--text); background: var(--page); font-family: system-ui, sans-serif; line-height: 1.4; overflow-wrap: anywhere }
header, main, footer, nav, article { display: block }
header, main, footer { padding: 8px }
h1, h2, h3, p, ul, dl, dd, form { margin: 0; padding: 0 }
h1, h2, header { font-family: 'Iowan Old Style', Palatino, Georgia, serif; line-height: 1.15 }
h1 { font-size: 1.5em }
h2 { font-size: 1.1em }
a { color: var(--link) }
header { display: flex; flex-wrap: wrap; gap: .3em .8em; align-items: center; background: var(--band); font-size: 1.2em; font-weight: bold }
header a { color: var(--on-band); text-decoration: none }
header > a { max-width: 50%; padding: .25em .4em; border-radius: 6px; color: #000; background: var(--plate) }
header img { display: block; max-width: 100%; max-height: 2.2em; filter: drop-shadow(0 0 1px #000c) }
header nav { margin-left: auto; font: .75em system-ui, sans-serif }
header nav a { display: inline-block; padding: .4em; text-decoration: underline }
header nav [aria-current] { font-weight: bold; text-decoration: none }
.heading, .up { margin: .4em 0 .8em }
.heading p, .items p, .rows p, dt, .choices b, article .facts, .masthead p { color: var(--faint) }
form { display: flex; gap: 6px; margin-top: .6em }
input { padding: .45em .7em; border: 1px solid var(--edge); border-radius: 6px; font: inherit }
input[type=search] { flex: 1; min-width: 0; color: var(--text); background: var(--card) }
input[type=submit] { border-color: var(--button); color: var(--on-button); background: var(--button); cursor: pointer }
.kinds { display: flex; gap: 1.4em; overflow-x: auto; margin-bottom: .8em; border-bottom: 1px solid var(--line); white-space: nowrap }
.kinds a { padding: .4em 0; color: inherit; text-decoration: none }
.kinds a[aria-current] { border-bottom: 3px solid var(--link); font-weight: 600 }
.choices { margin-bottom: 1em; font-size: .9em }
.choices b { margin-right: .4em; font-weight: normal }
.choices summary { padding: .4em 0; cursor: pointer }
.choices details { display: inline-block; margin-right: 1.2em; vertical-align: top }
.choices details[open] { display: block; margin: 0 }
.choices a { display: inline-block; margin: .2em 0; padding: .25em .75em; border: 1px solid var(--line); border-radius: 1em; color: var(--text); background: var(--card); text-decoration: none }
.choices a:hover { border-color: var(--button) }
.choices a[aria-current] { border-color: var(--button); color: var(--on-button); background: var(--button) }
.items { list-style: none }
.items li { position: relative; overflow: hidden; padding: 10px 0; border-top: 1px solid var(--line) }
.items img { float: left; width: 72px; margin-right: 12px; border-radius: 3px }
.items h2, .items p { overflow: hidden }
.items img ~ h2, .items img ~ p { margin-left: 84px }
.items h2 a { color: inherit; text-decoration: none }
.items h2 a::after { content: ''; position: absolute; inset: 0; border-radius: 8px }
.items h2 a:focus-visible { outline: none }
.items h2 a:focus-visible::after { outline: 3px solid var(--link); outline-offset: -3px }
.items li:hover h2 { text-decoration: underline }
.items p { margin-top: .35em; font-size: .9em }
.items .facts { color: var(--text) }
.facts .price { font-weight: bold }
.before { color: var(--faint); font-weight: normal; white-space: nowrap }
.rows .before { display: block }
.facts span:not(:last-child)::after { content: '\a0\b7'; color: var(--faint); font-weight: normal }
.items .price { display: block; margin-top: .2em; font-size: 1.1em }
.items .facts span:has(+ .price)::after { content: none }
.rows { width: 100%; border-collapse: collapse }
.rows th, .rows td { padding: .6em .8em; border-top: 1px solid var(--line); text-align: left; vertical-align: baseline; overflow-wrap: break-word }
.rows thead th { border: 0; color: var(--faint); font-size: .85em }
.rows th:first-child { padding-left: 0 }
.rows tbody th { min-width: 11em; font-weight: 600; overflow-wrap: anywhere }
.rows p { max-width: 34em; font-size: .9em; font-weight: normal }
.rows tbody a { text-decoration: none }
.rows tbody a:hover { text-decoration: underline }
.rows thead a { color: inherit }
.rows [aria-sort=ascending]::after { content: '\a0\2191' }
.rows [aria-sort=descending]::after { content: '\a0\2193' }
.rows .number { text-align: right }
.rows td.number, .rows .date { white-space: nowrap; font-variant-numeric: tabular-nums }
.item img { max-width: 100%; border-radius: 4px }
.item > img { max-height: 40vh; margin-bottom: .8em }
.pictures { display: flex; flex-wrap: wrap; gap: 8px; align-items: start; margin-top: .8em }
.item .pictures img { max-width: calc(50% - 4px) }
.item .facts { margin-top: .5em; font-size: 1.2em }
.text { margin: .7em 0 1em }
.record { margin-top: 2em }
.record + dl { font-size: .9em }
dl { margin-top: .6em }
dd dl { margin: 0; padding-left: .8em; border-left: 2px solid var(--line); font-size: .95em }
dt { font-size: .9em }
dd { margin-bottom: .4em }
.prose p + p, .prose ul, .prose ol, .prose h2, .prose h3, .prose pre, .prose table, .prose figure, .prose blockquote { margin: .7em 0 }
.prose ul, .prose ol { padding-left: 1.5em }
.prose h2, .prose h3 { font-size: 1.05em }
.prose img { max-width: 100%; height: auto }
.prose pre { white-space: pre-wrap }
.prose table { display: block; max-width: 100%; overflow-x: auto; overflow-wrap: normal }
.prose td { padding: .2em .8em .2em 0; vertical-align: top }
.prose blockquote { padding-left: 1em; border-left: 3px solid var(--line) }
.byline { margin: .6em 0 1.4em; color: var(--faint) }
.prose .document { line-height: 1.55 }
.prose .document p { margin: .7em 0 }
.prose .document :is(h2, h3, h4, h5, h6) { margin: 1.5em 0 .4em; font-size: 1em; line-height: 1.25 }
.prose .document h2 { font-size: 1.4em }
.prose .document h3 { font-size: 1.15em }
.prose .document :is(h5, h6) { color: var(--faint) }
.prose .document .field, .prose .document :is(li, td, th) > p { margin: .2em 0 }
.prose .field > .label { color: var(--faint); font-weight: normal }
.prose .document table { border-collapse: collapse }
.prose .document :is(td, th) { padding: .3em .8em .3em 0; border-top: 1px solid var(--line); text-align: left; vertical-align: top }
.prose .document pre, .prose .abstract { padding: .5em 1em; border-radius: 6px; background: var(--tint) }
.prose .document sup { line-height: 0 }
.prose .document span[title] { text-decoration: underline dotted }
.prose .document hr { margin: 2em 0 1em; border: 0; border-top: 1px solid var(--line) }
.prose .notes, .prose .note, .prose .document details { font-size: .9em }
.prose .document summary { margin-top: 1.5em; padding: .4em 0; color: var(--link); cursor: pointer }
.masthead { display: flex; gap: 1.2em; align-items: start; margin: .8em 0 }
.masthead img { max-width: 24%; max-height: 9em; border-radius: 6px }
.masthead p { margin-top: .5em }
.subscribe { margin: 1.2em 0; padding: .8em 1em; border-radius: 8px; background: var(--tint); font-size: .9em }
.subscribe code { user-select: all }
article { overflow: hidden; padding: 1.2em 0; border-top: 1px solid var(--line); line-height: 1.5 }
article h2 { font-size: 1.35em }
article h2 a { text-decoration: none }
article > img { float: right; width: 22%; max-width: 6em; margin: 0 0 .5em 1em; border-radius: 4px }
article .facts { margin: .3em 0 .6em; font-size: .9em }
article audio { display: block; width: 100%; margin: .6em 0 }
article summary { display: block; cursor: pointer }
article summary span { margin-right: .5em }
article summary b { color: var(--link); white-space: nowrap }
article summary b::after { content: '\a0\25b8' }
article [open] > summary b::after { content: '\a0\25be' }
article [open] > summary span { display: none }
footer { border-top: 1px solid var(--line); color: var(--faint); font-size: .9em }
footer a { display: inline-block; padding: .3em .2em }
.pager { display: flex; flex-wrap: wrap; gap: .5em .4em; justify-content: center; align-items: center; margin: 1.5em 0 }
.pager a { padding: .5em .8em; border: 1px solid; border-radius: 6px; text-decoration: none }
.pager [aria-current] { border-color: var(--button); color: var(--on-button); background: var(--button) }
.pager .range { order: 1; width: 100%; color: var(--faint); text-align: center }
@media (min-width: 320px) { header, main, footer { padding: 12px max(16px, 50% - 20rem) } }
@media (max-width: 899px) {
  .rows thead, .rows td:empty { display: none }
  .rows tr { display: flex; flex-wrap: wrap; gap: .1em 1em; padding: .6em 0; border-top: 1px solid var(--line) }
  .rows th, .rows td { padding: 0; border: 0; overflow-wrap: anywhere }
  .rows th { width: 100% }
  .rows td { font-size: .9em }
  .rows td::before { content: attr(data-label) ' '; color: var(--faint) }
}
@media (min-width: 560px) {
  .pc header, .pc main, .pc footer { padding: 18px max(28px, 50% - 36rem) }
  .pc header { padding-block: 10px }
  .pc main.document h1 { font-size: 2.1em }
  .pc main.feed, .pc main.document { padding: 28px max(28px, 50% - 22rem) }
  .pc h1 { font-size: 2.6em; letter-spacing: -.02em }
  .pc .heading { display: grid; grid-template-columns: 1fr minmax(0, 19em); gap: .3em 2em; align-items: end; margin: 1.2em 0 1.4em }
  .pc .heading h1, .pc .heading p { grid-column: 1 }
  .pc .heading form { grid-area: 1 / 2 / 3 }
  .pc .items { display: grid; grid-template-columns: repeat(auto-fill, minmax(15.5em, 1fr)); gap: 1.1em; margin-top: 1.6em }
  .pc .items li { padding: 1.1em; border: 0; border-radius: 8px; background: var(--card); box-shadow: 0 1px 2px #0002, 0 6px 16px -10px #0005; transition: translate .15s }
  .pc .items li:hover { translate: 0 -3px }
  .pc .items img { display: block; float: none; width: 100%; height: 11em; margin: 0 0 .9em; object-fit: contain }
  .pc .items img ~ h2, .pc .items img ~ p { margin-left: 0 }
  article > img ~ audio { width: calc(100% - 7em) }
  .pc .item { max-width: 46em; margin: 1.5em 0 2em }
  .pc .item:has(> img) { display: grid; grid-template: auto 1fr / fit-content(34%) minmax(0, 46em); column-gap: 3em; max-width: none }
  .pc .item > img { max-height: 70vh; margin: 0 }
  .pc .item > div { grid-area: 1 / 2 / 3 }
  .pc .pictures { align-content: start }
  .pc .item h1 { font-size: 2.1em }
  .pc .text { font-size: 1.1em; line-height: 1.5 }
  .pc main > dl, .pc .item dl { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr); gap: .1em 1.4em; align-items: baseline }
  .pc main > dl, .pc .item > div > dl { margin-top: 1em; padding-top: 1em; border-top: 1px solid var(--line) }
  .pc .item dl dl dl { display: block }
}
@media (min-width: 900px) {
  .table .columns, .sitemap .columns { display: none }
  .kinds { flex-wrap: wrap; row-gap: 0 }
  @supports selector(::details-content) {
    .choices .few, .choices .few[open] { display: flex; align-items: baseline; margin: 0 }
    .choices .few::details-content { content-visibility: visible }
    .choices .few summary { flex: none; list-style: none; pointer-events: none }
  }
}
  </xsl:template>
</xsl:stylesheet>
