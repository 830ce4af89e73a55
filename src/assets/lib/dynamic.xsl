<?xml version="1.0" encoding="UTF-8"?>
<!--
  dyn:evaluate. The host translates the string as the compiler's input was translated.
  A string can call any function, so this module names, and so draws in, all that have one.
-->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:dynamic="urn:trifold:lib:dynamic" xmlns:common="urn:trifold:lib:common"
                xmlns:documents="urn:trifold:lib:documents" xmlns:ids="urn:trifold:lib:ids"
                xmlns:scripts="urn:trifold:lib:scripts"
                xmlns:js="http://saxonica.com/ns/globalJS"
                xmlns:map="http://www.w3.org/2005/xpath-functions/map"
                exclude-result-prefixes="#all">

  <xsl:function name="dynamic:evaluate" visibility="public">
    <xsl:param name="xpath"/>
    <xsl:param name="context"/>
    <xsl:param name="variables"/>
    <xsl:param name="place"/>
    <!-- The translation, then the variables that it uses. -->
    <xsl:variable name="parts" select="js:trifold('translate', $xpath, $place) ! string()"/>
    <xsl:if test="exists($parts) and (every $name in tail($parts) satisfies map:contains($variables, $name))">
      <xsl:variable name="values" select="map:merge((
        map { QName('', 'trifold-current'): $context, QName('', 'trifold-variables'): $variables },
        tail($parts) ! map { QName(substring-before(substring(., 3), '}'), substring-after(., '}')): $variables(.)() }))"/>
      <xsl:evaluate xpath="head($parts)" context-item="$context" with-params="$values"/>
    </xsl:if>
  </xsl:function>

  <xsl:function name="dynamic:key" visibility="public">
    <xsl:param name="name"/>
    <xsl:param name="values"/>
    <xsl:param name="context"/>
    <xsl:sequence select="key($name, $values, root($context))"/>
  </xsl:function>
</xsl:stylesheet>
