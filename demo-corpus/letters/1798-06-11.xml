<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1798-06-11">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Eleven errors</title>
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
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 10</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.0" when="2023-05-15">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written,
        <date when="1798-06-11">11 June 1798</date>.
        <listChange ordered="true">
          <change xml:id="list" notBefore="1798-06-02" notAfter="1798-06-10">The list of errors, on a loose sheet.</change>
          <change xml:id="cover" when="1798-06-11">The covering letter.</change>
        </listChange>
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1798-06-11"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName>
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
        <opener><salute>Sir,</salute></opener>
        <p>The <hi rend="italic">Observations</hi> have come, and I have read them with a pen. My name is spelt
          rightly, for which I thank you.</p>
        <p xml:id="errata">There are eleven errors. On page 9 you have the tide going out twice without coming in,
          which even <persName ref="../registers/persons.xml#sund">Mr Sund</persName> has never seen. For
          <hi rend="italic">Ulva</hi> you have <hi rend="itlaic">Viva</hi> throughout.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
