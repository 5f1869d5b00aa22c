<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><titel>A letter</titel></titleStmt>
<publicationStmt><p>Unpublished</p></publicationStmt>
<sourceDesc><p>Invented</p></sourceDesc>
</fileDesc></teiHeader>
<text><body>
<p>On <date when="1798-02-29">a leap day</date> I met <persName ref="#ada">Ada</persName>.</p>
<p><persName ref="#ada">She</persName> had come from <placeName ref="places.xml#ribe">Ribe</placeName></p>
<p>by way of <placeName ref="places.xml#kiel">Kiel</placeName>, with <itme>a trunk</itme>.</p>
<p source="atlas">It was <hi>very</hi> heavy.</p>
<p source="atlas">Farewell.</p>
<p><delSpan spanTo="#end"/></p>
</body></text>
</TEI>
