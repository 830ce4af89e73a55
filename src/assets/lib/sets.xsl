<?xml version="1.0" encoding="UTF-8"?>
<!-- EXSLT's sets module, and Xalan's hasSameNodes. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:sets="urn:trifold:lib:sets"
                exclude-result-prefixes="#all">

  <xsl:function name="sets:distinct" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:for-each-group select="$nodes" group-by="string()"><xsl:sequence select="."/></xsl:for-each-group>
  </xsl:function>

  <xsl:function name="sets:leading" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:param name="marks"/>
    <xsl:sequence select="if (empty($marks)) then $nodes
                          else if ($nodes intersect $marks[1]) then $nodes[. &lt;&lt; $marks[1]] else ()"/>
  </xsl:function>

  <xsl:function name="sets:trailing" visibility="public">
    <xsl:param name="nodes"/>
    <xsl:param name="marks"/>
    <xsl:sequence select="if (empty($marks)) then $nodes
                          else if ($nodes intersect $marks[1]) then $nodes[. >> $marks[1]] else ()"/>
  </xsl:function>

  <xsl:function name="sets:same" visibility="public">
    <xsl:param name="some"/>
    <xsl:param name="others"/>
    <xsl:sequence select="empty(($some except $others, $others except $some))"/>
  </xsl:function>
</xsl:stylesheet>
