<?xml version="1.0" encoding="UTF-8"?>
<!-- The list of catalogs, for a site with no rule of its own for it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:list="urn:trifold:index" exclude-result-prefixes="list">
  <xsl:param name="OutputFileType"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Start"/>
  <xsl:param name="Next"/>
  <xsl:param name="ForcedLanguage"/>
  <xsl:param name="ViewWords" select="/.."/>
  <xsl:param name="LanguageLinks" select="/.."/>

  <!-- What every link keeps, each part after an "&". -->
  <xsl:variable name="kept">
    <xsl:if test="$ForcedLanguage">&amp;lang=<xsl:value-of select="$ForcedLanguage"/></xsl:if>
    <xsl:if test="$ForcedProfile">&amp;profile=<xsl:value-of select="$ForcedProfile"/></xsl:if>
  </xsl:variable>

  <xsl:template match="/list:catalogs">
    <xsl:variable name="links">
      <xsl:for-each select="list:catalog">
        <p>
          <a>
            <xsl:attribute name="href">
              <xsl:value-of select="list:href"/>
              <xsl:if test="string($kept)">?<xsl:value-of select="substring($kept, 2)"/></xsl:if>
            </xsl:attribute>
            <xsl:value-of select="list:path"/>
          </a>
        </p>
      </xsl:for-each>
      <xsl:if test="not(list:catalog)"><p><xsl:value-of select="$ViewWords/@noCatalogs"/></p></xsl:if>
      <xsl:if test="$Next"><p><a href="./?start={$Next}{$kept}"><xsl:value-of select="$ViewWords/@next"/></a></p></xsl:if>
      <xsl:for-each select="$LanguageLinks[not(@selected)]"><p><a href="{@href}" xml:lang="{@tag}"><xsl:value-of select="."/></a></p></xsl:for-each>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$OutputFileType = 'WML'">
        <wml><card id="home" title="{$ViewWords/@catalogs}"><xsl:copy-of select="$links"/></card></wml>
      </xsl:when>
      <xsl:otherwise>
        <html lang="{$ViewWords/@language}">
          <head>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <title><xsl:value-of select="$ViewWords/@catalogs"/></title>
            <link rel="icon" href="data:,"/>
            <style>body { margin: 0; border-top: 6px solid #1f3a3d; color: #22252b; background: #faf7f2; font: 1em/1.4 system-ui, sans-serif; overflow-wrap: anywhere }
main { display: block; max-width: 44em; margin: 0 auto; padding: 8px 16px }
h1 { font-family: 'Iowan Old Style', Palatino, Georgia, serif }
p { margin: 0; border-top: 1px solid #e3ddd2 }
a { display: block; padding: .7em 0; color: #9c3413; font-weight: 600; text-decoration: none }
a:hover { text-decoration: underline }
@media (min-width: 560px) { h1 { margin-top: 1em; font-size: 2.6em; letter-spacing: -.02em } }
@media (prefers-color-scheme: dark) { html { color-scheme: dark } body { color: #e9e5dd; background: #17191c } p { border-color: #3a3e45 } a { color: #f2a583 } }</style>
          </head>
          <body><main id="trifold-catalogs"><h1><xsl:value-of select="$ViewWords/@catalogs"/></h1><xsl:copy-of select="$links"/></main></body>
        </html>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
