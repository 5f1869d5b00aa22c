<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="ms-10">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The pilot’s almanac</title>
      </titleStmt>
      <publicationStmt>
        <publisher>The Skarholm Papers (an invented edition)</publisher>
        <date when="2025"/>
        <availability>
          <licence target="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</licence>
        </availability>
      </publicationStmt>
      <sourceDesc>
        <msDesc>
          <msIdentifier>
            <settlement>Skarholm</settlement>
            <repository>Parish chest (invented)</repository>
            <idno>MS 10</idno>
          </msIdentifier>
          <msContents>
            <textLang mainLang="da"/>
            <msItem>
              <author>Anders Aldervik</author>
              <title>Marks for the northern channel</title>
            </msItem>
          </msContents>
          <physDesc>
            <objectDesc form="codex">
              <supportDesc material="paper">
                <support>Paper, in a wrapper cut from an older parchment.</support>
              </supportDesc>
            </objectDesc>
          </physDesc>
          <history>
            <origin>
              <origPlace>Skarholm</origPlace>,
              <origDate datingMethod="#old-style" when-custom="1688-02-29">29 February 1688</origDate>
            </origin>
          </history>
        </msDesc>
      </sourceDesc>
    </fileDesc>
    <profileDesc>
      <calendarDesc>
        <calendar xml:id="old-style">
          <p>The Julian calendar, which the island kept until 1700.</p>
        </calendar>
      </calendarDesc>
    </profileDesc>
  </teiHeader>
  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
