//! Contexts, assertions, messages and failures.

use super::*;
use crate::base::rule::Severity;

#[test]
fn an_assert_fires_when_false_and_a_report_when_true() {
    let rules =
        "<pattern><rule context='a'><assert test='@n'>no n</assert><report test='@m'>an m</report></rule></pattern>";
    assert_eq!(messages(rules, "<r><a n='1'/><a m='1'/></r>"), ["no n", "an m"]);
    assert!(messages(rules, "<a n='1'/>").is_empty());
}

#[test]
fn only_the_first_matching_rule_of_a_pattern_fires() {
    let rules = |container: &str| {
        format!(
            "<{container}><rule context='*[@n]'><report test='1'>first</report></rule>
             <rule context='a | r/a'><report test='1'>second</report></rule></{container}>"
        )
    };
    assert_eq!(messages(&rules("pattern"), "<r><a n='1'/><a/></r>"), ["first", "second"]);
    assert_eq!(messages(&rules("group"), "<r><a n='1'/></r>"), ["first", "second"]);
}

#[test]
fn contexts_match_as_xslt_patterns_do() {
    let document =
        "<r n='0'><a n='1' xml:id='x'><b n='2'/>t<b n='3' k='#y'><!--c--></b></a><b n='4'><b n='5'/></b></r>";
    for (context, expected) in [
        ("/", "/"),
        ("/*", "0"),
        ("/b", ""),
        ("//b", "2 3 4 5"),
        ("r/b", "4"),
        ("r//b/b | a//b", "2 3 5"),
        ("(a | b)/b[@n > 2]", "3 5"),
        ("b[1]", "2 4 5"),
        ("a/b[last()]", "3"),
        ("b[not(b)][2]", "3"),
        ("b except a/b", "4 5"),
        ("*[starts-with(@k, '#')]", "3"),
        ("*[not(@k = '#y')][parent::a]", "2"),
        ("a/@*", "1 x"),
        ("a//@n", "1 2 3"),
        ("@k/..", "3"),
        ("text() | comment()", "t c"),
        ("a/node()", "2 t 3"),
        ("id('x')/b", "2 3"),
        ("b[../@n = current()/@n - 1]", "2 5"),
        ("*[xs:integer(@xml:id) = 1]", ""),
    ] {
        let shown = messages(&showing(context, "if (..) then (@n, .)[1] else '/'"), document);
        assert_eq!(shown.join(" "), expected, "{context}");
    }
}

#[test]
fn a_message_is_the_text_with_its_values() {
    let rules = "<pattern><rule context='a' xmlns:q='http://www.schematron-quickfix.com/validator/process'>
        <report test='1' q:fix='f'> <name/> in
          <name path='..'/>, <emph>not</emph> <name path='name(b[1])'/>: <value-of select='b'/>; <value-of select='b/text()'/></report>
        <q:fix id='f'><let name='x' value='$unknown'/></q:fix><assert test='c'/></rule></pattern>";
    assert_eq!(
        messages(rules, "<r><a><b>1</b><b>2</b></a></r>"),
        ["a in r, not b: 1 2; 12", "the test \"c\" is false"]
    );
}

#[test]
fn the_default_binding_is_xpath_1() {
    let rules = showing("r", "concat(b, @n + '1')") + &showing("r", "b");
    let schema = Schema::standalone(&file("", &rules), None, &NO_FILES).unwrap();
    assert_eq!(texts(faults(&schema, "<r n='1'><b>x</b><b>y</b></r>", &NO_FILES)), ["x2", "x"]);
}

#[test]
fn roles_set_the_severity() {
    use Severity::*;
    let severity = |on_rule: &str, on_assertion: &str| {
        let rules =
            format!("<pattern><rule context='r' {on_rule}><assert test='0' {on_assertion}>m</assert></rule></pattern>");
        faults(&schema(&rules, &NO_FILES), "<r/>", &NO_FILES)[0].severity
    };
    let roles = ["info", "information", "warn", "WARNING", "nonfatal", "error", "fatal", "other"];
    let found = roles.map(|role| severity("", &format!("role='{role}'")));
    assert_eq!(found, [Info, Info, Warning, Warning, Warning, Error, Error, Error]);
    assert_eq!(
        [severity("", ""), severity("role='warn'", ""), severity("role='warn'", "role='error'")],
        [Error, Warning, Error]
    );
}

