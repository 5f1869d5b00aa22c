<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1797-07-03">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Des planches pour vos algues</title>
        <author>Céleste Varnier</author>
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
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 7</idno></bibl>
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
        Written at <placeName ref="../registers/places.xml#brest">Brest</placeName>,
        <date when="1797-07-03">3 July 1797</date>.
      </creation>
      <langUsage>
        <language ident="fr">French</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName>
          <date when="1797-07-03"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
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
        <opener><salute>Mademoiselle,</salute></opener>
        <p><persname ref="../registers/persons.xml#quennell">Monsieur Quennell</persname> m’a montré vos algues
          séchées. Je grave des cartes marines depuis dix ans, et je n’ai jamais rien vu d’aussi fin que votre
          <hi rend="italic">Ceramium</hi>.</p>
        <p>À <placeName ref="../registers/places.xml#brest">Brest</placeName>, la marée monte de vingt pieds ; la
          vôtre me paraît bien modeste. Envoyez-moi le <hi rend="italic">Plocamium</hi>, et je vous ferai une planche
          pour rien.</p>
        <closer><signed><persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
