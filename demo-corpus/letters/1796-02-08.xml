<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1796-02-08">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The printer replies</title>
        <author>Tobias Quennell</author>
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
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 4</idno></bibl>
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
        Written at <placeName ref="../registers/places.xml#leith">Leith</placeName>,
        <date when="1796-02-08">8 February 1796</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName>
          <date when="1796-02-08"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1796-03-01"/>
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
        <opener><salute>Madam,</salute></opener>
        <p>No reader of the <hi rend="italic">Almanack</hi> has ever before accused it of being early. I have laid
          your figures before a shipmaster of <placeName ref="../registers/places.xml#leith">Leith</placeName>, who
          says that you are right, and I am very sorry to hear it.</p>
        <p>If you have a whole year of the tide, I will print it as <hi rend="italic">Observations by a
          Lady</hi>.<note xml:id="n1" place="foot">He did so in 1798; see <ref target="1798-06-11.xml#errata">her list
          of its errors</ref>.</note></p>
        <closer><signed><persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
