<?xml version="1.0" encoding="UTF-8"?>
<!-- The same table from a database, or from XML. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:sql="http://xml.apache.org/xalan/sql" extension-element-prefixes="sql">
  <xsl:template match="/">
    <html><body><table><xsl:apply-templates select="from-xml/dvd | from-sql"/></table></body></html>
  </xsl:template>

  <xsl:template match="from-sql">
    <xsl:for-each select="sql:query(sql:new('shop'), 'SELECT * FROM dvds')/sql/row-set/row">
      <tr>
        <td><a href="?item={col[@column-label = 'ISBN']}"><xsl:value-of select="col[@column-label = 'title']"/></a></td>
        <td><xsl:value-of select="concat(col[@column-label = 'director_firstname'], ' ', col[@column-label = 'director_lastname'])"/></td>
        <td><xsl:value-of select="col[@column-label = 'year']"/></td>
        <td>$<xsl:value-of select="col[@column-label = 'price']"/></td>
      </tr>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="dvd">
    <tr>
      <td><a href="?item={ISBN}"><xsl:value-of select="title"/></a></td>
      <td><xsl:value-of select="concat(director_firstname, ' ', director_lastname)"/></td>
      <td><xsl:value-of select="year"/></td>
      <td>$<xsl:value-of select="price"/></td>
    </tr>
  </xsl:template>
</xsl:stylesheet>
