<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1795-11-16">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>To the printer, on his almanac</title>
        <author>Marit Aldervik</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="ih">Ines Halloway</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
      </publicationStmt>
      <sourceDesc>
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 3</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="1.4" when="2021-03-08">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written,
        <date when="1795-11-16">16 November 1795</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1795-11-16"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2021-06-14" who="#ih">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>Sir,</salute></opener>
        <p>Your <hi rend="italic">Seaman’s Almanack</hi> gives high water for our harbour fifty minutes too soon, and
          has done so for fourteen months. I enclose the figures. <persName ref="../registers/persons.xml#sund">Mr
          Sund</persName>, our pilot, has twice been aground on your authority.</p>
        <p>I do not ask to be thanked, only to be <hi rend="underline">printed correctly</hi>.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
