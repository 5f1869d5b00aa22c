<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Les planches cachées de Céleste Varnier</title>
        <author>
          <persName><forename>Maëlle</forename> <surname>Kervazo</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
        <date when="2024-05-01">2024-05-01</date>
        <idno type="documentnumber">2</idno>
        <availability>
          <p>CC BY 4.0</p>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <p>Born digital. The text, its author and the works that it cites are invented.</p>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Pressline" version="3.2">
          <label>Conversion from the word processor</label>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <langUsage>
        <language ident="fr">fr</language>
      </langUsage>
      <textClass>
        <keywords scheme="keyword" xml:lang="fr">
          <list>
            <item>gravure</item>
            <item>algues</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="fr">
        <p>Douze cuivres gravés à Brest ont échappé à la fonte. Cet article retrace leur parcours.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Sous le lit</head>
        <p>En 1803, la graveuse soustrait ses planches à la réquisition. Le <hi rend="italic">Laminaria</hi> porte
          encore la marque d’un pied de lit.</p>
        <q rend="quotation">La marée passe les frontières, mais non la poste.</q>
      </div>
      <div>
        <head subtype="level1">Le tirage</head>
        <p>Le <hi rend="italic">Corallina</hi> ne fut tiré qu’au <hi rend="small-caps">xix</hi><hi rend="sup">e</hi>
          siècle, à six exemplaires.</p>
      </div>
    </body>
    <back>
      <div type="bibliography">
        <listBibl>
          <bibl>Aldervik, Marit. <hi rend="italic">Observations on the Tide at Skarholm</hi>. Leith, 1798.</bibl>
        </listBibl>
      </div>
    </back>
  </text>
</TEI>
