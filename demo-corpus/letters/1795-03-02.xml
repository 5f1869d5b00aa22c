<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://relaxng.org/ns/structure/1.0"?>
<?xml-model href="../schema/letters.rng" type="application/xml" schematypens="http://purl.oclc.org/dsdl/schematron"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="letter-1795-03-02">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Paper, and a warning</title>
        <author>Jonas Aldervik</author>
        <respStmt>
          <resp>Encoded by</resp>
          <name xml:id="ih">Ines Halloway</name>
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
        <bibl>Skarholm parish chest, bundle 1, <idno>no. 2</idno></bibl>
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <appInfo>
        <application ident="Quillscan" version="1.4" when="2021-03-08">
          <label>Handwriting recognition</label>
          <ptr target="#text"/>
        </application>
      </appInfo>
    </encodingDesc>
    <profileDesc>
      <creation>
        Written at <placeName ref="../registers/places.xml#copenhagen">Copenhagen</placeName>,
        <date when="1795-03-02">2 March 1795</date>.
      </creation>
      <langUsage>
        <language ident="en">English</language>
      </langUsage>
      <correspDesc>
        <correspAction type="sent">
          <persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName>
          <date when="1795-03-02"/>
        </correspAction>
        <correspAction type="received">
          <persName ref="../registers/persons.xml#marit">Marit Aldervik</persName>
          <date when="1795-03-11"/>
        </correspAction>
      </correspDesc>
    </profileDesc>
    <revisionDesc>
      <change when="2021-06-14" who="#ih">Proofread against the manuscript.</change>
    </revisionDesc>
  </teiHeader>
  <text xml:id="text" xml:lang="en">
    <body>
      <div type="letter">
        <opener><salute>My dear <persName ref="../registers/persons.xml#marit">Marit</persName>,</salute></opener>
        <p>Here are two quires, which cost me a <subst><del>month</del><add>week</add></subst> of dinners.
          <lb/>I am to be <choice><abbr>surg.</abbr><expan>surgeon</expan></choice> of the
          <hi rend="italic">Fortuna</hi>, bound for the Levant, and <lb/>know as much of
          <choice><orig>chirurgery</orig><reg>surgery</reg></choice> as she does of fortune.<note>He had been an
          apothecary’s boy for one winter.</note></p>
        <p><pb n="2"/>Do not go down to the pier when there is ice. The tide will <choice><sic>rice</sic><corr>rise</corr></choice> at
          <placeName ref="../registers/places.xml#skarholm">Skarholm</placeName> <lb/>whether you attend it or not.</p>
        <closer><signed><persName ref="../registers/persons.xml#jonas">Jonas Aldervik</persName></signed></closer>
      </div>
    </body>
  </text>
</TEI>
