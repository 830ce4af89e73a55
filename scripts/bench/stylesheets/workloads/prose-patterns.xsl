<!-- Chooses among many template rules. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output encoding="UTF-8"/>
  <xsl:template match="title" priority="0"><h><xsl:apply-templates/></h></xsl:template>
  <xsl:template match="chapter/title" priority="1"><h1><xsl:apply-templates/></h1></xsl:template>
  <xsl:template match="section/title" priority="2"><h2><xsl:apply-templates/></h2></xsl:template>
  <xsl:template match="section[1]/title" priority="3"><first><xsl:apply-templates/></first></xsl:template>
  <xsl:template match="para" priority="4"><p><xsl:apply-templates/></p></xsl:template>
  <xsl:template match="para[1]" priority="5"><lead><xsl:apply-templates/></lead></xsl:template>
  <xsl:template match="para[last()]" priority="6"><end><xsl:apply-templates/></end></xsl:template>
  <xsl:template match="para[note][not(link)]" priority="7"><noted><xsl:apply-templates/></noted></xsl:template>
  <xsl:template match="em" priority="8"><i><xsl:apply-templates/></i></xsl:template>
  <xsl:template match="section//note" priority="9"><aside><xsl:apply-templates/></aside></xsl:template>
  <xsl:template match="link[@to]" priority="10"><a><xsl:apply-templates/></a></xsl:template>
  <xsl:template match="link[starts-with(@to, 's1')]" priority="11"><near><xsl:apply-templates/></near></xsl:template>
  <xsl:template match="list" priority="12"><ul><xsl:apply-templates/></ul></xsl:template>
  <xsl:template match="item" priority="13"><li><xsl:apply-templates/></li></xsl:template>
  <xsl:template match="item[position() mod 2 = 0]" priority="14"><even><xsl:apply-templates/></even></xsl:template>
  <xsl:template match="chapter" priority="15"><part><xsl:apply-templates/></part></xsl:template>
  <xsl:template match="section[@id]" priority="16"><div><xsl:apply-templates/></div></xsl:template>
  <xsl:template match="/book" priority="17"><main><xsl:apply-templates/></main></xsl:template>
</xsl:stylesheet>
