<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>People</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
        <availability><licence target="https://creativecommons.org/licenses/by/4.0/">CC BY</licence></availability>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <listPerson>
        <person xml:id="ed"><persName>The editor</persName></person>
        <person xml:id="ada"><persName>Ada Ek</persName></person>
      </listPerson>
    </body>
  </text>
</TEI>
