<?xml version="1.0" encoding="UTF-8"?>
<!-- The home page. Its source is the server's list of the XML files in catalogs/. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:index="urn:trifold:index" exclude-result-prefixes="site index">
  <xsl:import href="shared/site.xsl"/>

  <xsl:template name="wml">
    <wml>
      <card id="home" title="{$shop}">
        <xsl:for-each select="//index:catalog">
          <p><xsl:apply-templates select="."/></p>
        </xsl:for-each>
        <xsl:call-template name="other-languages"/>
        <xsl:call-template name="deck-pager"/>
      </card>
    </wml>
  </xsl:template>

  <xsl:template name="html">
    <xsl:variable name="asides" select="//index:catalog[index:path = $menu[@aside]/@file]"/>
    <xsl:call-template name="page">
      <xsl:with-param name="content">
        <div class="heading">
          <h1><xsl:value-of select="site:say('Books, music and film')"/></h1>
          <p><xsl:value-of select="site:say('One shop for the desk, the pocket and the phone with a keypad.')"/></p>
        </div>
        <ul class="sections">
          <xsl:for-each select="//index:catalog[not(index:path = $asides/index:path)]">
            <li>
              <h2><xsl:apply-templates select="."/></h2>
              <p><xsl:value-of select="site:say($menu[@file = current()/index:path]/@about)"/></p>
            </li>
          </xsl:for-each>
        </ul>
        <xsl:for-each select="$asides">
          <p class="aside"><xsl:apply-templates select="."/></p>
        </xsl:for-each>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="index:catalog">
    <a href="{site:link(index:href)}">
      <xsl:value-of select="site:or(site:say($menu[@file = current()/index:path]), index:path)"/>
    </a>
  </xsl:template>
</xsl:stylesheet>
