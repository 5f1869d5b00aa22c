<!-- Invented specifications, which stand in for those of P5. -->
<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:sch="http://purl.oclc.org/dsdl/schematron">
  <teiHeader><fileDesc><editionStmt><edition>Version 9.9.9. Last updated never.</edition></editionStmt></fileDesc></teiHeader>
  <dataSpec module="base" ident="teidata.word"><content><dataRef name="token" restriction="\S+"/></content></dataSpec>
  <classSpec module="base" ident="att.all" type="atts">
    <attList>
      <attDef ident="n"/>
      <attDef ident="rend">
        <desc>how it looks.</desc>
        <datatype maxOccurs="unbounded"><dataRef key="teidata.word"/></datatype>
      </attDef>
    </attList>
  </classSpec>
  <classSpec module="base" ident="model.inline" type="model"/>
  <classSpec module="base" ident="model.name" type="model"><classes><memberOf key="model.inline"/></classes></classSpec>
  <macroSpec module="base" ident="macro.mixed">
    <content><alternate minOccurs="0" maxOccurs="unbounded"><textNode/><classRef key="model.inline"/></alternate></content>
  </macroSpec>
  <elementSpec module="prose" ident="p">
    <classes><memberOf key="att.all"/></classes>
    <content><macroRef key="macro.mixed"/></content>
  </elementSpec>
  <elementSpec module="prose" ident="hi">
    <desc xml:lang="en">stands out.</desc>
    <desc xml:lang="es">se destaca.</desc>
    <classes><memberOf key="att.all"/><memberOf key="model.inline"/></classes>
    <content><macroRef key="macro.mixed"/></content>
  </elementSpec>
  <elementSpec module="prose" ident="gap">
    <classes><memberOf key="att.all"/><memberOf key="model.inline"/></classes>
    <content><empty/></content>
    <attList>
      <attDef ident="why">
        <datatype><dataRef key="teidata.word"/></datatype>
        <valList type="closed">
          <valItem ident="lost"><desc>the leaf is gone.</desc></valItem>
          <valItem ident="torn"><desc>the edge is gone.</desc></valItem>
        </valList>
      </attDef>
      <attList org="choice"><attDef ident="lines"/><attDef ident="words"/></attList>
    </attList>
  </elementSpec>
  <elementSpec module="names" ident="person">
    <classes><memberOf key="model.name"/></classes>
    <content><textNode/></content>
    <constraintSpec ident="keyed" scheme="schematron">
      <constraint><sch:rule context="tei:person[@key]"><sch:assert test="@key != ''">Empty key.</sch:assert></sch:rule></constraint>
    </constraintSpec>
    <attList><attDef ident="key"/></attList>
  </elementSpec>
  <elementSpec module="names" ident="place">
    <classes><memberOf key="model.name"/></classes>
    <content><textNode/></content>
  </elementSpec>
</TEI>