#[test]
fn diagnostics_and_links_go_in_the_help() {
    let rules = "<pattern><rule context='r' see='https://example.org/r'><let name='n' value='@n'/>
        <assert test='0' diagnostics='d'>m</assert></rule></pattern>
        <diagnostics><diagnostic id='d'>It has <value-of select='$n'/>.</diagnostic></diagnostics>";
    let fault = faults(&schema(rules, &NO_FILES), "<r n='7'/>", &NO_FILES).remove(0);
    assert_eq!((fault.message.as_str(), fault.help.as_deref()), ("m", Some("It has 7. See https://example.org/r")));
}

#[test]
fn findings_point_at_the_attribute_or_the_root() {
    let text = format!("<?pi?>\r\n<r>{}<a\r\n n='1'/></r>", "\r\n".repeat(69_997));
    let (document, rules) = (Document::parse("a.xml", &text).unwrap(), showing("/", "1") + &showing("@n", "2"));
    let found = faults(&schema(&rules, &NO_FILES), &text, &NO_FILES);
    assert_eq!(found.iter().map(|fault| document.locate(fault.site.span).0.line).collect::<Vec<_>>(), [2, 70_000]);
}

#[test]
fn patterns_give_rule_ids_and_can_be_left_out() {
    let rule = "<rule context='t:a[@n]'><assert test='0'>m</assert></rule>";
    let rules = format!(
        "<ns prefix='t' uri='urn:t'/><pattern id='named'>{rule}</pattern><pattern>{rule}</pattern><pattern>{rule}</pattern>
         <pattern><title>Of a title</title>{rule}</pattern><pattern id='broken'><rule context='['/></pattern>"
    );
    let (document, mut faults) = (Document::parse("a.xml", "<a xmlns='urn:t' n=''/>").unwrap(), Vec::new());
    let selection = Selection { select: Vec::new(), ignore: vec!["schematron/broken".into()] };
    schema(&rules, &NO_FILES).validate(&document, None, &selection, &NO_FILES, &mut faults);
    let ids: Vec<&str> = faults.iter().map(|fault| &*fault.rule).collect();
    assert_eq!(ids, ["schematron/named", "schematron/a-n", "schematron/a-n-2", "schematron/Of-a-title"]);
}

#[test]
fn a_scope_limits_the_contexts_but_not_what_they_see() {
    let (document, mut faults) = (Document::parse("a.xml", "<r><a n='1'/><m><a n='2'/></m></r>").unwrap(), Vec::new());
    let member = document.root_element().child_elements().nth(1).unwrap().id();
    let schema = schema(&showing("a | /", "@n, count(//a)"), &NO_FILES);
    schema.validate(&document, Some(member), &Selection::default(), &NO_FILES, &mut faults);
    assert_eq!(texts(faults), ["2 2"]);
}

#[test]
fn a_rule_in_error_is_named_once_and_the_rest_still_run() {
    for (broken, reason) in [
        ("<assert test='nonesuch()'>m</assert>", "there is no function nonesuch()"),
        ("<assert test='xs:date(@n)'>m</assert>", "\"x\" is not a valid xs:date"),
        (
            "<let name='v' value='1 +'/><assert test='$v'>m</assert>",
            "in $v, expected an expression, but the expression ends",
        ),
        ("<assert test=\"doc('gone.xml')\">m</assert>", "cannot read \"gone.xml\": there is no such file"),
    ] {
        let rules = format!("<pattern id='p'><rule context='a'>{broken}<report test='1'>ran</report></rule></pattern>");
        let found = faults(&schema(&rules, &NO_FILES), "<r><a n='x'/><a n='x'/></r>", &NO_FILES);
        assert_eq!(found.iter().map(|fault| fault.unchecked).collect::<Vec<_>>(), [true, false, false]);
        assert_eq!(found[0].rule, "schematron/not-evaluated");
        assert_eq!(texts(found), [&format!("schematron/p could not be evaluated: {reason}"), "ran", "ran"]);
    }
}

