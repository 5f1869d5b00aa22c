<?xml version="1.0" encoding="UTF-8"?>
<teiCorpus xmlns="http://www.tei-c.org/ns/1.0" xml:id="tide-book">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Two leaves of the tide book</title>
        <author>Marit Aldervik</author>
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
        <p>An invented manuscript.</p>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.1.1" when="2025-02-17">
          <label>Handwriting recognition</label>
          <ptr target="#leaf-1"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Kept at <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName>; these leaves <date from="1794" to="1799">1794 and 1799</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
    </profileDesc>
    <revisionDesc>
      <change when="2025-03-03" who="#sm">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <TEI xml:id="leaf-1">
    <teiHeader>
      <fileDesc>
        <titleStmt>
          <title>The first leaf</title>
        </titleStmt>
        <publicationStmt>
          <p>See the header of the corpus.</p>
        </publicationStmt>
        <sourceDesc>
          <bibl>The tide book, leaf 1</bibl>
        </sourceDesc>
      </fileDesc>
      <encodingDesc>
        <tagsDecl partial="true">
          <namespace name="http://www.tei-c.org/ns/1.0">
            <tagUsage gi="row" occurs="3"/>
          </namespace>
        </tagsDecl>
      </encodingDesc>
      <profileDesc>
        <creation><date when="1794-09">September 1794</date></creation>
      </profileDesc>
    </teiHeader>
    <text>
      <body>
        <table>
          <row role="label"><cell>Day</cell><cell>High water</cell><cell>Remarks</cell></row>
          <row><cell>19</cell><cell>4.10</cell><cell>Sund held the lantern.</cell></row>
          <row><cell>20</cell><cell>4.55</cell><cell>Rain. Ink ran.</cell></row>
        </table>
      </body>
    </text>
  </TEI>
  <TEI xml:id="leaf-52">
    <teiHeader>
      <fileDesc>
        <titleStmt>
          <title>The ice</title>
        </titleStmt>
        <publicationStmt>
          <p>See the header of the corpus.</p>
        </publicationStmt>
        <sourceDesc>
          <bibl>The tide book, leaf 52</bibl>
        </sourceDesc>
      </fileDesc>
      <encodingDesc>
        <tagsDecl partial="true">
          <namespace name="http://www.tei-c.org/ns/1.0">
            <tagUsage gi="row" occurs="3"/>
          </namespace>
        </tagsDecl>
      </encodingDesc>
      <profileDesc>
        <creation><date when="1799-01">January 1799</date></creation>
      </profileDesc>
    </teiHeader>
    <text>
      <body>
        <table>
          <row role="label"><cell>Day</cell><cell>High water</cell><cell>Remarks</cell></row>
          <row><cell>12</cell><cell>1.20</cell><cell>Ice.</cell></row>
          <row><cell>13</cell><cell>2.05</cell><cell>Ice.</cell></row>
          <row><cell>14</cell><cell>2.50</cell><cell>Ice. Wrote to Jonas.</cell></row>
        </table>
      </body>
    </text>
  </TEI>
</teiCorpus>
