<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1796-08-30">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Stones on Halimnos</title>
        <author>Jonas Aldervik</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="ih">Ines Halloway</name>
        </respStmt>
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
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 5</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.0" when="2023-05-15">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
        <application ident="Namefinder" version="0.9" when="2023-09-01">
          <label>Tagging of names</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#halimnos">Halimnos</placeName>,
        <date notBefore="1796-08-28" notAfter="1796-08-30">in the last days of August 1796</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName>
          <date when="1796-08-30"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2023-10-02" who="#rv">Checked the names.</change>
      <change when="2023-06-20" who="#ih">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>Dear sister,</salute></opener>
        <p>We lie at <placeName ref="../registers/places.xml#halimnos">Halimnos</placeName> for water. There is hardly
          any tide here, so you would have nothing to do. I have copied three stones by the harbour, and
          <ref target="../inscriptions/halimnos-1.xml#edition">one thanks the sea</ref> for giving a man back.</p>
        <p>The weed that I enclose is <hi rend="italic">Padina</hi>, shaped like a mouse’s ear. The captain of the
          <hi rend="italic">Fortuna</hi> thinks that it is medicine.</p>
        <closer><signed><persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
