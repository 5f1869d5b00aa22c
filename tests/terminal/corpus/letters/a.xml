<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>To the printer</title></titleStmt>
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
      <tagsDecl><namespace name="http://www.tei-c.org/ns/1.0"><tagUsage gi="p" occurs="2"/></namespace></tagsDecl>
    </encodingDesc>
    <profileDesc>
      <creation><date when="1797-04-12"/></creation>
    </profileDesc>
    <revisionDesc>
      <change when="2024-06-01" who="../people.xml#ed">Proofread.</change>
    </revisionDesc>
  </teiHeader>
  <text>
    <body>
      <p>Dear <persName ref="../people.xml#ada">Ada</persName>, the harbour is frozen.</p>
      <p><hi rend="italic">one</hi> <hi rend="italic">two</hi> <hi rend="italic">three</hi> <hi rend="italic">four</hi></p>
    </body>
  </text>
</TEI>
