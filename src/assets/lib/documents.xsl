<?xml version="1.0" encoding="UTF-8"?>
<!-- document() as in 1.0, where a file that cannot be had gives no nodes and no error. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:documents="urn:trifold:lib:documents" xmlns:core="urn:trifold:lib:core"
                xmlns:js="http://saxonica.com/ns/globalJS"
                exclude-result-prefixes="#all">

  <xsl:function name="documents:document" visibility="public">
    <xsl:param name="references"/>
    <xsl:param name="from"/>
    <xsl:param name="stylesheet"/>
    <xsl:variable name="urls" select="
      for $reference in $references
      return js:trifold('locate', core:string($reference),
                        string((($from, $reference)[. instance of node()][1] ! base-uri(), $stylesheet)[1]))"/>
    <xsl:sequence select="($urls ! doc(string()))/."/>
  </xsl:function>
</xsl:stylesheet>
