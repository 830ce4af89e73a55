<?xml version="1.0" encoding="UTF-8"?>
<!-- EXSLT's common module. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:common="urn:trifold:lib:common" xmlns:core="urn:trifold:lib:core"
                xmlns:xs="http://www.w3.org/2001/XMLSchema"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <!-- What is not made of nodes becomes a text node. -->
  <xsl:function name="common:node-set" visibility="public">
    <xsl:param name="value"/>
    <xsl:choose>
      <xsl:when test="$value instance of node()* or exists($value[2])"><xsl:sequence select="$value"/></xsl:when>
      <xsl:otherwise><xsl:value-of select="core:string($value)"/></xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="common:object-type" visibility="public">
    <xsl:param name="value"/>
    <xsl:sequence select="
      if ($value instance of document-node() and not(string(document-uri($value)))) then 'RTF'
      else if ($value instance of text() and js:trifold('isStandIn', $value)) then 'external'
      else if ($value instance of node()*) then 'node-set'
      else if ($value instance of xs:numeric) then 'number'
      else if ($value instance of xs:boolean) then 'boolean'
      else 'string'"/>
  </xsl:function>
</xsl:stylesheet>
