<?xml version="1.0" encoding="UTF-8"?>
<!-- The functions of EXSLT's math module that take nodes. One value that is no number spoils each. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:math="urn:trifold:lib:math" xmlns:core="urn:trifold:lib:core"
                exclude-result-prefixes="#all">

  <xsl:function name="math:min" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:sequence select="number(min($nodes ! core:number(.)))"/>
  </xsl:function>

  <xsl:function name="math:max" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:sequence select="number(max($nodes ! core:number(.)))"/>
  </xsl:function>

  <xsl:function name="math:lowest" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:sequence select="let $least := math:min($nodes) return $nodes[core:number(.) = $least]"/>
  </xsl:function>

  <xsl:function name="math:highest" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:sequence select="let $most := math:max($nodes) return $nodes[core:number(.) = $most]"/>
  </xsl:function>
</xsl:stylesheet>
