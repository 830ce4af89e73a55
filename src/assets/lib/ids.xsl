<?xml version="1.0" encoding="UTF-8"?>
<!-- id() by the attributes that a document's DTD declares, which SaxonJS does not know. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:ids="urn:trifold:lib:ids"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:key name="ids:by-value" match="@*" use="normalize-space()"/>

  <xsl:function name="ids:id" visibility="public">
    <xsl:param name="lists"/>
    <xsl:param name="context"/>
    <xsl:variable name="document" select="root($context)[. instance of document-node()]"/>
    <xsl:variable name="declared" select="js:trifold('idAttributes', string(base-uri($document))) ! string()"/>
    <xsl:sequence select="$document/(
      for $id in $lists ! tokenize(string())
      return key('ids:by-value', $id, $document)[name() = 'xml:id' or name(..) || ' ' || name() = $declared][1]/..)"/>
  </xsl:function>
</xsl:stylesheet>
