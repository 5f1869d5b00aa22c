<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1801-08-17">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>From Nagasaki</title>
        <author>Jonas Aldervik</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="sm">Sayo Minegawa</name>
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
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 13</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.1.1" when="2025-02-17">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
        <application ident="Namefinder" version="0.10" when="2025-02-20">
          <label>Tagging of names</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#nagasaki">Nagasaki</placeName>,
        <date when="1801-08-17">17 August 1801</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName>
          <date when="1801-08-17"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1802-07-04"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2025-03-03" who="#sm">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>My dear Marit,</salute></opener>
        <p>We may not leave the little island where they keep us at
          <placeName ref="../registers/places.xml#nagasaki">Nagasaki</placeName>, so I have taken up your trade and
          watch the tide. The interpreter, <persName ref="../registers/persons.xml#shiomi">Shiomi</persName>, has kept
          such a book for twenty years, and asks to see yours.</p>
        <p>Here they dry <hi rend="italic">Porphyra</hi> in sheets like paper, and eat it. I enclose
          <ref target="../japanese/shiomi-diary.xml#day2">a leaf of his diary</ref>, and one of the sheets. Do not
          confuse them.</p>
        <closer><signed><persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
