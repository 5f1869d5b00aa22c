<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1808-03-22">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Der Lotse ist tot</title>
        <author>Marit Aldervik</author>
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
        <bibl>Skarholm parish chest, bundle 3, <idno>no. 17</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.1.1" when="2025-02-17">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName>,
        <date when="1808-03-22">22 March 1808</date>.
        <listChange ordered="true">
          <change xml:id="draft" when="1808-03-17">Begun in the margin of the tide book.</change>
          <change xml:id="fair" when="1808-03-22">Fair copy.</change>
        </listChange>
      </creation>
      <langUsage>
        <language ident="de">German</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1808-03-22"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#brandeck">Ottilie Brandeck</persName>
          <date when="1808-04-15"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2025-03-03" who="#sm">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="de">
    <body>
      <div type="letter">
        <opener><salute>Liebe Ottilie,</salute></opener>
        <p><persName ref="../registers/persons.xml#sund">Peder Sund</persName> ist am Dienstag gestorben, bei Ebbe,
          wie er es immer angekündigt hat. Ich habe die Stunde ins <hi rend="italic">Fluthbuch</hi> geschrieben, weil
          ich nicht wußte, wohin sonst.</p>
        <p>Auf <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName> hält nun niemand mehr die
          Laterne. Ich habe einen Nagel eingeschlagen.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
