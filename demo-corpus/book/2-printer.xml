<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">The printer</title>
        <author>
          <persName><forename>Edda</forename> <surname>Marwick</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
        <availability>
          <p>CC BY-NC 4.0</p>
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
        <language ident="en">en</language>
      </langUsage>
      <textClass>
        <keywords scheme="keyword" xml:lang="en">
          <list>
            <item>biography</item>
            <item>printing</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>A complaint becomes a friendship of twenty-four years.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Fifty minutes</head>
        <p>Her first letter to Leith has no compliments in it.<note place="foot" n="1"><p>Nor has the
          last.</p></note></p>
        <q rend="quotation">I do not ask to be thanked, only to be printed correctly.</q>
        <p>The <hi rend="italic">Observations</hi> went through five editions.</p>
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
