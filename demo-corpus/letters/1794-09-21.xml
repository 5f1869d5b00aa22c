<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1794-09-21">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The tide book is begun</title>
        <author>Marit Aldervik</author>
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
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 1</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="1.4" when="2021-03-08">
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
        Written at <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName>,
        <date when="1794-09-21">21 September 1794</date>.
        <listChange ordered="true">
          <change xml:id="draft" when="1794-09-19">Draft in pencil.</change>
          <change xml:id="fair" when="1794-09-21">Corrected in ink and sent.</change>
        </listChange>
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1794-09-21"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName>
          <date when="1794-09-30"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2023-10-02" who="#rv">Checked the names.</change>
      <change when="2023-06-20" who="#ih">Proofread against the manuscript.</change>
      <change when="2021-06-14" who="#ih">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>Dear brother,</salute></opener>
        <p>I have cut a staff into feet and inches, and <persName ref="../registers/persons.xml#sund">old
          Sund</persName> has lashed it to the pier. Twice a day I go down with the lantern and write what the tide
          has done. He says that the sea was never yet improved by being <del change="#draft">counted</del>
          <add change="#fair" place="above">written down</add>.</p>
        <p>The storm left a bank of <hi rend="italic">Fucus serratus</hi> as high as the wall, and among it one frond
          of <hi rend="italic">Delesseria</hi>, as red as a wound. Send me paper from
          <placeName ref="../registers/places.xml#copenhagen">Copenhagen</placeName>, the thick sort.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
