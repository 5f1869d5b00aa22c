<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="shiomi-diary">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>潮見日記（抄）</title>
        <author>汐見良庵</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="sm">Sayo Minegawa</name>
        </respStmt>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
        <availability>
          <licence target="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</licence>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <p>架空の日記。</p>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="2.1.1" when="2025-02-17">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        <placeName ref="../registers/places.xml#nagasaki">長崎</placeName>にて、
        <date from="1801-08-10" to="1801-08-12">享和元年七月</date>。
      </creation>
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
      <div xml:id="day1" type="entry">
        <head>二日　晴</head>
        <p>朝、<placeName ref="../registers/places.xml#nagasaki">長崎</placeName>の港にて潮の高さを測る。大潮にて、石段の七段目まで海に沈む。</p>
      </div>
      <div xml:id="day2" type="entry">
        <head>三日　曇</head>
        <p>異国の医師<persName ref="../registers/persons.xml#jonas">ヨナス</persName>来る。その姉も北の島にて毎日潮を記すという。</p>
        <p><ruby><rb>海苔</rb><rt>のり</rt></ruby>を一枚贈る。医師はこれを紙と思い、筆を取る。</p>
      </div>
      <div xml:id="day3" type="entry">
        <head>四日　雨</head>
        <p>潮の帳面を写して医師に渡す。<ref target="#day1">二日の大潮</ref>のことも書き添える。</p>
      </div>
    </body>
  </text>
</TEI>