#[test]
fn a_context_that_cannot_be_decided_does_not_pass_in_silence() {
    let found = faults(&schema(&showing("a[doc('gone.xml')]", "1"), &NO_FILES), "<a/>", &NO_FILES);
    assert!(matches!(found.as_slice(), [fault] if fault.unchecked));
}

#[test]
fn a_finding_stands_though_its_message_is_in_error() {
    let found = faults(&schema(&showing("a", "1 idiv 0"), &NO_FILES), "<a/>", &NO_FILES);
    assert_eq!(found.iter().map(|fault| fault.unchecked).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn refuses_what_is_not_schematron() {
    let error = |file| Schema::standalone(&file, None, &NO_FILES).err().unwrap().to_string();
    assert_eq!(error(resource("file:///a.sch", "<html/>")), "it is not a Schematron schema: its root is <html>");
    assert_eq!(error(file("queryBinding='stx'", "")), "the query binding \"stx\" is not supported");
}

#[test]
fn a_grammar_embeds_rules_anywhere_in_its_parts() {
    let part =
        |content: &str| resource("file:///g.rng", &format!("<grammar xmlns:s='{NAMESPACE}'>{content}</grammar>"));
    let parts = [
        part(
            "<define><s:pattern><s:rule context='t:a'><s:report test='$v'>in a pattern</s:report></s:rule></s:pattern></define>",
        ),
        part(
            "<s:ns prefix='t' uri='urn:t'/><s:let name='v' value='1'/><s:rule context='t:a'><s:report test='1'>alone</s:report></s:rule>",
        ),
    ];
    let schema = Schema::embedded(&parts, Some("any"), &NO_FILES).unwrap().unwrap();
    assert_eq!(texts(faults(&schema, "<a xmlns='urn:t'/>", &NO_FILES)), ["in a pattern", "alone"]);
    assert!(Schema::embedded(&[part("<s:ns prefix='t' uri='urn:t'/>")], None, &NO_FILES).unwrap().is_none());
}

#[test]
fn a_fault_keeps_its_subject_when_its_message_is_reworded() {
    let subjects = |test: &str, message: &str| {
        let rule = format!("<pattern><rule context='a'><assert test='{test}'>{message}</assert></rule></pattern>");
        let faults = faults(&schema(&rule, &NO_FILES), "<r><a m='2' n='1'/><a m='2' n='3'/></r>", &NO_FILES);
        faults.into_iter().map(|fault| fault.subject).collect::<Vec<_>>()
    };
    let (m, n) = ("<value-of select='@m'/>", "<value-of select='@n'/>");
    let first = subjects("@m = @n", &format!("{m} is not {n}"));
    assert_eq!(first, ["@m = @n\n1\n2", "@m = @n\n2\n3"]);
    assert_eq!(subjects(" @m  =\n@n", &format!("<name/> has {n} for {m}, so write {m}")), first);
}

#[test]
fn a_fault_names_the_attributes_of_its_node_that_the_rule_reads() {
    let rule = "<pattern><rule context='r[@outer]/a[@kind]'>
        <let name='used' value='tokenize(@who)'/><let name='unused' value='@idle'/>
        <assert test='$used = //b[@n = current()/@n]/@id or ./@own or self::*[@too] or ../@above'/>
        </rule></pattern>";
    let faults = faults(&schema(rule, &NO_FILES), "<r outer=''><a kind=''/></r>", &NO_FILES);
    let read: Vec<&str> = faults[0].reads.iter().map(|name| name.local()).collect();
    assert_eq!(read, ["kind", "n", "own", "too", "who"]);
}
