<?xml version="1.0" encoding="UTF-8"?>
<Styles xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="XSLConfig.xsd"
        languages="en de"
        formats="xml json csv markdown">

  <!-- Which file in stylesheets/ renders which kind of document. -->
  <Stylesheets>
    <Books>
      <bookxsl dtd="bookcatalog.dtd" item="book" key="ISBN" sort="title year price" filter="genre" heading="Books">booklist.xsl</bookxsl>
    </Books>
    <CDs>
      <cdxsl dtd="cdcatalog.dtd" item="cd" key="ISBN" sort="title year price" filter="genre" heading="CDs">cdlist.xsl</cdxsl>
    </CDs>
    <DVDs>
      <dvdxsl dtd="dvdcatalog.dtd" item="dvd" key="ISBN" sort="title year price" filter="studio" heading="DVDs">dvdlist.xsl</dvdxsl>
    </DVDs>
    <!-- A chain: XSLT 3.0 works the figures out, and XSLT 1.0 shows them. -->
    <Stylesheet root="figures" item="table">figures.xsl figures-page.xsl</Stylesheet>
    <!-- The home page. Without this rule the server draws a plain list. -->
    <Stylesheet root="{urn:trifold:index}catalogs">home.xsl</Stylesheet>
    <!-- Any other catalog gets the built-in view. -->
    <Stylesheet root="*"/>
  </Stylesheets>

  <!-- What each class of device is sent. -->
  <Profiles>
    <PC>
      <CharacterSet>UTF-8</CharacterSet>
      <OutputFileType>HTML</OutputFileType>
      <Graphics>ON</Graphics>
      <ColorDepth>64K</ColorDepth>
    </PC>
    <PDA>
      <CharacterSet>US-ASCII</CharacterSet>
      <OutputFileType>HTML</OutputFileType>
      <Graphics>ON</Graphics>
      <ColorDepth>256</ColorDepth>
    </PDA>
    <PHONE>
      <CharacterSet>8859-1</CharacterSet>
      <OutputFileType>WML</OutputFileType>
      <Graphics>OFF</Graphics>
      <ColorDepth>16</ColorDepth>
      <Convert>ON</Convert>
    </PHONE>
  </Profiles>

  <!-- A clean address for each item, such as /dvds/3001. -->
  <Routes>
    <Route path="/books/:id" source="catalogs/booklist.xml" query="item={id}"/>
    <Route path="/cds/:id" source="catalogs/cdlist.xml" query="item={id}"/>
    <Route path="/dvds/:id" source="catalogs/dvdlist.xml" query="item={id}"/>
  </Routes>

</Styles>
