<?xml version="1.0" encoding="UTF-8"?>
<!-- The list of catalogs, for a site with no rule of its own for it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:list="urn:trifold:index" exclude-result-prefixes="list">
  <xsl:param name="OutputFileType"/>
  <xsl:param name="ForcedProfile"/>
  <xsl:param name="Start"/>
  <xsl:param name="Next"/>

  <xsl:template match="/list:catalogs">
    <xsl:variable name="links">
      <xsl:for-each select="list:catalog">
        <p>
          <a>
            <xsl:attribute name="href">
              <xsl:value-of select="list:href"/>
              <xsl:if test="$ForcedProfile">?profile=<xsl:value-of select="$ForcedProfile"/></xsl:if>
            </xsl:attribute>
            <xsl:value-of select="list:path"/>
          </a>
        </p>
      </xsl:for-each>
      <xsl:if test="not(list:catalog)"><p>There are no catalogs yet.</p></xsl:if>
      <xsl:if test="$Next">
        <p>
          <a>
            <xsl:attribute name="href">
              <xsl:value-of select="concat('./?start=', $Next)"/>
              <xsl:if test="$ForcedProfile">&amp;profile=<xsl:value-of select="$ForcedProfile"/></xsl:if>
            </xsl:attribute>
            <xsl:text>Next</xsl:text>
          </a>
        </p>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$OutputFileType = 'WML'">
        <wml><card id="home" title="Catalogs"><xsl:copy-of select="$links"/></card></wml>
      </xsl:when>
      <xsl:otherwise>
        <html lang="en">
          <head>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <title>Catalogs</title>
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
          <body><main><h1>Catalogs</h1><xsl:copy-of select="$links"/></main></body>
        </html>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
