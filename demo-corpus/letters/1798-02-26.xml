<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1798-02-26">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Eine Bitte aus Lübeck</title>
        <author>Ottilie Brandeck</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="rv">Rune Vesterdal</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
        <availability>
          <licence target="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</licence>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 9</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.1-beta" when="2024-11-04">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#luebeck">Lübeck</placeName>,
        <date when="1798-02-29">26 February 1798</date>.
      </creation>
      <langUsage>
        <language ident="de">German</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#brandeck">Ottilie Brandeck</persName>
          <date when="1798-02-26"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1798-03-09"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2024-11-05" who="#rv">Imported; not yet proofread.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="de">
    <body>
      <div type="letter">
        <opener><salute>Verehrte Freundin,</salute></opener>
        <p>meine Schülerinnen wollen nicht glauben, daß der Mond das Wasser hebt. Darf ich ihnen aus Ihrem
          <hi rend="italic">Fluthbuch</hi> vorlesen? In
          <placeName ref="../registers/places.xml#luebeck">Lübeck</placeName> rührt sich die See nur, wenn der Wind es
          befiehlt.</p>
        <p>Ihr Bruder <persname ref="../registers/persons.xml#jonas">Jonas</persname> war hier und hat uns einen
          Seeigel hinterlassen, mit vielen Grüßen und noch mehr Stacheln.</p>
        <closer><signed><persName ref="../registers/persons.xml#brandeck">Ottilie
          Brandeck</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
