<!-- Sums and formats numbers. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="/*">
    <xsl:variable name="total" select="sum(dvd/price)"/>
    <report total="{format-number($total, '#,##0.00')}">
      <xsl:for-each select="dvd">
        <line gross="{format-number(price * 2, '0.00')}" decade="{floor(year div 10) * 10}">
          <xsl:value-of select="format-number(price div $total, '0.0%')"/>
        </line>
      </xsl:for-each>
    </report>
  </xsl:template>
</xsl:stylesheet>
