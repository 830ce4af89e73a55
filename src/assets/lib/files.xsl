<?xml version="1.0" encoding="UTF-8"?>
<!-- Xalan's redirect elements and exsl:document. The host decides whether anything is written. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:files="urn:trifold:lib:files"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:function name="files:write">
    <xsl:param name="action"/>
    <xsl:param name="element"/>
    <xsl:param name="content"/>
    <xsl:sequence select="js:trifold('writeFile', $action, $element, serialize($content, map { 'omit-xml-declaration': true() }))"/>
  </xsl:function>
</xsl:stylesheet>
