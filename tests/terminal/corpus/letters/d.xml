<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Torn</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
        <availability><licence target="https://creativecommons.org/licenses/by/4.0/">CC BY</licence></availability>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>Salt & tar.</p>
    </body>
  </text>
</TEI>
