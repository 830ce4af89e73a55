<?xml version="1.0" encoding="UTF-8"?>
<!-- Shows the tables that figures.xsl has worked out. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:math="http://exslt.org/math" exclude-result-prefixes="site math">
  <xsl:import href="shared/site.xsl"/>

  <xsl:variable name="title" select="site:say('The shop in figures')"/>

  <xsl:template name="html">
    <xsl:call-template name="page">
      <xsl:with-param name="title" select="$title"/>
      <xsl:with-param name="content">
        <div class="heading">
          <h1><xsl:value-of select="$title"/></h1>
          <p><xsl:value-of select="site:say(figures/@tagline)"/></p>
        </div>
        <div class="figures"><xsl:apply-templates select="figures/table"/></div>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="table">
    <xsl:variable name="most" select="math:max(row/@count)"/>
    <table>
      <caption><xsl:value-of select="site:by(@by)"/></caption>
      <tr>
        <th scope="col"><xsl:value-of select="site:say(@by)"/></th>
        <th scope="col"><xsl:value-of select="site:say('Items')"/></th>
        <th scope="col"><xsl:value-of select="site:say('Average price')"/></th>
      </tr>
      <xsl:for-each select="row">
        <tr>
          <th scope="row"><xsl:value-of select="@label"/></th>
          <td><span class="bar" style="width: {round(80 * @count div $most)}%"/><xsl:value-of select="@count"/></td>
          <td><xsl:value-of select="site:or(@price, '–')"/></td>
        </tr>
      </xsl:for-each>
    </table>
  </xsl:template>

  <xsl:template name="wml">
    <wml>
      <card id="figures" title="{site:say('Figures')}">
        <xsl:for-each select="figures/table">
          <p>
            <b><xsl:value-of select="site:by(@by)"/></b>
            <xsl:for-each select="row">
              <br/><xsl:value-of select="site:join(concat(@label, ': ', @count), concat(' ', site:say('at'), ' '), @price)"/>
            </xsl:for-each>
          </p>
        </xsl:for-each>
        <xsl:call-template name="deck-pager"/>
        <p><a href="{$home}"><xsl:value-of select="site:say('Home')"/></a></p>
      </card>
    </wml>
  </xsl:template>
</xsl:stylesheet>
