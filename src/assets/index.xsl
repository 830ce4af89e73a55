<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists a folder's catalogs. It is used when the site has no rule of its own for the folder. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:list="urn:trifold:index" exclude-result-prefixes="list">
  <xsl:param name="OutputFileType"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Self"/>
  <xsl:param name="Start"/>
  <xsl:param name="Next"/>
  <xsl:param name="ForcedLanguage"/>
  <xsl:param name="ViewWords" select="/.."/>
  <xsl:param name="ViewLook" select="/.."/>
  <xsl:param name="LanguageLinks" select="/.."/>

  <!-- The query parameters that every link keeps, each preceded by "&". -->
  <xsl:variable name="kept">
    <xsl:if test="$ForcedLanguage">&amp;lang=<xsl:value-of select="$ForcedLanguage"/></xsl:if>
    <xsl:if test="$ForcedProfile">&amp;profile=<xsl:value-of select="$ForcedProfile"/></xsl:if>
  </xsl:variable>

  <xsl:template match="/list:catalogs">
    <xsl:variable name="title" select="@folder | @heading | $ViewWords/@catalogs[not(current()/@folder | current()/@heading)]"/>
    <xsl:variable name="query"><xsl:if test="string($kept)">?<xsl:value-of select="substring($kept, 2)"/></xsl:if></xsl:variable>
    <xsl:variable name="links">
      <xsl:for-each select="list:catalog">
        <p>
          <xsl:if test="list:href"><a href="{list:href}{$query}"><xsl:value-of select="list:heading"/></a></xsl:if>
          <xsl:value-of select="list:heading[not(../list:href)]"/>
          <xsl:if test="$OutputFileType != 'WML'"><xsl:text> </xsl:text><small><xsl:value-of select="concat(list:path, substring(@mtime, 1, 10))"/></small></xsl:if>
        </p>
      </xsl:for-each>
      <xsl:if test="not(list:catalog)"><p><xsl:value-of select="$ViewWords/@noCatalogs"/></p></xsl:if>
      <xsl:if test="$Next"><p><a href="{$Self}?start={$Next}{$kept}"><xsl:value-of select="$ViewWords/@next"/></a></p></xsl:if>
      <xsl:if test="@folder"><p><a href="../{$query}">&lt; <xsl:value-of select="$ViewWords/@catalogs"/></a></p></xsl:if>
      <xsl:for-each select="$LanguageLinks[not(@selected)][$OutputFileType = 'WML']"><p><a href="{@href}" xml:lang="{@tag}"><xsl:value-of select="."/></a></p></xsl:for-each>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$OutputFileType = 'WML'">
        <wml><card id="home" title="{$title}"><xsl:copy-of select="$links"/></card></wml>
      </xsl:when>
      <xsl:otherwise>
        <html lang="{$ViewWords/@language}">
          <head>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <title><xsl:value-of select="$title"/></title>
            <link rel="icon" href="data:,"/>
            <xsl:for-each select="$ViewLook/@canonical[string()]"><link rel="canonical" href="{.}"/></xsl:for-each>
            <style><xsl:value-of select="$ViewLook"/>body { margin: 0; border-top: 6px solid var(--accent); color: var(--text); background: var(--page); font: 1em/1.4 system-ui, sans-serif; overflow-wrap: anywhere }
main { display: block; max-width: 44em; margin: 0 auto; padding: 8px 16px }
.logo { display: inline-block; max-width: 50%; margin-top: 1.5em; padding: .5em; border-radius: 6px; color: #000; background: var(--plate) }
img { display: block; max-width: 100%; max-height: 2.4em; filter: drop-shadow(0 0 1px #000c) }
nav { text-align: right }
nav a { display: inline-block; padding: .4em }
h1 { font-family: 'Iowan Old Style', Palatino, Georgia, serif }
p { position: relative; margin: 0; padding: .7em 0; border-top: 1px solid var(--line) }
a { color: var(--link); font-weight: 600; text-decoration: none }
p a::after { content: ''; position: absolute; inset: 0 }
a:hover { text-decoration: underline }
small { display: block; color: var(--faint) }
@media (min-width: 560px) { h1 { margin-top: 1em; font-size: 2.6em; letter-spacing: -.02em } }</style>
            <xsl:for-each select="$ViewLook/@css[string()]"><link rel="stylesheet" href="{.}"/></xsl:for-each>
          </head>
          <body>
            <main id="trifold-catalogs">
              <xsl:if test="$LanguageLinks">
                <nav aria-label="{$ViewWords/@languages}">
                  <xsl:for-each select="$LanguageLinks[not(@selected)]"><a href="{@href}" lang="{@tag}" hreflang="{@tag}"><xsl:value-of select="."/></a><xsl:text> </xsl:text></xsl:for-each>
                </nav>
              </xsl:if>
              <xsl:for-each select="$ViewLook/@logo[string()]"><a class="logo" href="./{$query}"><img src="{.}" alt="{$title}"/></a></xsl:for-each>
              <h1><xsl:value-of select="$title"/></h1>
              <xsl:copy-of select="$links"/>
            </main>
          </body>
        </html>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
