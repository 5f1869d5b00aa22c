<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/inscriptions.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="halimnos-3">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Ὅρος λιμένος</title>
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
        <p>An invented stone, known from a copy in <ref target="../letters/1796-08-30.xml">a letter of 1796</ref>.</p>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <creation>
        Cut on <placeName ref="../registers/places.xml#halimnos">Halimnos</placeName>,
        <origDate when="-0218">218 BCE</origDate>.
      </creation>
      <langUsage>
        <language ident="grc">Ancient Greek</language>
      </langUsage>
    </profileDesc>
    <revisionDesc>
      <change when="2022-04-11" who="#rv">Encoded from the copy.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="grc">
    <body>
      <div xml:id="edition" type="edition">
        <ab>
          <lb n="1"/>ὅρος λιμένος·
          <lb n="2"/>μέχρι τούτου ἡ θάλασσα
          <lb n="3"/><gap reason="lost" quantity="1" unit="line"/>
        </ab>
      </div>
      <div type="translation" xml:lang="en">
        <p>Boundary of the harbour. Thus far the sea …</p>
      </div>
    </body>
  </text>
</TEI>
