<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1799-01-14">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The winter of the ice</title>
        <author>Marit Aldervik</author>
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
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 11</idno></bibl>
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
        Written at <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName>,
        <date when="1799-01-14">14 January 1799</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1799-01-14"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2024-11-05" who="#rv">Imported; not yet proofread.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>Dear brother,</salute></opener>
        <p>The sound is frozen from <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName> to the
          mainland, and still the tide lifts the whole floor of it four inches, with a noise like a door. I have
          written <hi rend="italic">ice</hi> in the book for thirty days.</p>
        <p>They say that you have signed for the East.
          <persName ref="../registers/persons.xml#brandeck">Ottilie</persName> knew it before I did.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
