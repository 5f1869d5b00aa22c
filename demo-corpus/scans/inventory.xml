<?xml version="1.0" encoding="UTF-8"?>
<!-- Not TEI, so teiscope passes over it. -->
<inventory>
  <bundle n="1" leaves="19" scanned="2021-01-18"/>
  <bundle n="2" leaves="23" scanned="2023-04-03"/>
  <bundle n="3" leaves="14" scanned="2024-10-21"/>
</inventory>
