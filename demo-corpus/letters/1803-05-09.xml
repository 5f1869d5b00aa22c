<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1803-05-09">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>La guerre et le cuivre</title>
        <author>Céleste Varnier</author>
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
        <bibl>Skarholm parish chest, bundle 3, <idno>no. 15</idno></bibl>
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
        Written at <placeName ref="../registers/places.xml#brest">Brest</placeName>,
        <date when="1803-05-09">9 May 1803</date>.
      </creation>
      <langUsage>
        <language ident="fr">French</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName>
          <date when="1803-05-09"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1803-04-28"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2023-10-02" who="#rv">Checked the names.</change>
      <change when="2023-06-20" who="#ih">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="fr">
    <body>
      <div type="letter">
        <opener><salute>Ma chère amie,</salute></opener>
        <p>On réquisitionne le cuivre à <placeName ref="../registers/places.xml#brest">Brest</placeName>, et j’ai
          caché vos planches sous le lit. Le <hi rend="italic">Laminaria</hi> est achevé ; le
          <hi rend="italic">Corallina</hi> attendra la paix.</p>
        <p>Écrivez-moi par <persName ref="../registers/persons.xml#brandeck">Mademoiselle Brandeck</persName> : la
          marée passe les frontières, mais non la poste.</p>
        <closer><signed><persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
