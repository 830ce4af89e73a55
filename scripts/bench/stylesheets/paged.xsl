<?xml version="1.0" encoding="UTF-8"?>
<!-- For Trifold, which hands over one page of items to a stylesheet that declares Start. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="table.xsl"/>
  <xsl:param name="Start"/>
</xsl:stylesheet>
