//! Variables, abstract rules, includes, phases, keys, functions and other documents.

use super::*;

fn error(content: &str, files: &Files<'_>) -> String {
    Schema::standalone(&file("", content), None, files).err().unwrap().to_string()
}

#[test]
fn variables_nest_and_are_computed_only_when_used() {
    let rules = "<let name='a' value='$late + 1'/><let name='b' value='name(*)'/><let name='n' value='0'/>
        <pattern><let name='a' value='$a * 10'/><rule context='e'>
          <let name='n' value='@n'/><let name='n' value='$n + $a'/><let name='unused' value='1 idiv 0'/>
          <report test='1'><value-of select='$b, $n, $list/*:i'/></report></rule></pattern>
        <pattern><let name='late' value='1'/><let name='list'><i xmlns=''>x</i></let></pattern>";
    let rules = format!("{rules}{}", showing("r", "$a, $n"));
    assert_eq!(messages(&rules, "<r><e n='1'/><e n='2'/></r>"), ["2 0", "r 21 x", "r 22 x"]);
}

#[test]
fn circular_variables_and_endless_recursion_are_not_evaluated() {
    let rules = "<ns prefix='f' uri='urn:f'/><let name='a' value='$a'/>
        <xsl:function name='f:f'><xsl:sequence select='f:f()'/></xsl:function>
        <xsl:key name='k' match='*' use=\"key('k', 1)\"/>";
    let check = move || {
        for test in ["$a", "f:f()", "key('k', 1)"] {
            let rules = format!("{rules}<pattern><rule context='r'><assert test=\"{test}\"/></rule></pattern>");
            assert!(
                matches!(faults(&schema(&rules, &NO_FILES), "<r/>", &NO_FILES).as_slice(), [fault] if fault.unchecked)
            );
        }
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn abstract_rules_and_patterns_are_written_out() {
    let rules = "<pattern><rule abstract='true' id='base'><report test='1'>base of <name/></report></rule></pattern>
        <pattern abstract='true' id='needs'><rule context='$e'><extends rule='base'/><let name='ex' value='2'/>
          <assert test='$e-child'>$e lacks it <value-of select='$ex'/></assert></rule></pattern>
        <pattern is-a='needs' id='a-needs-b'><param name='e' value='a'/><param name='e-child' value='b'/></pattern>";
    let found = faults(&schema(rules, &NO_FILES), "<r><a><b/></a><a/></r>", &NO_FILES);
    assert_eq!(found[0].rule, "schematron/a-needs-b");
    assert_eq!(texts(found), ["base of a", "base of a", "a lacks it 2"]);
    assert_eq!(error("<pattern is-a='gone'/>", &NO_FILES), "it has no abstract pattern \"gone\"");
    let circle = "<pattern><rule abstract='true' id='a'><extends rule='a'/></rule><rule context='r'><extends rule='a'/></rule></pattern>";
    assert_eq!(error(circle, &NO_FILES), "its abstract rules extend each other in a cycle");
}

#[test]
fn includes_resolve_against_the_file_that_names_them() {
    let pattern =
        format!("<pattern xmlns='{NAMESPACE}'><rule context='r'><extends href='more.sch#two'/></rule></pattern>");
    let more = format!(
        "<pattern xmlns='{NAMESPACE}'><rule id='one'><report test='1'>no</report></rule>
         <rule id='two'><report test='1'><value-of select=\"doc('word.xml')\"/></report></rule></pattern>"
    );
    let circle = format!("<pattern xmlns='{NAMESPACE}'><include href='circle.sch'/></pattern>");
    let files = Files(&[
        ("schema/parts/p.sch", &pattern),
        ("schema/parts/more.sch", &more),
        ("schema/parts/word.xml", "<w>yes</w>"),
        ("circle.sch", &circle),
        ("page.sch", "<html/>"),
    ]);
    assert_eq!(texts(faults(&schema("<include href='parts/p.sch'/>", &files), "<r/>", &files)), ["yes"]);
    assert_eq!(error("<include href='gone.sch'/>", &files), "cannot include \"gone.sch\": there is no such file");
    assert_eq!(error("<include href='page.sch'/>", &files), "cannot include \"page.sch\": <html> is not Schematron");
    assert!(error("<include href='circle.sch'/>", &files).contains("cycle"));
}

#[test]
fn a_phase_chooses_patterns_and_variables() {
    let pattern = |id: &str| showing("r", &format!("'{id}', $v")).replace("<pattern>", &format!("<pattern id='{id}'>"));
    let rules = format!(
        "<let name='v' value='0'/><phase id='one'><let name='v' value='1'/><active pattern='a'/></phase>
         <phase id='two'><active pattern='b'/></phase>{}{}",
        pattern("a"),
        pattern("b")
    );
    let file = file("queryBinding='xslt2' defaultPhase='one'", &rules);
    let run =
        |phase| Schema::standalone(&file, phase, &NO_FILES).map(|schema| texts(faults(&schema, "<r/>", &NO_FILES)));
    assert_eq!(run(None).unwrap(), ["a 1"]);
    assert_eq!(run(Some("two")).unwrap(), ["b 0"]);
    assert_eq!(run(Some("#ALL")).unwrap(), ["a 0", "b 0"]);
    assert_eq!(run(Some("three")).unwrap_err().to_string(), "it has no phase \"three\", only \"one\" and \"two\"");
}

#[test]
fn keys_search_this_document_and_others() {
    let files = Files(&[
        ("project/persons.xml", "<l><p xml:id='ann' n='1'/><p xml:id='bo' n='2'/></l>"),
        ("project/texts/near.xml", "<n>near</n>"),
    ]);
    let declared = "<xsl:key name='k' match='p' use='@xml:id'/><xsl:key name='k' match='@who' use='tokenize(.)'/>
        <let name='persons' value=\"document('../persons.xml')\"/>";
    for (select, expected) in [
        ("key('k', tokenize(@who), $persons)/@n", "1 2"),
        ("$persons/key('k', 'bo')/@n, count(key('k', 'cy', $persons))", "2 0"),
        ("name(key('k', 'ann'))", "who"),
        ("$persons/id('bo')/@n, document('../persons.xml#ann')/@n", "2 1"),
        ("$persons is doc('../schema/../persons.xml'), document(@href)", "true near"),
        ("doc-available('../persons.xml'), doc-available('gone.xml')", "true false"),
    ] {
        let schema = schema(&format!("{declared}{}", showing("r", select)), &files);
        assert_eq!(texts(faults(&schema, "<r who='bo ann' href='near.xml'/>", &files)), [expected], "{select}");
    }
}

#[test]
fn functions_that_compute_values_are_evaluated_and_others_named() {
    let functions = "<ns prefix='f' uri='urn:f'/>
        <xsl:function name='f:factorial' as='xs:integer'><xsl:param name='n' as='xs:integer'/>
          <xsl:variable name='less' select='$n - 1'/>
          <xsl:choose><xsl:when test='$n le 1'>1</xsl:when>
            <xsl:otherwise><xsl:value-of select='$n * f:factorial($less)'/></xsl:otherwise></xsl:choose></xsl:function>
        <xsl:function name='f:odd'><xsl:param name='all'/><xsl:param name='sign'/>
          <xsl:for-each select='$all'><xsl:if test='. mod 2'><xsl:sequence select='. * $sign'/></xsl:if></xsl:for-each></xsl:function>
        <xsl:function name='f:other'><xsl:apply-templates/></xsl:function>";
    let shown = |select| messages(&format!("{functions}{}", showing("r", select)), "<r n='5'/>");
    assert_eq!(shown("f:factorial(@n), f:odd(1 to 4, -1)"), ["120 -1 -3"]);
    assert_eq!(
        shown("f:other()")[1],
        "schematron/r could not be evaluated: in other(), <xsl:apply-templates> is not supported"
    );
}

#[test]
fn parameters_hold_in_diagnostics() {
    let content = "<pattern abstract='true' id='m'><rule context='a'><report test='1' diagnostics='d'/></rule></pattern>
        <pattern is-a='m'><param name='p' value='one'/></pattern><pattern is-a='m'><param name='p' value='two'/></pattern>
        <diagnostics><diagnostic id='d'>Say $p.</diagnostic></diagnostics>";
    let found = faults(&schema(content, &NO_FILES), "<a/>", &NO_FILES);
    assert_eq!(found.iter().flat_map(|fault| fault.help.as_deref()).collect::<Vec<_>>(), ["Say one.", "Say two."]);
}

#[test]
fn a_variable_is_declared_once_in_one_place() {
    let twice = "<let name='v' value='1'/><let name='v' value='2'/>";
    let in_rule = format!("<pattern id='p'><rule context='a'>{twice}</rule></pattern>");
    assert_eq!(messages(&in_rule, "<a/>"), ["schematron/p could not be evaluated: the variable $v is declared twice"]);
    let refusal = Schema::standalone(&file("", twice), None, &NO_FILES).err().unwrap();
    assert_eq!(refusal.to_string(), "the variable $v is declared twice, at rules.sch:1");
}

#[test]
fn declarations_give_their_values() {
    let counter = "<xsl:accumulator name='n' initial-value='0'><xsl:accumulator-rule match='b' select='$value + @n'/>
        <xsl:accumulator-rule match='b' phase='end' select='$value * 10'/></xsl:accumulator>";
    for (declarations, select, expected) in [
        (counter, "//b/accumulator-before('n'), accumulator-after('n')", "1 12 120"),
        ("<xsl:key name='k' match='b'><xsl:value-of select='@n'/></xsl:key>", "count(key('k', '2'))", "1"),
        ("<let name='v' as='element()*'><x xmlns=''/> <y xmlns=''/></let>", "$v/name()", "x y"),
        ("<phase id='only'><let name='v' value='7'/></phase>", "$v", "7"),
        ("", "idref('x')/name()", "to"),
    ] {
        let document = "<!DOCTYPE a [<!ATTLIST b to IDREFS #IMPLIED>]><a n='x'><b n='1' to='w x'/><b n='2'/></a>";
        assert_eq!(messages(&(declarations.to_owned() + &showing("a", select)), document), [expected]);
    }
}

#[test]
fn a_pattern_may_apply_to_other_documents() {
    let files = Files(&[("texts/b.xml", "<a>\n<b n='there'/></a>")]);
    let content = showing("b", "@n").replace("<pattern>", "<pattern id='p' documents='//@href'>");
    let found = faults(&schema(&content, &files), "<a href='b.xml'><b n='here'/></a>", &files);
    assert_eq!(found[0].help.as_deref(), Some("That is on line 2 of b.xml."));
    assert_eq!(texts(found), ["there"]);
    assert!(faults(&schema(&content, &files), "<a href='gone.xml'/>", &files)[0].unchecked);
}
