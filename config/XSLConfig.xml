<?xml version="1.0" encoding="UTF-8"?>
<Styles xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="XSLConfig.xsd">

  <!-- Which file in stylesheets/ renders which kind of document. -->
  <Stylesheets>
    <Books>
      <bookxsl dtd="bookcatalog.dtd" item="book" key="ISBN">booklist.xsl</bookxsl>
    </Books>
    <CDs>
      <cdxsl dtd="cdcatalog.dtd" item="cd" key="ISBN">cdlist.xsl</cdxsl>
    </CDs>
    <DVDs>
      <dvdxsl dtd="dvdcatalog.dtd" item="dvd" key="ISBN">dvdlist.xsl</dvdxsl>
    </DVDs>
    <!-- The home page. Without this rule the server draws a plain list. -->
    <Stylesheet root="{urn:trifold:index}catalogs">home.xsl</Stylesheet>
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
    </PHONE>
  </Profiles>

</Styles>
