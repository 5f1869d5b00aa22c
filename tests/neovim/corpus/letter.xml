<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A letter</title></titleStmt>
      <publicationStmt><p>Unpublished</p></publicationStmt>
      <sourceDesc><p>Invented</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>𐌰𐌱 Grüße an <persname>Anna</persname>.</p>
    </body>
  </text>
</TEI>
