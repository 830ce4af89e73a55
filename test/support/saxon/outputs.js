// Cases of serialization. Each is a whole stylesheet, with the files that it writes.
import { sheet3 } from './suite.js';

const PAGE = `<html><head><title>é &amp; ©</title><script>a &lt; b</script></head>
  <body><br/><p/><input checked="checked"/><a href="é x?a&amp;b" title="©">©</a><code>&lt;</code></body></html>`;
const FILES = {
  'html.html': ['method="html" html-version="5" indent="no" include-content-type="no"', PAGE],
  'xhtml.html': [
    'method="xhtml" indent="no" omit-xml-declaration="yes" include-content-type="no"',
    `<p xmlns="http://www.w3.org/1999/xhtml"><br/><b/></p>`,
  ],
  'mapped.xml': ['format="mapped" cdata-section-elements="code"', PAGE],
  'doctype.xml': [
    'method="xml" doctype-system="a.dtd" standalone="yes" omit-xml-declaration="no"',
    '<a><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></a>',
  ],
  'text.txt': ['method="text" item-separator=";"', `<xsl:sequence select="1, 'a &lt;'"/>`],
  'data.json': ['method="json"', `<xsl:sequence select="map { 'a': [1, 'é', true()] }"/>`],
};

export const OUTPUTS = {
  names: Object.keys(FILES),
  stylesheet: sheet3(`<xsl:output name="mapped" method="xml" use-character-maps="signs"/>
    <xsl:output method="xml" use-character-maps="signs" omit-xml-declaration="yes"/>
    <xsl:character-map name="signs"><xsl:output-character character="©" string="&lt;c/>"/></xsl:character-map>
    <xsl:template match="/"><main>©</main>${Object.entries(FILES)
      .map(
        ([name, [settings, body]]) =>
          `<xsl:result-document href="${name}" ${settings}>${body}</xsl:result-document>`,
      )
      .join('')}</xsl:template>`),
};
