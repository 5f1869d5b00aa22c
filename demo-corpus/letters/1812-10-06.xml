<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1812-10-06">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Dix-huit ans de marées</title>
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
          <licence/>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <bibl>Skarholm parish chest, bundle 3, <idno>no. 18</idno></bibl>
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
        <date when="1812-10-06">6 October 1812</date>.
      </creation>
      <langUsage>
        <language ident="fr">French</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1812-10-06"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2024-11-05" who="#rv">Imported; not yet proofread.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="fr">
    <body>
      <div type="letter">
        <opener><salute>Ma chère Céleste,</salute></opener>
        <p>J’ai mis dix-huit années bout à bout, sur le plancher de l’église. La marée revient sur ses pas, comme la
          lune. Personne à <placeName ref="../registers/places.xml#copenhagen">Copenhague</placeName> ne veut le
          croire.</p>
        <p>Votre <hi rend="italics">Corallina</hi> est au mur, à côté du <hi rend="italic">Laminaria</hi>.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
