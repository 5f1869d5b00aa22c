<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1802-07-20">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>An answer for Mr Shiomi</title>
        <author>Marit Aldervik</author>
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
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 14</idno></bibl>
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
        <date when="1802-07-20">20 July 1802</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1802-07-20"/>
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
        <p>Tell <persName ref="../registers/persons.xml#shiomi">Mr Shiomi</persName> that his spring tide falls two
          days after the moon, as mine does, and that I have not been so happy in a year. It is one sea.</p>
        <p>I ate the <hi rend="italic">Porphyra</hi>. <persName ref="../registers/persons.xml#sundt">Sund</persName>
          ate the wrapper, and preferred it.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
