<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>From the island</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Scriber" version="2.1-beta" when="2024-05-01"><label>Transcription</label></application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation><date when="1805"/></creation>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <p><persName>Ada</persName> sends <hi rend="itlaic">seaweed</hi>.</p>
    </body>
  </text>
</TEI>
