<?xml version="1.0" encoding="UTF-8"?>
<!-- The configuration of a plain folder, and of a single file. -->
<Styles>
  <Stylesheets>
    <Stylesheet root="*"/>
  </Stylesheets>
  <Profiles>
    <PC>
      <CharacterSet>UTF-8</CharacterSet>
      <OutputFileType>HTML</OutputFileType>
      <Graphics>ON</Graphics>
      <ColorDepth>64K</ColorDepth>
    </PC>
    <PHONE>
      <CharacterSet>AUTO</CharacterSet>
      <OutputFileType>WML</OutputFileType>
      <Graphics>OFF</Graphics>
      <ColorDepth>WBMP</ColorDepth>
      <Convert>ON</Convert>
    </PHONE>
  </Profiles>
</Styles>
