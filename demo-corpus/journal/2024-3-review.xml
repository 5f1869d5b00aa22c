<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">A life at the water’s edge</title>
        <author>
          <persName><forename>Rune</forename> <surname>Vesterdal</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
        <date when="2024-05-01">2024-05-01</date>
        <idno type="documentnumber">3</idno>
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
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>A review of the first biography of Marit Aldervik.</p>
      </div>
      <div type="review">
        <p rend="review-title"><hi rend="italic">The Lantern on the Pier</hi></p>
        <p rend="review-author">Edda Marwick</p>
        <p rend="review-date">2023</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">Review</head>
        <p>This is a patient book about a patient woman. It is best on the quarrel over the
          <hi rend="italic">Almanack</hi>, and weakest where it guesses at what she felt.</p>
      </div>
    </body>
  </text>
</TEI>
