<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="halimnos-1">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Ἀνάθημα τῇ θαλάσσῃ</title>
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
        <origDate notBefore="-0230" notAfter="-0221">the 220s BCE</origDate>.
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
          <lb n="1"/><persName>Νικίας <expan><abbr>Δίων</abbr><ex>ος</ex></expan></persName> σωθεὶς
          <lb n="2"/>ἐκ <supplied reason="lost">μεγ</supplied><unclear>ά</unclear>λου χειμῶνος τῇ θα
          <lb n="3" break="no"/>λάσσῃ καὶ <persName>Ποσειδῶνι</persName>
          <lb n="4"/>ἀνέ<supplied reason="lost">θηκεν</supplied> <gap reason="lost" extent="unknown" unit="character"/>
        </ab>
      </div>
      <div type="translation" xml:lang="en">
        <p>Nikias son of Dion, saved from a great storm, dedicated this to the sea and to Poseidon.</p>
      </div>
    </body>
  </text>
</TEI>
