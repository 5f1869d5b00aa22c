<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1797-10-19">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Le Plocamium, entre deux feuilles</title>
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
          <licence/>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <bibl>Skarholm parish chest, bundle 2, <idno>no. 8</idno></bibl>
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
        <date when="1797-10-19">19 October 1797</date>.
      </creation>
      <langUsage>
        <language ident="fr">French</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1797-10-19"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#varnier">Céleste Varnier</persName>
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
        <opener><salute>Madame,</salute></opener>
        <p>Voici le <hi rend="italic">Plocamium</hi>. Il faut le faire flotter dans une assiette, glisser le papier
          dessous, et ne pas respirer. Notre marée est modeste, mais elle est exacte.</p>
        <p><persName ref="../registers/persons.xml#sund">Le vieux Sund</persName> demande si l’on peut manger une
          gravure. Je lui ai donné du <hi rend="italics">Palmaria</hi>.</p>
        <closer><signed><persName ref="../registers/persons.xml#marit">Marit Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
