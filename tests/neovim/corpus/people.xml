<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>People</title></titleStmt>
      <publicationStmt><p>Unpublished</p></publicationStmt>
      <sourceDesc><p>Invented</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <standOff>
    <listPerson>
      <person xml:id="p1"><persName>Ödön Vértes</persName></person>
      <!-- 𐌰 --><person xml:id="p2"><persName>Anna Blau</persName></person>
    </listPerson>
  </standOff>
</TEI>
