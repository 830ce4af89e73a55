<?xml version="1.0" encoding="UTF-8"?>
<!-- For nginx, where the stylesheet picks the page itself. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="table.xsl"/>
  <xsl:param name="start"/>
  <xsl:variable name="items" select="/*/dvd[position() >= $start and position() &lt; $start + 50]"/>
</xsl:stylesheet>
