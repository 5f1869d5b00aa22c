<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>潮見日記</title></titleStmt>
      <publicationStmt>
        <publisher>Test Press</publisher>
      </publicationStmt>
      <sourceDesc><p>Invented for tests.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>朝、長崎の港にて潮の高さを測る。</p>
    </body>
  </text>
</TEI>
