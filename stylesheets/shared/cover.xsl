<?xml version="1.0" encoding="UTF-8"?>
<!-- An item's cover at the profile's colour depth. The img is valid as both HTML and WML. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:site="urn:demo" exclude-result-prefixes="site">

  <xsl:param name="Graphics"/>
  <xsl:param name="ColorDepth"/>

  <xsl:variable name="depths" select="'colorWBMP', 'color16', 'color256', 'color64K'"/>
  <xsl:variable name="wanted" select="index-of($depths, 'color' || $ColorDepth)"/>
  <xsl:variable name="no-deeper" select="reverse($depths[position() le $wanted])"/>
  <!-- The depth itself, then the nearest lower, then the nearest higher. -->
  <xsl:variable name="preference" select="$no-deeper, $depths[position() gt $wanted]"/>

  <xsl:template match="*" mode="cover">
    <!-- The field holds one element for each depth, or else an address. -->
    <xsl:variable name="offered" as="element()*">
      <xsl:sequence select="site:field(., 'image')/*"/>
      <xsl:for-each select="site:field(., 'image')[not(*)]"><color64K URL="{.}"/></xsl:for-each>
    </xsl:variable>
    <!-- Only http, https and URLs with no scheme: never javascript: or data:. -->
    <xsl:variable name="covers" select="$offered[matches(normalize-space(@URL), '^(https?:|[^:/?#]+$|[^:/?#]*[/?#])', 'i')]"/>
    <xsl:for-each select="(for $name in $preference return $covers[name() = $name])[1][$Graphics = 'ON']">
      <xsl:variable name="url" select="normalize-space(@URL)"/>
      <xsl:variable name="local" select="not(matches($url, '^(https?:|//)|[?#]', 'i'))"/>
      <xsl:variable name="reduce" select="$local and not(name() = $no-deeper)
                                          and matches($url, '\.(jpe?g|png|gif|webp|tiff?|avif)$', 'i')"/>
      <img src="{if ($reduce) then site:link($url, 'depth=' || $ColorDepth) else $url}"
           alt="{(normalize-space()[.], 'Cover')[1]}"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
