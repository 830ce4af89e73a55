<?xml version="1.0" encoding="UTF-8"?>
<!-- Gives the result of a JavaScript function its XPath type. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:scripts="urn:trifold:lib:scripts"
                xmlns:xs="http://www.w3.org/2001/XMLSchema"
                exclude-result-prefixes="#all">

  <!-- SaxonJS hands strings back untyped, and those would compare as numbers do. -->
  <xsl:function name="scripts:result" visibility="public">
    <xsl:param name="value"/>
    <xsl:sequence select="if ($value instance of xs:untypedAtomic) then string($value)
                          else if ($value instance of node()*) then $value/. else $value"/>
  </xsl:function>
</xsl:stylesheet>
