<?xml version="1.0" encoding="UTF-8"?>
<!-- Gives the result of a JavaScript function its XPath type. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:scripts="urn:trifold:lib:scripts"
                xmlns:xs="http://www.w3.org/2001/XMLSchema"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:function name="scripts:result" visibility="public">
    <xsl:param name="value"/>
    <xsl:choose>
      <xsl:when test="$value instance of node()*"><xsl:sequence select="$value/."/></xsl:when>
      <!-- SaxonJS hands strings back untyped, and those would compare as numbers do. -->
      <xsl:when test="$value instance of xs:untypedAtomic"><xsl:sequence select="string($value)"/></xsl:when>
      <xsl:when test="$value instance of xs:anyAtomicType"><xsl:sequence select="$value"/></xsl:when>
      <!-- Any other object travels as a text node, which XPath can test and print. -->
      <xsl:otherwise>
        <xsl:variable name="text" as="text()"><xsl:value-of select="js:trifold('describe', $value)"/></xsl:variable>
        <xsl:sequence select="js:trifold('standIn', $text, $value)"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:function>
</xsl:stylesheet>
