<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="places">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Register of places</title>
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
        <p>Born digital.</p>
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
      <listPlace>
        <place xml:id="skarholm">
          <placeName>Skarholm</placeName>
          <note>An invented island in the Kattegat.</note>
        </place>
        <place xml:id="leith">
          <placeName>Leith</placeName>
          <note>The port of Edinburgh.</note>
        </place>
        <place xml:id="brest">
          <placeName>Brest</placeName>
          <note>A port in Brittany.</note>
        </place>
        <place xml:id="luebeck">
          <placeName>Lübeck</placeName>
          <note>A port on the Baltic.</note>
        </place>
        <place xml:id="nagasaki">
          <placeName>Nagasaki</placeName>
          <note>A port on Kyūshū.</note>
        </place>
        <place xml:id="halimnos">
          <placeName>Halimnos</placeName>
          <note>An invented island in the Aegean.</note>
        </place>
        <place xml:id="copenhagen">
          <placeName>Copenhagen</placeName>
          <note>Where the Admiralty sits.</note>
        </place>
      </listPlace>
    </body>
  </text>
</TEI>
