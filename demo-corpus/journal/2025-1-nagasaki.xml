<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Two tide books, one sea</title>
        <author>
          <persName><forename>Sayo</forename> <surname>Minegawa</surname></persName>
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
        <language ident="en">en</language>
      </langUsage>
      <textClass>
        <keywords scheme="keyword" xml:lang="en">
          <list>
            <item>tides</item>
            <item>Japan</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>The diary of an interpreter in Nagasaki confirms an exchange that was known from one side only.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">The diary</head>
        <p>Shiomi counted the tide in the steps of a stone stair. His word for the spring tide,
          <hi rend="italic" xml:lang="ja-Latn">ōshio</hi>, appears in Aldervik’s margin in 1802.</p>
      </div>
      <div>
        <head subtype="level1">What each learnt</head>
        <list type="ordered"><item>That the spring tide lags the moon in both harbours.</item> <item>That
          <hi rend="italic">Porphyra</hi> is food.</item></list>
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
