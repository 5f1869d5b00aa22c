<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">The machine</title>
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
            <item>biography</item>
            <item>measurement</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>In 1834 the Admiralty sends a gauge that writes by itself.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Three minutes slow</head>
        <p>She tested the gauge for four weeks, as she had tested the <hi rend="italic">Almanack</hi>, and with the
          same result. She kept the tide book for seven more years.</p>
      </div>
    </body>
  </text>
</TEI>
