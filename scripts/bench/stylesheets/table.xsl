<?xml version="1.0" encoding="UTF-8"?>
<!-- Every DVD in a table. Both servers run this same file. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="html" encoding="UTF-8" indent="no"/>
  <xsl:variable name="items" select="/*/dvd"/>

  <xsl:template match="/">
    <html>
      <head><title>DVDs</title></head>
      <body><table><xsl:apply-templates select="$items"/></table></body>
    </html>
  </xsl:template>

  <xsl:template match="dvd">
    <tr>
      <td><img src="{graphics/color64K/@URL}" alt="{graphics/color64K}"/></td>
      <td><a href="?item={ISBN}"><xsl:value-of select="title"/></a></td>
      <td><xsl:value-of select="concat(director_firstname, ' ', director_lastname)"/></td>
      <td><xsl:value-of select="year"/></td>
      <td>$<xsl:value-of select="price"/></td>
    </tr>
  </xsl:template>
</xsl:stylesheet>
