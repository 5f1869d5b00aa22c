<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1805-12-01">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Ein Lustspiel</title>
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
        <bibl>Skarholm parish chest, bundle 3, <idno>no. 16</idno></bibl>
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
        <date when="1805-12-01">1 December 1805</date>.
      </creation>
      <langUsage>
        <language ident="de">German</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#brandeck">Ottilie Brandeck</persName>
          <date when="1805-12-01"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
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
        <opener><salute>Liebste Marit,</salute></opener>
        <p>erschrick nicht: ich habe ein Lustspiel geschrieben, und Du kommst darin vor. Es heißt
          <ref target="../plays/die-fluthuhr.xml"><hi rend="italic">Die Fluthuhr</hi></ref>. Der Drucker verliert, das
          Wasser gewinnt.</p>
        <p>Dem guten <persname ref="../registers/persons.xml#sund">Sund</persname> habe ich die besten Sätze gegeben,
          weil es ohnehin die seinen sind.</p>
        <closer><signed><persName ref="../registers/persons.xml#brandeck">Ottilie
          Brandeck</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
