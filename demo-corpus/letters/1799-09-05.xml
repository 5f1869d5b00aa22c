<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1799-09-05">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>A second edition</title>
        <author>Tobias Quennell</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="ih">Ines Halloway</name>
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
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 12</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <creation>
        Written,
        <date when="1799-09-05">5 September 1799</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName>
          <date when="1799-09-05"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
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
        <opener><salute>Madam,</salute></opener>
        <p>We have sold two hundred & six copies of the <hi rend="italic">Observations</hi>, which is two hundred more
          than I feared. <persName ref="../registers/persons.xml#varnier">Madame Varnier</persName> has sent four
          plates.</p>
        <p>May I hope for a second year of the tide, and fewer errors found in it?</p>
        <closer><signed><persName ref="../registers/persons.xml#quennell">Tobias Quennell</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
