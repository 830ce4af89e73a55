<?xml version="1.0" encoding="UTF-8"?>
<!-- The home page. Its source is the server's list of the XML files in catalogs/. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:index="urn:trifold:index"
                exclude-result-prefixes="site index" expand-text="yes">
  <xsl:import href="shared/site.xsl"/>

  <xsl:template match="/*[$OutputFileType = 'WML']" priority="1">
    <wml>
      <card id="home" title="{$shop}">
        <xsl:for-each select="index:catalog">
          <p><a href="{site:link(index:href, ())}">{($menu[@file = current()/index:path], index:path)[1]}</a></p>
        </xsl:for-each>
        <xsl:call-template name="deck-pager"/>
      </card>
    </wml>
  </xsl:template>

  <xsl:template match="/*">
    <xsl:call-template name="page">
      <xsl:with-param name="content">
        <div class="heading">
          <h1>Books, music and film</h1>
          <p>One shop for the desk, the pocket and the phone with a keypad.</p>
        </div>
        <ul class="sections">
          <xsl:for-each select="index:catalog">
            <xsl:variable name="section" select="$menu[@file = current()/index:path]"/>
            <li>
              <h2><a href="{site:link(index:href, ())}">{($section, index:path)[1]}</a></h2>
              <p>{$section/@about}</p>
            </li>
          </xsl:for-each>
        </ul>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
