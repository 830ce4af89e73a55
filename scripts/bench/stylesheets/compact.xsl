<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/">
    <html><body><table>
      <xsl:for-each select="/*/dvd">
        <tr>
          <td><img src="{graphics/color64K/@URL}"/></td>
          <td><xsl:value-of select="title"/></td>
          <td><xsl:value-of select="year"/></td>
          <td><xsl:value-of select="format-number(price, '0.00')"/></td>
        </tr>
      </xsl:for-each>
    </table></body></html>
  </xsl:template>
</xsl:stylesheet>
