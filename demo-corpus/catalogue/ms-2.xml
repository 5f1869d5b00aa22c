<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="ms-2">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>The ferrymen’s book</title>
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
            <idno>MS 2</idno>
          </msIdentifier>
          <msContents>
            <textLang mainLang="la"/>
            <msItem>
              <author>Brother Eskil</author>
              <title>A homily for those who cross at low water</title>
            </msItem>
            <msItem>
              <title>Table of the moon</title>
            </msItem>
          </msContents>
          <physDesc>
            <objectDesc form="codex">
              <supportDesc material="parchment">
                <support>Parchment, stained by salt along the lower edge.</support>
              </supportDesc>
            </objectDesc>
          </physDesc>
          <history>
            <origin>
              <origPlace>Skarholm</origPlace>,
              <origDate>late 14th or early 15th century</origDate>
            </origin>
          </history>
        </msDesc>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
