<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="shiomi-poems">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>潮の句三つ</title>
        <author>汐見良庵</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="sm">Sayo Minegawa</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
      </publicationStmt>
      <sourceDesc>
        <p>架空の句稿。</p>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <creation>Probably written in the autumn of 1803.</creation>
      <langUsage>
        <language ident="ja">Japanese</language>
      </langUsage>
    </profileDesc>
    <revisionDesc>
      <change when="2025-01-20" who="#sm">翻刻と校正。</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="ja">
    <body>
      <lg type="haiku">
        <l>引く潮や</l>
        <l>北の島にも</l>
        <l>同じ月</l>
      </lg>
      <lg type="haiku">
        <l>海苔干して</l>
        <l>便りを待てる</l>
        <l>港かな</l>
      </lg>
      <lg type="haiku">
        <l>石段を</l>
        <l>数へて満つる</l>
        <l>秋の海</l>
      </lg>
    </body>
  </text>
</TEI>
