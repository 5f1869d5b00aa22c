<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Ἀνάθημα</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
        <availability><licence target="https://creativecommons.org/licenses/by/4.0/">CC BY</licence></availability>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Scriber" version="2.0" when="2024-05-01"><label>Transcription</label></application>
      </appInfo>
    </encodingDesc>
  </teiHeader>
  <text>
    <body>
      <p>τῇ θαλάσσῃ ἀνέθηκεν</p>
    </body>
  </text>
</TEI>
