<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>To her brother</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
        <availability><licence target="https://creativecommons.org/licenses/by/4.0/">CC BY</licence></availability>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Scriber" version="2.1-beta" when="2024-05-01"><label>Transcription</label></application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation><date when="1798"/></creation>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <p><persName>Jon</persName> left <placeName>Skarholm</placeName> by the outer Harbour.</p>
      <p><hi rend="italic">a</hi> <hi rend="italic">b</hi> <hi rend="italic">c</hi> <hi rend="italic">d</hi> <hi rend="italic">e</hi> <hi rend="italic">f</hi> <hi rend="italic">g</hi> <hi rend="italic">h</hi></p>
      <p><hi rend="italic">i</hi> <hi rend="italic">j</hi> <hi rend="italic">k</hi> <hi rend="italic">l</hi> <hi rend="italic">m</hi> <hi rend="italic">n</hi> <hi rend="italic">o</hi> <hi rend="italic">p</hi></p>
      <p><hi rend="italic">q</hi> <hi rend="italic">r</hi> <hi rend="italic">s</hi> <hi rend="italic">t</hi> <hi rend="italic">u</hi> <hi rend="italic">v</hi> <hi rend="italic">w</hi> <hi rend="italic">x</hi></p>
    </body>
  </text>
</TEI>
