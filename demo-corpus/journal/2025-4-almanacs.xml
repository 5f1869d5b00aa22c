<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">Why the almanacs were early</title>
        <title type="alt" xml:lang="fre">Pourquoi les almanachs avançaient</title>
        <author>
          <persName><forename>Ines</forename> <surname>Halloway</surname></persName>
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
            <item>printing</item>
            <item>tides</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>One copied table, and fifty minutes that lasted for thirty years.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">A table on its travels</head>
        <p>Quennell took his tide table from the <hi rend="italic">Northern Pilot</hi>, which had it from a Dutch
          sheet made for another island of nearly the same name.</p>
      </div>
    </body>
  </text>
</TEI>
