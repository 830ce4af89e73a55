<?xml version="1.0" encoding="UTF-8"?>
<!-- Leaves out the attributes that XSLT 1.0 lets a processor ignore. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:recovery="urn:trifold:lib:recovery"
                exclude-result-prefixes="#all">

  <xsl:function name="recovery:in-element">
    <xsl:param name="content"/>
    <xsl:variable name="first-child" select="index-of($content ! recovery:is-child(.), true())[1]"/>
    <xsl:sequence select="$content[recovery:is-child(.) or not(position() > $first-child)]"/>
  </xsl:function>

  <xsl:function name="recovery:in-document">
    <xsl:param name="content"/>
    <xsl:sequence select="$content[recovery:is-child(.)]"/>
  </xsl:function>

  <xsl:function name="recovery:is-child">
    <xsl:param name="item"/>
    <xsl:sequence select="not($item instance of attribute() or $item instance of namespace-node()
                              or ($item instance of text() and $item = '')
                              or ($item instance of document-node() and empty($item/node())))"/>
  </xsl:function>
</xsl:stylesheet>
