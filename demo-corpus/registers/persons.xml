<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="persons">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Register of persons</title>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="ih">Ines Halloway</name>
        </respStmt>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="sm">Sayo Minegawa</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
        <availability>
          <licence target="https://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0</licence>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <p>Born digital. Every person in it is invented.</p>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
    </profileDesc>
    <revisionDesc>
      <change when="2025-03-10" who="#sm">Added the entries for Japan.</change>
      <change when="2021-02-01" who="#ih">Begun.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <listPerson>
        <person xml:id="marit">
          <persName><forename>Marit</forename> <surname>Aldervik</surname></persName>
          <birth when="1768"/>
          <death when="1841"/>
          <note>Keeps the tide book of Skarholm, and collects seaweeds.</note>
        </person>
        <person xml:id="jonas">
          <persName><forename>Jonas</forename> <surname>Aldervik</surname></persName>
          <birth when="1771"/>
          <death when="1826"/>
          <note>Her brother, a ship’s surgeon.</note>
        </person>
        <person xml:id="quennell">
          <persName><forename>Tobias</forename> <surname>Quennell</surname></persName>
          <birth when="1749"/>
          <death when="1819"/>
          <note>A printer of almanacs in Leith.</note>
        </person>
        <person xml:id="varnier">
          <persName><forename>Céleste</forename> <surname>Varnier</surname></persName>
          <birth when="1765"/>
          <death when="1833"/>
          <note>An engraver in Brest.</note>
        </person>
        <person xml:id="brandeck">
          <persName><forename>Ottilie</forename> <surname>Brandeck</surname></persName>
          <birth when="1774"/>
          <death when="1850"/>
          <note>A teacher and playwright in Lübeck.</note>
        </person>
        <person xml:id="sund">
          <persName><forename>Peder</forename> <surname>Sund</surname></persName>
          <birth when="1740"/>
          <death when="1808"/>
          <note>The pilot of Skarholm.</note>
        </person>
        <person xml:id="shiomi">
          <persName><forename>Ryōan</forename> <surname>Shiomi</surname></persName>
          <birth when="1760"/>
          <death when="1822"/>
          <note>An interpreter in Nagasaki.</note>
        </person>
        <person xml:id="ferryman">
          <persName>Eskil Tarn</persName>
          <note>The ferryman who carried every letter, and whom none of them names.</note>
        </person>
      </listPerson>
    </body>
  </text>
</TEI>
