<?xml version="1.0" encoding="UTF-8"?>
<!--
  The built-in view: a list, a page for each item, search, sorting and filters, for any catalog.
  Import it as "trifold:view.xsl" and override a template, or start from the copy that "trifold view" prints.
  It writes HTML alone. The server converts that for phones.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:dyn="http://exslt.org/dynamic" xmlns:str="http://exslt.org/strings"
                exclude-result-prefixes="dyn str">
  <xsl:output method="html" doctype-system="about:legacy-compat"/>

  <xsl:param name="Profile"/>
  <xsl:param name="OutputFileType"/>
  <xsl:param name="Graphics"/>
  <xsl:param name="ColorDepth"/>
  <xsl:param name="LinesPerPage"/>
  <xsl:param name="Self"/>
  <xsl:param name="OriginQuery"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Static"/>

  <xsl:param name="Start"/>
  <xsl:param name="Next"/>
  <xsl:param name="Total"/>
  <xsl:param name="Query"/>
  <xsl:param name="Item"/>
  <xsl:param name="Selection"/>
  <xsl:param name="Sort"/>
  <xsl:param name="Sorts" select="/.."/>
  <xsl:param name="Filters" select="/.."/>

  <!-- Declaring TitlePath has the server guess what the rule leaves out. Each of these is XPath, or empty. -->
  <xsl:param name="ItemPath" select="'/*/*'"/>
  <xsl:param name="TitlePath"/>
  <xsl:param name="ImagePath"/>
  <xsl:param name="TextPath"/>
  <xsl:param name="Heading"/>
  <xsl:param name="Facts" select="/.."/>
  <!-- With "entries", a list without pictures is no table. A stylesheet that imports this one gets that, unless it sets the variable "tabular". -->
  <xsl:param name="ListLayout"/>
  <!-- The key of each item shown, in their order. -->
  <xsl:param name="Keys" select="/.."/>

  <xsl:variable name="items" select="dyn:evaluate($ItemPath)"/>
  <xsl:variable name="small" select="$Profile = 'PHONE' or $OutputFileType = 'WML'"/>
  <xsl:variable name="tabular" select="not($ImagePath or $ListLayout) and $Facts"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>

  <xsl:variable name="title">
    <xsl:variable name="holders" select="/* | $items[1][$TitlePath]/ancestor::*[parent::*][not(../*[name() = name($items[1]/..)][2])]"/>
    <!-- Where the items hang from the root, their heading may be in its first child. -->
    <xsl:variable name="head" select="/*/*[1][not(../*[name() = name(/*/*[1])][2])][not($TitlePath) or name() != name($items)]"/>
    <xsl:variable name="own" select="(($holders | $head)/*[not(*)][not($TitlePath) or name() != name($items)] | $holders/@*[not(name() = 'name' and ../@description)])
                                     [contains(' title name ', concat(' ', translate(local-name(), $upper, $lower), ' '))][normalize-space()] | /*/@description"/>
    <xsl:variable name="file" select="str:decode-uri(str:tokenize(substring-before(concat($Self, '.'), '.'), '/')[last()])"/>
    <xsl:choose>
      <xsl:when test="$Heading"><xsl:value-of select="$Heading"/></xsl:when>
      <xsl:when test="normalize-space($own)"><xsl:value-of select="substring(normalize-space($own), 1, 120)"/></xsl:when>
      <xsl:otherwise>
        <xsl:apply-templates select="/*" mode="label"><xsl:with-param name="name" select="$file"/></xsl:apply-templates>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:variable>

  <xsl:template match="/">
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title>
          <xsl:if test="$Item"><xsl:apply-templates select="$items[1]" mode="title"/> | </xsl:if>
          <xsl:value-of select="$title"/>
        </title>
        <link rel="icon" href="data:,"/>
        <style><xsl:call-template name="style"/></style>
      </head>
      <body class="{translate($Profile, $upper, $lower)}">
        <xsl:if test="not($small) and ($Item or $Selection or $Start > 1)">
          <header><p><xsl:call-template name="link"><xsl:with-param name="text" select="$title"/></xsl:call-template></p></header>
        </xsl:if>
        <main>
          <xsl:choose>
            <xsl:when test="not($TitlePath)"><xsl:call-template name="outline"/></xsl:when>
            <xsl:when test="$Item"><xsl:apply-templates select="$items" mode="page"/></xsl:when>
            <xsl:otherwise><xsl:call-template name="list"/></xsl:otherwise>
          </xsl:choose>
        </main>
      </body>
    </html>
  </xsl:template>

  <!-- A link to this catalog. It keeps the origin's query and ?profile=. -->
  <xsl:template name="link">
    <xsl:param name="text"/>
    <xsl:param name="query"/>
    <xsl:param name="rel"/>
    <xsl:param name="current" select="false()"/>
    <xsl:variable name="profile"><xsl:if test="$ForcedProfile">profile=<xsl:value-of select="$ForcedProfile"/></xsl:if></xsl:variable>
    <a>
      <xsl:attribute name="href">
        <xsl:value-of select="$Self"/>
        <xsl:for-each select="str:tokenize(concat($OriginQuery, '&amp;', $query, '&amp;', $profile), '&amp;')">
          <xsl:choose><xsl:when test="position() = 1">?</xsl:when><xsl:otherwise>&amp;</xsl:otherwise></xsl:choose>
          <xsl:value-of select="."/>
        </xsl:for-each>
      </xsl:attribute>
      <xsl:if test="$rel"><xsl:attribute name="rel"><xsl:value-of select="$rel"/></xsl:attribute></xsl:if>
      <xsl:if test="$current"><xsl:attribute name="aria-current">true</xsl:attribute></xsl:if>
      <xsl:value-of select="$text"/>
    </a>
  </xsl:template>

  <!-- The list. On a phone the items come first, and the ways to narrow them after. -->
  <xsl:template name="list">
    <div class="heading">
      <h1><xsl:value-of select="$title"/></h1>
      <p>
        <xsl:value-of select="format-number($Total, '#,##0')"/> item<xsl:if test="$Total != 1">s</xsl:if>
        <xsl:if test="$Query"> for “<xsl:value-of select="$Query"/>”</xsl:if>
        <xsl:for-each select="$Filters[@value]">, <xsl:value-of select="@value"/></xsl:for-each>
      </p>
      <xsl:if test="not($small)"><xsl:call-template name="search"/></xsl:if>
    </div>
    <xsl:if test="not($small)"><xsl:call-template name="choices"/></xsl:if>
    <xsl:choose>
      <xsl:when test="$small"><xsl:apply-templates select="$items" mode="line"/></xsl:when>
      <xsl:when test="$items and $tabular"><xsl:call-template name="table"/></xsl:when>
      <xsl:when test="$items"><ul class="items"><xsl:apply-templates select="$items" mode="entry"/></ul></xsl:when>
    </xsl:choose>
    <xsl:call-template name="pager"/>
    <xsl:if test="$small">
      <xsl:call-template name="search"/>
      <xsl:call-template name="choices"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="table">
    <xsl:variable name="columns">
      <xsl:for-each select="$Facts">
        <xsl:variable name="values" select="dyn:map($items, string(@path))[normalize-space()]"/>
        <xsl:value-of select="number(@role = 'price' or not($values[string(number(translate(., ',', '.'))) = 'NaN']))"/>
      </xsl:for-each>
    </xsl:variable>
    <table class="rows">
      <thead>
        <tr>
          <xsl:call-template name="column-head">
            <xsl:with-param name="path" select="$TitlePath"/>
            <xsl:with-param name="label" select="($Sorts[@path = $TitlePath]/@label)[1]"/>
          </xsl:call-template>
          <xsl:for-each select="$Facts">
            <xsl:call-template name="column-head"><xsl:with-param name="numeric" select="substring($columns, position(), 1) = 1"/></xsl:call-template>
          </xsl:for-each>
        </tr>
      </thead>
      <tbody>
        <xsl:apply-templates select="$items" mode="row"><xsl:with-param name="numeric" select="string($columns)"/></xsl:apply-templates>
      </tbody>
    </table>
  </xsl:template>

  <xsl:template name="column-head">
    <xsl:param name="path" select="@path"/>
    <xsl:param name="label" select="@label"/>
    <xsl:param name="numeric"/>
    <xsl:variable name="sort" select="$Sorts[@path = $path]"/>
    <th scope="col">
      <xsl:if test="$numeric"><xsl:attribute name="class">number</xsl:attribute></xsl:if>
      <xsl:for-each select="$sort/@selected"><xsl:attribute name="aria-sort"><xsl:value-of select="."/></xsl:attribute></xsl:for-each>
      <xsl:choose>
        <xsl:when test="$sort">
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="$label"/>
            <xsl:with-param name="query" select="$sort/@query"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:when test="$label"><xsl:value-of select="$label"/></xsl:when>
        <xsl:otherwise>Title</xsl:otherwise>
      </xsl:choose>
    </th>
  </xsl:template>

  <!-- "numeric" has a digit for each column: 1 if it holds numbers. -->
  <xsl:template match="*" mode="row">
    <xsl:param name="numeric"/>
    <xsl:variable name="item" select="."/>
    <tr>
      <th scope="row"><xsl:call-template name="item-link"/><xsl:call-template name="excerpt"/></th>
      <xsl:for-each select="$Facts">
        <td data-label="{@label}">
          <xsl:if test="substring($numeric, position(), 1) = 1"><xsl:attribute name="class">number</xsl:attribute></xsl:if>
          <xsl:apply-templates select="$item" mode="fact"><xsl:with-param name="fact" select="."/></xsl:apply-templates>
        </td>
      </xsl:for-each>
    </tr>
  </xsl:template>

  <!-- A price comes with the currency that stands beside it. A date of zero is none. -->
  <xsl:template match="*" mode="fact">
    <xsl:param name="fact"/>
    <xsl:for-each select="dyn:evaluate($fact/@path)[normalize-space()][1][not($fact/@role = 'date' and . = 0)]">
      <xsl:value-of select="substring(normalize-space(), 1, 60)"/>
      <xsl:if test="string-length(normalize-space()) > 60">…</xsl:if>
      <xsl:if test="$fact/@role = 'price' and not(normalize-space(translate(., '0123456789.,', '')))">
        <xsl:for-each select="(@* | ../@* | ../*[not(*)])[contains(translate(local-name(), $upper, $lower), 'currency')][string-length() &lt; 5][1]">
          <xsl:value-of select="concat(' ', .)"/>
        </xsl:for-each>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="entry">
    <li>
      <xsl:apply-templates select="." mode="image"/>
      <h2><xsl:call-template name="item-link"/></h2>
      <xsl:variable name="facts"><xsl:apply-templates select="." mode="facts"/></xsl:variable>
      <xsl:if test="string($facts)"><p class="facts"><xsl:copy-of select="$facts"/></p></xsl:if>
      <xsl:call-template name="excerpt"/>
    </li>
  </xsl:template>

  <xsl:template name="excerpt">
    <xsl:variable name="text">
      <xsl:call-template name="without-tags">
        <xsl:with-param name="text" select="substring(dyn:evaluate($TextPath), 1, 600)"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:if test="normalize-space($text)">
      <p>
        <xsl:value-of select="substring(normalize-space($text), 1, 140)"/>
        <xsl:if test="string-length(normalize-space($text)) > 140">…</xsl:if>
      </p>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="line">
    <xsl:variable name="fact">
      <xsl:apply-templates select="self::*[$Facts[@role = 'price' or @role = 'creator']]" mode="fact">
        <xsl:with-param name="fact" select="$Facts[@role = 'price' or @role = 'creator'][last()]"/>
      </xsl:apply-templates>
    </xsl:variable>
    <p><xsl:call-template name="item-link"/><xsl:if test="string($fact)">, <xsl:value-of select="$fact"/></xsl:if></p>
  </xsl:template>

  <xsl:template name="item-link">
    <xsl:variable name="position" select="position()"/>
    <xsl:variable name="text"><xsl:apply-templates select="." mode="title"/></xsl:variable>
    <xsl:choose>
      <xsl:when test="string($Keys[$position])">
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="$text"/>
          <xsl:with-param name="query" select="concat('item=', str:encode-uri($Keys[$position], true()))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="title">
    <xsl:variable name="own" select="normalize-space(dyn:evaluate($TitlePath)[normalize-space()])"/>
    <xsl:value-of select="substring($own, 1, 200)"/>
    <xsl:if test="not($own)">
      <xsl:value-of select="substring(normalize-space((.//@* | .//text())[normalize-space()]), 1, 60)"/>
      <xsl:if test="not((.//@* | .//text())[normalize-space()])">Untitled</xsl:if>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="facts">
    <xsl:variable name="item" select="."/>
    <xsl:for-each select="$Facts">
      <xsl:variable name="value">
        <xsl:apply-templates select="$item" mode="fact"><xsl:with-param name="fact" select="."/></xsl:apply-templates>
      </xsl:variable>
      <xsl:if test="string($value)">
        <span title="{@label}" class="{@role}">
          <xsl:if test="number($value) = number($value) and @role != 'date'"><xsl:value-of select="concat(@label, ' ')"/></xsl:if>
          <xsl:value-of select="$value"/>
        </span>
        <xsl:text> </xsl:text>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <!-- Only http, https and addresses with no scheme. The server reduces its own images, and never fetches another's. -->
  <xsl:template match="*" mode="image">
    <xsl:variable name="url" select="normalize-space(dyn:evaluate($ImagePath))"/>
    <xsl:variable name="scheme" select="translate(substring-before($url, ':'), $upper, $lower)"/>
    <xsl:if test="$url and $Graphics = 'ON' and ($scheme = '' or $scheme = 'http' or $scheme = 'https')">
      <xsl:variable name="reduced" select="$Profile = 'PDA' and not($scheme or starts-with($url, '//') or contains($url, '?') or contains($url, '.svg'))"/>
      <xsl:variable name="depth"><xsl:if test="$reduced">?depth=<xsl:value-of select="$ColorDepth"/></xsl:if></xsl:variable>
      <img src="{$url}{$depth}" alt="" loading="lazy"/>
    </xsl:if>
  </xsl:template>

  <!-- Descriptions often hold HTML as text. An excerpt reads better without it. -->
  <xsl:template name="without-tags">
    <xsl:param name="text"/>
    <xsl:variable name="rest" select="substring-after($text, '&lt;')"/>
    <xsl:choose>
      <xsl:when test="$rest and contains(concat('/', $lower, $upper), substring($rest, 1, 1))">
        <xsl:value-of select="concat(substring-before($text, '&lt;'), ' ')"/>
        <xsl:call-template name="without-tags"><xsl:with-param name="text" select="substring-after($rest, '>')"/></xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="search">
    <xsl:if test="not($Static)">
      <form role="search" action="{$Self}" accept-charset="UTF-8">
        <input type="search" name="q" value="{$Query}" size="12" maxlength="100" aria-label="Search"/>
        <xsl:for-each select="str:tokenize(concat($OriginQuery, '&amp;', $Selection), '&amp;')[not(starts-with(., 'q='))]">
          <xsl:variable name="pair" select="translate(., '+', ' ')"/>
          <input type="hidden" name="{str:decode-uri(substring-before(concat($pair, '='), '='))}"
                 value="{str:decode-uri(substring-after($pair, '='))}"/>
        </xsl:for-each>
        <xsl:if test="$ForcedProfile"><input type="hidden" name="profile" value="{$ForcedProfile}"/></xsl:if>
        <input type="submit" value="Search"/>
      </form>
    </xsl:if>
  </xsl:template>

  <xsl:template name="choices">
    <xsl:if test="$Sorts or $Filters">
      <nav class="choices" aria-label="Sort and filter">
        <xsl:if test="$Sorts">
          <p>
            <b>Sort by</b>
            <xsl:for-each select="$Sorts">
              <xsl:text> </xsl:text>
              <xsl:call-template name="link">
                <xsl:with-param name="text"><xsl:value-of select="@label"/><xsl:if test="@selected = 'descending'"> (reversed)</xsl:if></xsl:with-param>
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

  <!-- The values are folded away until one is chosen, so that the first item is on the first screen. -->
  <xsl:template match="*" mode="filter">
    <xsl:variable name="links">
      <xsl:if test="@value">
        <xsl:text> </xsl:text>
        <xsl:call-template name="link">
          <xsl:with-param name="text" select="'All'"/>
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
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$small">
        <p><b><xsl:value-of select="@label"/></b><xsl:copy-of select="$links"/></p>
      </xsl:when>
      <xsl:otherwise>
        <details>
          <xsl:if test="@value"><xsl:attribute name="open">open</xsl:attribute></xsl:if>
          <summary><b><xsl:value-of select="@label"/></b> <xsl:value-of select="concat(' ', @value)"/></summary>
          <p><xsl:copy-of select="$links"/></p>
        </details>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="pager">
    <xsl:if test="$Start > 1 or $Next">
      <nav class="pager" aria-label="Pages">
        <xsl:if test="$Start > 1">
          <xsl:variable name="before" select="$Start - $LinesPerPage"/>
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="'Previous'"/>
            <xsl:with-param name="rel" select="'prev'"/>
            <xsl:with-param name="query" select="concat('start=', $before * ($before > 1) + ($before &lt;= 1), '&amp;', $Selection)"/>
          </xsl:call-template>
        </xsl:if>
        <span><xsl:value-of select="concat(' ', $Start, '–', $Start + count($items) - 1, ' of ', $Total, ' ')"/></span>
        <xsl:if test="$Next">
          <xsl:call-template name="link">
            <xsl:with-param name="text" select="'Next'"/>
            <xsl:with-param name="rel" select="'next'"/>
            <xsl:with-param name="query" select="concat('start=', $Next, '&amp;', $Selection)"/>
          </xsl:call-template>
        </xsl:if>
      </nav>
    </xsl:if>
  </xsl:template>

  <!-- One item. -->
  <xsl:template match="*" mode="page">
    <xsl:variable name="text" select="dyn:evaluate($TextPath)[1]"/>
    <div class="item">
      <xsl:apply-templates select="." mode="image"/>
      <div>
        <h1><xsl:apply-templates select="." mode="title"/></h1>
        <xsl:if test="$text"><p class="text"><xsl:apply-templates select="$text" mode="prose"/></p></xsl:if>
        <xsl:apply-templates select="." mode="fields">
          <xsl:with-param name="shown" select="$text | dyn:evaluate($TitlePath)[1][string-length() &lt;= 200]"/>
        </xsl:apply-templates>
      </div>
    </div>
    <xsl:if test="position() = last()">
      <p class="up"><xsl:call-template name="link"><xsl:with-param name="text" select="'All items'"/></xsl:call-template></p>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*[local-name() = 'p' or local-name() = 'li' or local-name() = 'br']" mode="prose">
    <xsl:apply-templates mode="prose"/><br/>
  </xsl:template>

  <!-- XML that is no list. -->
  <xsl:template name="outline">
    <div class="heading"><h1><xsl:value-of select="$title"/></h1></div>
    <xsl:apply-templates select="/*" mode="fields"/>
    <xsl:if test="not(/*/@* | /*/* | /*/text()[normalize-space()])"><p>Nothing here yet.</p></xsl:if>
    <xsl:call-template name="pager"/>
  </xsl:template>

  <!-- All that an element holds, as labels and values. Running text is kept together. -->
  <xsl:template match="*" mode="fields">
    <xsl:param name="shown" select="/.."/>
    <xsl:variable name="running" select="text()[normalize-space()]"/>
    <xsl:if test="$running and count(. | $shown) > count($shown)"><xsl:apply-templates select="." mode="value"/></xsl:if>
    <xsl:variable name="fields" select="(@*[not(contains(namespace-uri(), 'XMLSchema-instance'))] | *[not($running)])
                                        [count(. | $shown) > count($shown)][normalize-space() or .//@*]"/>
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
              <xsl:otherwise>
                <xsl:apply-templates select="." mode="fields"><xsl:with-param name="shown" select="$shown"/></xsl:apply-templates>
              </xsl:otherwise>
            </xsl:choose>
          </xsl:variable>
          <xsl:if test="string($value) and not(count(@* | $shown) = count($shown) and not(node()) and self::*)">
            <xsl:choose>
              <xsl:when test="$small"><dd><b><xsl:value-of select="$label"/>: </b><xsl:copy-of select="$value"/></dd></xsl:when>
              <xsl:otherwise><dt><xsl:value-of select="$label"/></dt><dd><xsl:copy-of select="$value"/></dd></xsl:otherwise>
            </xsl:choose>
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

  <!-- A name as words: PLANT_ZONE and plant-zone become "Plant zone". -->
  <xsl:template match="* | @*" mode="label">
    <xsl:param name="name"/>
    <xsl:variable name="words" select="translate(concat($name, substring(local-name(), 1 div not($name))), '_-', '  ')"/>
    <xsl:variable name="shouts" select="translate($words, $lower, '') = $words and string-length($words) > 4"/>
    <xsl:value-of select="translate(substring($words, 1, 1), $lower, $upper)"/>
    <xsl:value-of select="translate(substring($words, 2), substring($upper, 1 div $shouts), $lower)"/>
  </xsl:template>

  <!-- First the small screen, in CSS that a Pocket PC understands. Newer browsers add the rest. -->
  <xsl:template name="style">
body { margin: 0; color: #22252b; background: #faf7f2; font-family: system-ui, sans-serif; line-height: 1.4; overflow-wrap: anywhere }
header, main, nav { display: block }
header, main { padding: 8px }
h1, h2, p, ul, dl, dd, form { margin: 0; padding: 0 }
h1, h2, header { font-family: 'Iowan Old Style', Palatino, Georgia, serif; line-height: 1.15 }
h1 { font-size: 1.5em }
h2 { font-size: 1.1em }
a { color: #9c3413 }
header { background: #1f3a3d; font-size: 1.2em; font-weight: bold }
header a { color: #faf7f2; text-decoration: none }
.heading, .up { margin: .4em 0 .8em }
.heading p, .items p, .rows p, dt, .choices b { color: #5d6068 }
form { display: flex; gap: 6px; margin-top: .6em }
input { padding: .45em .7em; border: 1px solid #8b867c; border-radius: 6px; font: inherit }
input[type=search] { flex: 1; min-width: 0; background: #fff }
input[type=submit] { border-color: #1f3a3d; color: #fff; background: #1f3a3d; cursor: pointer }
.choices { margin-bottom: 1em; font-size: .9em }
.choices b { margin-right: .4em; font-weight: normal }
.choices summary { padding: .4em 0; cursor: pointer }
.choices details { display: inline-block; margin-right: 1.2em; vertical-align: top }
.choices details[open] { display: block; margin: 0 }
.choices a { display: inline-block; margin: .2em 0; padding: .25em .75em; border: 1px solid #d5cec1; border-radius: 1em; color: #22252b; background: #fff; text-decoration: none }
.choices a:hover { border-color: #1f3a3d }
.choices a[aria-current] { border-color: #1f3a3d; color: #fff; background: #1f3a3d }
.items { list-style: none }
.items li { position: relative; overflow: hidden; padding: 10px 0; border-top: 1px solid #e3ddd2 }
.items img { float: left; width: 56px; margin-right: 12px; border-radius: 3px }
.items h2, .items p { overflow: hidden }
.items h2 a { color: inherit; text-decoration: none }
.items h2 a::after { content: ''; position: absolute; inset: 0 }
.items li:hover h2 { text-decoration: underline }
.items p { margin-top: .35em; font-size: .9em }
.items .facts { color: #22252b }
.facts .price { font-weight: bold }
.rows { width: 100%; border-collapse: collapse }
.rows th, .rows td { padding: .6em .8em; border-top: 1px solid #e3ddd2; text-align: left; vertical-align: baseline; overflow-wrap: break-word }
.rows thead th { border: 0; color: #5d6068; font-size: .85em }
.rows th:first-child { padding-left: 0 }
.rows tbody th { font-weight: 600; overflow-wrap: anywhere }
.rows p { max-width: 34em; font-size: .9em; font-weight: normal }
.rows tbody a { text-decoration: none }
.rows tbody a:hover { text-decoration: underline }
.rows thead a { color: inherit }
.rows [aria-sort=ascending]::after { content: ' \2191' }
.rows [aria-sort=descending]::after { content: ' \2193' }
.rows .number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.facts span + span::before { content: '\b7\a0'; color: #5d6068 }
.item img { max-width: 100%; margin-bottom: .5em; border-radius: 4px }
.text { margin: .7em 0 1em }
dl { margin-top: .6em }
dd dl { margin: 0; padding-left: .8em; border-left: 2px solid #e3ddd2; font-size: .95em }
dt { font-size: .9em }
dd { margin-bottom: .4em }
.pager { display: flex; flex-wrap: wrap; gap: .4em 1em; justify-content: center; align-items: center; margin: 1.5em 0 }
.pager a { padding: .5em .9em; border: 1px solid; border-radius: 6px; text-decoration: none }
@media (min-width: 320px) { header, main { padding: 12px max(16px, 50% - 20rem) } }
@media (max-width: 719px) {
  .rows thead, .rows td:empty { display: none }
  .rows tr { display: flex; flex-wrap: wrap; gap: .1em 1em; padding: .6em 0; border-top: 1px solid #e3ddd2 }
  .rows th, .rows td { padding: 0; border: 0; overflow-wrap: anywhere }
  .rows th { width: 100% }
  .rows td { font-size: .9em }
  .rows td::before { content: attr(data-label) ' '; color: #5d6068 }
}
@media (min-width: 560px) {
  .pc header, .pc main { padding: 18px max(28px, 50% - 36rem) }
  .pc h1 { font-size: 2.6em; letter-spacing: -.02em }
  .pc .heading { display: grid; grid-template-columns: 1fr minmax(0, 19em); gap: .3em 2em; align-items: end; margin: 1.2em 0 1.4em }
  .pc .heading h1, .pc .heading p { grid-column: 1 }
  .pc .heading form { grid-area: 1 / 2 / 3 }
  .pc .items { display: grid; grid-template-columns: repeat(auto-fill, minmax(15.5em, 1fr)); gap: 1.1em; margin-top: 1.6em }
  .pc .items li { padding: 1.1em; border: 0; border-radius: 8px; background: #fff; box-shadow: 0 1px 2px #0002, 0 6px 16px -10px #0005; transition: translate .15s }
  .pc .items li:hover { translate: 0 -3px }
  .pc .items img { display: block; float: none; width: 100%; height: 11em; margin: 0 0 .9em; object-fit: contain }
  .pc .item { display: flex; gap: 3em; align-items: start; max-width: 56em; margin: 1.5em 0 2em }
  .pc .item img { width: min(280px, 35%); box-shadow: 0 8px 20px -6px #0006 }
  .pc .item div { flex: 1; min-width: 0 }
  .pc .text { font-size: 1.15em }
  .pc main > dl, .pc .item div > dl { display: grid; grid-template-columns: fit-content(14em) minmax(0, 1fr); gap: .1em 1.4em; margin-top: 1em; padding-top: 1em; border-top: 1px solid #e3ddd2 }
}
<xsl:if test="not($ListLayout)">
@media (prefers-color-scheme: dark) {
  html { color-scheme: dark }
  body, .choices a, .items .facts { color: #e9e5dd }
  body { background: #17191c }
  a { color: #f2a583 }
  .heading p, .items p, .rows p, dt, .choices b, .rows thead th, .rows td::before, .facts span + span::before { color: #a9acb3 }
  input[type=search], .choices a, .pc .items li { background: #23262b }
  .choices a, .items li, .rows tr, .rows th, .rows td, dd dl, .pc main > dl, .pc .item div > dl { border-color: #3a3e45 }
  input[type=submit], .choices a[aria-current] { border-color: #35666b; background: #35666b }
}
</xsl:if>
  </xsl:template>
</xsl:stylesheet>
