<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<ns prefix="t" uri="http://www.tei-c.org/ns/1.0"/>
<pattern id="look"><rule context="t:hi"><assert test="@rend">Say how it looks.</assert></rule></pattern>
<pattern id="span"><rule context="t:delSpan">
<assert test="id(substring(@spanTo, 2))">@spanTo must name an anchor.</assert>
</rule></pattern>
</schema>
