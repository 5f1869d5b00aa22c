<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">The island</title>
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
            <item>islands</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>Skarholm in 1790: ninety people, one pier and no clock.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Ninety people</head>
        <p>The island lived by piloting and by burning <hi rend="italic">Fucus</hi> for its ash. Everyone knew the
          tide, and nobody had thought to write it down.</p>
      </div>
      <div>
        <head subtype="level1">The parsonage</head>
        <p>Marit Aldervik learnt her figures from her brother’s books, usually before he did.</p>
      </div>
    </body>
  </text>
</TEI>
