<?xml version="1.0" encoding="UTF-8"?>
<!-- The conversions of XPath 1.0, for values whose type shows only at run time. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:core="urn:trifold:lib:core"
                xmlns:xs="http://www.w3.org/2001/XMLSchema"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:function name="core:string" visibility="public">
    <xsl:param name="value"/>
    <xsl:sequence select="if ($value instance of xs:double) then string(js:trifold('numberToString', $value))
                          else string($value[1])"/>
  </xsl:function>

  <!-- In 1.0 a number has no plus sign, no exponent and no INF. -->
  <xsl:function name="core:number" visibility="public">
    <xsl:param name="value"/>
    <xsl:sequence select="if ($value instance of xs:numeric or $value instance of xs:boolean) then number($value)
                          else number(translate(string($value[1]), '+eEI', 'xxxx'))"/>
  </xsl:function>

  <!-- Whether some value on the left equals, or else differs from, some value on the right. -->
  <xsl:function name="core:compare" visibility="public">
    <xsl:param name="equal"/>
    <xsl:param name="left"/>
    <xsl:param name="right"/>
    <xsl:sequence select="
      if ($left instance of xs:boolean or $right instance of xs:boolean) then (boolean($left) = boolean($right)) = $equal
      else if ($left instance of xs:numeric or $right instance of xs:numeric)
      then (some $a in $left, $b in $right satisfies (core:number($a) = core:number($b)) = $equal)
      else if ($equal) then $left = $right else $left != $right"/>
  </xsl:function>
</xsl:stylesheet>
