<?xml version="1.0" encoding="UTF-8"?>
<!-- The functions of EXSLT's strings module that give nodes, and Xalan's tokenize. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:strings="urn:trifold:lib:strings" xmlns:core="urn:trifold:lib:core"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:function name="strings:tokenize" visibility="public">
    <xsl:param name="text"/>
    <xsl:param name="delimiters"/>
    <xsl:sequence select="strings:tokens(js:trifold('str:tokenize', $text, $delimiters))"/>
  </xsl:function>

  <xsl:function name="strings:split" visibility="public">
    <xsl:param name="text"/>
    <xsl:param name="separator"/>
    <xsl:sequence select="strings:tokens(js:trifold('str:split', $text, $separator))"/>
  </xsl:function>

  <!-- Xalan's gives text nodes, and without delimiters it does not split. -->
  <xsl:function name="strings:words" visibility="public">
    <xsl:param name="text"/>
    <xsl:param name="delimiters"/>
    <xsl:sequence select="(if ($delimiters) then strings:tokenize($text, $delimiters) else strings:tokens($text))/text()"/>
  </xsl:function>

  <!-- The host gives text and the position of a match by turns. -->
  <xsl:function name="strings:replace" visibility="public">
    <xsl:param name="text"/>
    <xsl:param name="searches"/>
    <xsl:param name="replacements"/>
    <xsl:variable name="result">
      <xsl:for-each select="js:trifold('str:replace', $text, array { $searches ! core:string(.) })">
        <xsl:variable name="piece" select="."/>
        <xsl:variable name="value" select="if (position() mod 2) then $piece else $replacements[number($piece)]"/>
        <xsl:choose>
          <xsl:when test="$value instance of element()"><xsl:copy-of select="$value"/></xsl:when>
          <xsl:otherwise><xsl:value-of select="core:string($value)"/></xsl:otherwise>
        </xsl:choose>
      </xsl:for-each>
    </xsl:variable>
    <xsl:sequence select="if ($result/*) then $result else $result/text()"/>
  </xsl:function>

  <xsl:function name="strings:tokens">
    <xsl:param name="texts"/>
    <xsl:variable name="tokens">
      <xsl:for-each select="$texts"><token><xsl:value-of select="."/></token></xsl:for-each>
    </xsl:variable>
    <xsl:sequence select="$tokens/token"/>
  </xsl:function>
</xsl:stylesheet>
