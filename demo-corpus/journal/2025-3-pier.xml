<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Digging for the staff</title>
        <author>
          <persName><forename>Rune</forename> <surname>Vesterdal</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
        <editor role="excavationsdirector"><persName><forename>Aksel</forename> <surname>Thorup-Lie</surname></persName></editor>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
        <date when="2025-05-01">2025-05-01</date>
        <idno type="documentnumber">3</idno>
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
            <item>archaeology</item>
            <item>tides</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>A trench at the old pier found the iron bands that held the tide staff.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">The trench</head>
        <p>The bands lay <hi rend="italic">in situ</hi>, eleven inches apart. They fix the zero of the tide book for
          the first time.</p>
        <p rend="noindent">A lantern nail was found in the post above them.</p>
      </div>
    </body>
  </text>
</TEI>
