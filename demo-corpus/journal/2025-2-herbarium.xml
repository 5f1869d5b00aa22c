<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Das Algenherbar von Skarholm</title>
        <author>
          <persName><forename>Henrike</forename> <surname>Tessmar</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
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
        <application ident="Pressline" version="3.3">
          <label>Conversion from the word processor</label>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <langUsage>
        <language ident="de">de</language>
      </langUsage>
      <textClass>
        <keywords scheme="keyword" xml:lang="de">
          <list>
            <item>Algen</item>
            <item>Herbar</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="de">
        <p>Von 412 Bogen sind 390 erhalten. Der Beitrag ordnet sie nach den Briefen.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Bestand</head>
        <p>Am häufigsten sind <hi rend="italic">Fucus</hi>, <hi rend="italic">Ulva</hi> und
          <hi rend="italic">Ceramium</hi>. Ein Bogen mit <hi rend="italic">Padina</hi> stammt aus der
          Ägäis.<note place="foot" n="1"><p>Vgl. den Brief vom August 1796.</p></note></p>
      </div>
    </body>
  </text>
</TEI>
