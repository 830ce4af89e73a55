<?xml version="1.0" encoding="UTF-8"?>
<!-- Small functions on strings that XPath 1.0 lacks. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" xmlns:func="http://exslt.org/functions"
                xmlns:str="http://exslt.org/strings"
                extension-element-prefixes="func" exclude-result-prefixes="site str">

  <func:function name="site:if">
    <xsl:param name="test"/>
    <xsl:param name="text"/>
    <func:result select="substring($text, 1, string-length($text) * boolean($test))"/>
  </func:function>

  <func:function name="site:or">
    <xsl:param name="text"/>
    <xsl:param name="fallback"/>
    <func:result select="concat($text, site:if(not(string($text)), $fallback))"/>
  </func:function>

  <!-- An empty text is left out, with its separator. -->
  <func:function name="site:join">
    <xsl:param name="first"/>
    <xsl:param name="separator"/>
    <xsl:param name="second"/>
    <func:result select="concat($first, site:if(string($first) and string($second), $separator), $second)"/>
  </func:function>

  <func:function name="site:lower-case">
    <xsl:param name="text"/>
    <func:result select="translate($text, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'abcdefghijklmnopqrstuvwxyz')"/>
  </func:function>

  <!-- "name=value" for a query, or nothing if there is no value. -->
  <func:function name="site:argument">
    <xsl:param name="name"/>
    <xsl:param name="value"/>
    <func:result select="site:if(string($value), concat($name, '=', str:encode-uri($value, true())))"/>
  </func:function>
</xsl:stylesheet>
