<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="halimnos-2">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Ἐπιτύμβιον κυβερνήτου</title>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="rv">Rune Vesterdal</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
      </publicationStmt>
      <sourceDesc>
        <p>An invented stone, known from a copy in <ref target="../letters/1796-08-30.xml">a letter of 1796</ref>.</p>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <creation>
        Cut on <placeName ref="../registers/places.xml#halimnos">Halimnos</placeName>,
        <origDate notBefore="-0225" notAfter="-0216">about 220 BCE</origDate>.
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
          <lb n="1"/><persName>Φίλων</persName> κυβερνήτης
          <lb n="2"/>πολλοὺς εἰς λιμένα ἀγαγὼν
          <lb n="3"/>ἐνθάδε κεῖται· χαῖ<unclear>ρε</unclear>
        </ab>
      </div>
      <div type="translation" xml:lang="en">
        <p>Philon the pilot, who brought many into harbour, lies here. Farewell.</p>
      </div>
    </body>
  </text>
</TEI>
