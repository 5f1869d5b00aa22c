<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title type="main">How exact was the tide book?</title>
        <title type="alt" xml:lang="fr">Le registre des marées était-il exact ?</title>
        <author>
          <persName><forename>Ines</forename> <surname>Halloway</surname></persName>
          <affiliation>Skarholm Society</affiliation>
        </author>
      </titleStmt>
      <publicationStmt>
        <publisher>Skarholm Society</publisher>
        <date when="2024-05-01">2024-05-01</date>
        <idno type="documentnumber">1</idno>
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
        <language ident="en">en</language>
      </langUsage>
      <textClass>
        <keywords scheme="keyword" xml:lang="en">
          <list>
            <item>tides</item>
            <item>measurement</item>
          </list>
        </keywords>
      </textClass>
    </profileDesc>
  </teiHeader>
  <text>
    <front>
      <div type="abstract" xml:lang="en">
        <p>Forty years of readings by lantern, set against a modern model of the tide.</p>
      </div>
    </front>
    <body>
      <div>
        <head subtype="level1">The staff and the lantern</head>
        <p>Aldervik read her staff to the half inch, and her watch to five minutes.<note place="foot" n="1"><p>She had
          the watch from her brother, and distrusted both.</p></note> The <hi rend="italic">Observations</hi> print
          only the first year.</p>
      </div>
      <div>
        <head subtype="level1">Three decades compared</head>
        <table><row><cell>Decade</cell><cell>Mean error in minutes</cell></row>
          <row><cell>1790s</cell><cell>9</cell></row> <row><cell>1810s</cell><cell>4</cell></row>
          <row><cell>1830s</cell><cell>3</cell></row></table>
        <p>She grew more exact as her eyes grew worse.</p>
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
