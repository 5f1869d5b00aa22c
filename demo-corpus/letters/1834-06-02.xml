<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1834-06-02">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Das Buch geht weiter</title>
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
        <bibl>Skarholm parish chest, bundle 3, <idno>no. 20</idno></bibl>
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
        <date when="1834-06">June 1834</date>.
      </creation>
      <langUsage>
        <language ident="de">German</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1834-06-02"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#brandeck">Ottilie Brandeck</persName>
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
        <p>die Admiralität schickt einen jungen Mann mit einer Maschine, welche die Fluth selbst aufschreibt. Ich habe
          sie vier Wochen lang mit meinem <hi rend="italic">Fluthbuch</hi> verglichen. Sie geht drei Minuten nach.</p>
        <p>Er will sie nach <placeName ref="../registers/places.xml#copenhagen">Kopenhagen</placeName> zurückbringen.
          Ich habe ihm <hi rend="italic">Chondrus</hi> gegen den Husten mitgegeben.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
