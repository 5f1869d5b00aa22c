<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="die-fluthuhr">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Die Fluthuhr. Lustspiel in einem Aufzug</title>
        <author>Ottilie Brandeck</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="rv">Rune Vesterdal</name>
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
        <bibl>An invented manuscript, announced in <ref target="../letters/1805-12-01.xml">a letter of 1805</ref>.</bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.0" when="2023-05-15">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#luebeck">Lübeck</placeName>, <date from="1804" to="1805">1804–1805</date>.
        <listChange ordered="true">
          <change xml:id="sketch" when="1804-11">A sketch of the first scene.</change>
          <change xml:id="school" when="1805-10-12">Shortened for a school performance.</change>
        </listChange>
      </creation>
      <langUsage>
        <language ident="de">German</language>
      </langUsage>
    </profileDesc>
    <revisionDesc>
      <change when="2023-07-07" who="#rv">Marked the speakers.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="de">
    <front>
      <castList>
        <castItem><role xml:id="mamsell">Die Mamsell</role></castItem>
        <castItem><role xml:id="drucker">Der Drucker</role></castItem>
        <castItem><role xml:id="lotse">Der Lotse</role></castItem>
      </castList>
    </front>
    <body>
      <div type="scene" n="1" change="#sketch">
        <head>Erster Auftritt</head>
        <stage>Eine Landungsbrücke. Das Wasser steigt.</stage>
        <sp who="#drucker">
          <speaker>Der Drucker</speaker>
          <p>Nach meinem Kalender, Mamsell, ist jetzt Ebbe.</p>
        </sp>
        <sp who="#mamsell">
          <speaker>Die Mamsell</speaker>
          <p>Dann stehen Sie, mein Herr, bis an die Knie in einem Druckfehler.</p>
        </sp>
        <sp who="#lotse">
          <speaker>Der Lotse</speaker>
          <p>Ich sag’s ja. Die See kann nicht lesen.</p>
        </sp>
        <sp who="#drucker">
          <speaker>Der Drucker</speaker>
          <p>Dreißig Jahrgänge! Und nie hat sich ein Leser beschwert!</p>
        </sp>
        <sp who="#lotse">
          <speaker>Der Lotse</speaker>
          <p>Die sich beschweren wollten, sind ertrunken.</p>
        </sp>
      </div>
      <div type="scene" n="2" change="#school">
        <head>Zweiter Auftritt</head>
        <stage>Dieselben, auf einem Faß.</stage>
        <sp who="#mamsell">
          <speaker>Die Mamsell</speaker>
          <p>Zehn Minuten nach vier. Schreiben Sie es auf.</p>
        </sp>
        <sp who="#drucker">
          <speaker>Der Drucker</speaker>
          <p>Und wenn das Wasser morgen anders will?</p>
        </sp>
        <sp who="#mamsell">
          <speaker>Die Mamsell</speaker>
          <p>Dann stehe ich morgen wieder hier.</p>
        </sp>
        <stage>Der Vorhang fällt und wird naß.</stage>
      </div>
    </body>
  </text>
</TEI>
