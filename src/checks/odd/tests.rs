//! Small invented ODDs over a small invented source.

use std::sync::Arc;

use super::*;

const NAMESPACES: &str = "xmlns='http://www.tei-c.org/ns/1.0' xmlns:rng='http://relaxng.org/ns/structure/1.0' \
    xmlns:sch='http://purl.oclc.org/dsdl/schematron'";

const SOURCE: &str = include_str!("../../../tests/cli/odd/source.xml");

/// Files by name. The default source is the invented one.
struct Files(Vec<(&'static str, String)>);

impl Loader for Files {
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        self.document(base, href).map(|file| Resource { content: file.content.source(0).clone(), uri: file.uri })
    }

    fn document(&self, base: &str, href: &str) -> Result<Resource<Document>, String> {
        let name = if href.is_empty() { base.trim_start_matches("test:") } else { href };
        let found = self.0.iter().find(|(known, _)| *known == name).map(|(_, text)| &**text);
        let text = found.or((name == DEFAULT_SOURCE).then_some(SOURCE)).ok_or("there is no such file")?;
        Ok(Resource { uri: format!("test:{name}"), content: Arc::new(Document::parse(name, text).unwrap()) })
    }
}

const ALL: &str = "<moduleRef key='base'/><moduleRef key='prose'/><moduleRef key='names'/>";

fn odd(attributes: &str, declarations: &str) -> String {
    format!("<schemaSpec {NAMESPACES} ident='house' {attributes}>{declarations}</schemaSpec>")
}

fn compile_among(main: &str, others: &[(&'static str, &str)]) -> Result<Odd, String> {
    let files = Files(others.iter().chain([&("a.odd", main)]).map(|(name, text)| (*name, text.to_string())).collect());
    let odd = Odd::compile(&files.document("", "a.odd")?, None, None, &files).map_err(|slip| slip.to_string())?;
    odd.check(&files).map_err(|slip| slip.to_string())?;
    Ok(odd)
}

fn with_all(changes: &str) -> Odd {
    compile_among(&odd("start='p'", &format!("{ALL}{changes}")), &[]).unwrap()
}

fn faults(odd: &Odd, text: &str) -> Vec<Fault> {
    let text = text.replacen("<p", "<p xmlns='http://www.tei-c.org/ns/1.0' xmlns:x='urn:x'", 1);
    let (document, mut faults, files) = (Document::parse("a.xml", text).unwrap(), Vec::new(), Files(Vec::new()));
    odd.grammar().unwrap().validate(&document, false, &mut faults);
    odd.describe_values(&document, &mut faults);
    let rules = schematron::Schema::embedded(odd.parts.documents(), None, &files).unwrap();
    rules.iter().for_each(|rules| rules.validate(&document, None, &Default::default(), &files, &mut faults));
    faults
}

#[track_caller]
fn judges(odd: &Odd, valid: &[&str], invalid: &[&str]) {
    valid.iter().for_each(|text| assert_eq!(faults(odd, text), [], "{text}"));
    invalid.iter().for_each(|text| assert_ne!(faults(odd, text), [], "{text}"));
}

fn slips(odd: &Odd) -> Vec<String> {
    odd.slips().iter().map(|slip| format!("{slip}. {}", slip.help.as_deref().unwrap_or_default())).collect()
}

fn change(element: &str, content: &str) -> String {
    format!("<elementSpec ident='{element}' mode='change'>{content}</elementSpec>")
}

fn attribute(element: &str, definition: &str) -> String {
    change(element, &format!("<attList>{definition}</attList>"))
}

fn model(content: &str) -> Odd {
    with_all(&change("p", &format!("<content>{content}</content>")))
}

#[test]
fn modules_give_what_is_included_and_not_excepted() {
    let some = "<moduleRef key='base'/><moduleRef key='prose' include='p hi'/><moduleRef key='names' except='place'/>";
    let odd = compile_among(&odd("start='p'", some), &[]).unwrap();
    judges(&odd, &["<p><hi/><person/></p>"], &["<p><place/></p>", "<p><gap/></p>"]);
    assert_eq!(odd.release.as_deref(), Some("9.9.9"));
}

#[test]
fn attributes_are_inherited_and_changed_locally() {
    let closed = "<attDef ident='rend' mode='change' usage='req'><valList type='closed'><valItem ident='a'/>\
        <valItem ident='b'/></valList></attDef><attDef ident='n' mode='delete'/>";
    let valid = ["<p rend='z' n='1'><hi rend='a b'/></p>"];
    judges(
        &with_all(&attribute("hi", closed)),
        &valid,
        &["<p><hi/></p>", "<p><hi rend='z'/></p>", "<p><hi rend='a' n='1'/></p>"],
    );
    let in_class = "<classSpec ident='att.all' type='atts' mode='change'><attList><attDef ident='n' mode='delete'/></attList></classSpec>";
    judges(&with_all(in_class), &["<p rend='z'/>"], &["<p n='1'/>"]);
    let left = change(
        "hi",
        "<classes mode='change'><memberOf key='att.all' mode='delete'/></classes><attList><attRef class='att.all' key='n'/></attList>",
    );
    judges(&with_all(&left), &["<p><hi n='1'/></p>"], &["<p><hi rend='z'/></p>"]);
}

#[test]
fn a_list_of_values_is_changed_replaced_and_deleted() {
    let list = |list: &str| with_all(&attribute("gap", &format!("<attDef ident='why' mode='change'>{list}</attDef>")));
    let [lost, torn, burnt] = ["lost", "torn", "burnt"].map(|why| format!("<p><gap why='{why}'/></p>"));
    let changed = "<valList mode='change'><valItem ident='lost' mode='delete'/><valItem ident='burnt'/></valList>";
    judges(&list(changed), &[&torn, &burnt], &[&lost]);
    judges(&list("<valList mode='replace' type='closed'><valItem ident='burnt'/></valList>"), &[&burnt], &[&torn]);
    judges(&list("<valList mode='delete'/>"), &[&burnt], &["<p><gap why='two words'/></p>"]);
}

#[test]
fn attributes_of_a_choice_exclude_each_other_whatever_is_changed() {
    let odd = with_all(&attribute("gap", "<attDef ident='lines' mode='change'><desc>Lines.</desc></attDef>"));
    judges(&odd, &["<p><gap lines='1'/><gap words='2'/></p>"], &["<p><gap lines='1' words='2'/></p>"]);
}

#[test]
fn occurrences_and_order_are_kept() {
    let counted =
        model("<alternate minOccurs='2' maxOccurs='3'><elementRef key='hi'/><elementRef key='gap'/></alternate>");
    judges(
        &counted,
        &["<p><hi/><gap/></p>", "<p><hi/><hi/><hi/></p>"],
        &["<p><hi/></p>", "<p><hi/><hi/><hi/><hi/></p>"],
    );
    let unordered = model("<sequence preserveOrder='false'><elementRef key='hi'/><elementRef key='gap'/></sequence>");
    judges(&unordered, &["<p><gap/><hi/></p>"], &["<p><gap/></p>"]);
}

#[test]
fn a_class_is_expanded_and_filtered() {
    let (ordered, reversed) = ("<p><person/><place/></p>", "<p><place/><person/></p>");
    judges(&model("<classRef key='model.name' expand='sequence'/>"), &[ordered], &[reversed, "<p><place/></p>"]);
    judges(&model("<rng:ref name='model.name_sequenceOptional'/>"), &[ordered, "<p/>"], &[reversed]);
    judges(&model("<classRef key='model.inline' except='place'/>"), &["<p><person/></p>"], &["<p><place/></p>"]);
    judges(&model("<classRef key='model.inline' include='place'/>"), &["<p><place/></p>"], &["<p><hi/></p>"]);
}

#[test]
fn a_deleted_element_leaves_every_model() {
    let content = "<content><rng:group><rng:ref name='hi'/><rng:oneOrMore><rng:ref name='gap'/></rng:oneOrMore></rng:group></content>";
    let odd = with_all(&format!("{}<elementSpec ident='gap' mode='delete'/>", change("p", content)));
    judges(&odd, &["<p><hi/></p>"], &["<p><hi/><gap/></p>"]);
}

#[test]
fn wildcards_names_and_namespaces() {
    judges(&model("<anyElement/>"), &["<p><x:a b='c'><x:d/></x:a></p>"], &["<p><hi/></p>"]);
    judges(&model("<anyElement require='urn:y'/>"), &["<p><a xmlns='urn:y'/></p>"], &["<p><x:a/></p>"]);
    judges(&with_all(&change("hi", "<altIdent>em</altIdent>")), &["<p><em/></p>"], &["<p><hi/></p>"]);
    let namesake = "<elementSpec ident='hi' ns='urn:x'><classes><memberOf key='model.inline'/></classes>\
        <attList><attDef ident='a' ns='urn:x'/></attList></elementSpec>";
    judges(&with_all(namesake), &["<p><hi>a</hi><x:hi x:a='1'/></p>"], &["<p><x:hi>a</x:hi></p>"]);
}

#[test]
fn a_constraint_without_a_context_holds_where_it_is_written() {
    let test = |test: &str| {
        format!(
            "<constraintSpec ident='c' scheme='schematron'><constraint><sch:assert test='{test}'>No.</sch:assert></constraint></constraintSpec>"
        )
    };
    let odd = with_all(&change("hi", &test("@n")));
    judges(&odd, &["<p><hi n='1'/></p>"], &["<p><hi/></p>"]);
    assert_eq!(faults(&odd, "<p><hi/></p>")[0].rule, "schematron/hi-c");
    let in_class = format!(
        "<classSpec ident='att.all' type='atts' mode='change'><attList><attDef ident='n' mode='change'>{}</attDef></attList></classSpec>",
        test(". != 0")
    );
    judges(&with_all(&in_class), &["<p><hi n='1'/></p>"], &["<p><hi n='0'/></p>", "<p n='0'/>"]);
    judges(&with_all(""), &[], &["<p><person/><person key=''/></p>"]);
    judges(
        &with_all(&change("person", "<constraintSpec ident='keyed' mode='delete'/>")),
        &["<p><person key=''/></p>"],
        &[],
    );
}

#[test]
fn a_relax_ng_module_is_written_out_with_its_prefix() {
    let grammar =
        |content| format!("<grammar xmlns='http://relaxng.org/ns/structure/1.0' ns='urn:x'>{content}</grammar>");
    let module = grammar(
        "<start><ref name='p'/></start><include href='more.rng'/><define name='p'><element name='a'><ref name='b'/></element></define>",
    );
    let more = grammar("<define name='b'><element name='b'><empty/></element></define>");
    let reference = "<moduleRef url='x.rng' prefix='x_'><content><rng:define name='t_model.inline' combine='choice'>\
        <rng:ref name='x_p'/></rng:define></content></moduleRef>";
    let main = odd("start='p' prefix='t_'", &format!("{ALL}{reference}"));
    let odd = compile_among(&main, &[("x.rng", &module), ("more.rng", &more)]).unwrap();
    judges(&odd, &["<p><x:a><x:b/></x:a></p>"], &["<p><x:a/></p>"]);
    assert!(!odd.text().contains("href"));
}

#[test]
fn groups_and_chains_span_files() {
    let groups =
        format!("<div {NAMESPACES}><specGrp xml:id='g'><elementSpec ident='gap' mode='delete'/></specGrp></div>");
    let base = odd("start='p'", &format!("{ALL}<specGrpRef target='groups.xml#g'/>"));
    let main = odd("start='p' source='base.odd'", &format!("{ALL}<elementSpec ident='place' mode='delete'/>"));
    let odd = compile_among(&main, &[("base.odd", &base), ("groups.xml", &groups)]).unwrap();
    judges(&odd, &["<p><hi/></p>"], &["<p><gap/></p>", "<p><place/></p>"]);
}

#[test]
fn what_cannot_be_compiled_is_refused_at_its_line() {
    let refusal = |main: String, others: &[(&'static str, &str)]| compile_among(&main, others).err().unwrap();
    let groups = "<specGrp xml:id='a'><specGrpRef target='#b'/></specGrp><specGrp xml:id='b'>\n<specGrpRef target='#a'/></specGrp>";
    assert_eq!(refusal(odd("", groups), &[]), "a.odd:2: the groups form a cycle: a → b → a");
    let other = odd("source='a.odd'", ALL).replace("house", "other");
    assert_eq!(
        refusal(odd("source='b.odd'", ALL), &[("b.odd", &other)]),
        "b.odd:1: the sources form a cycle: house → other → house"
    );
    let classes = "<classSpec ident='a' type='model'><classes><memberOf key='a'/></classes></classSpec>";
    assert!(refusal(odd("", classes), &[]).contains("classes form a cycle"));
    let datatype = format!("{ALL}\n\n{}", change("p", "<content><dataRef name='nothing'/></content>"));
    assert!(refusal(odd("start='p'", &datatype), &[]).starts_with("a.odd:3: "));
    let nested =
        format!("{}<textNode/>{}", "<sequence minOccurs='300' maxOccurs='300'>".repeat(4), "</sequence>".repeat(4));
    assert!(
        refusal(odd("start='p'", &format!("{ALL}{}", change("p", &format!("<content>{nested}</content>")))), &[])
            .contains("too large")
    );
}

#[test]
fn slips_have_their_lines_and_remedies() {
    let declarations = "<moduleRef key='base'/>\n<moduleRef key='prose' include='p hi person'/>\n\
        <elementSpec ident='place' mode='change'/>\n<elementSpec ident='mine'/>\n\
        <elementSpec ident='hi' mode='change'><attList><attDef ident='rand' mode='delete'/></attList></elementSpec>";
    let expected = [
        "a.odd:2: <person> is not in the module prose, but in names. It is in the module names. List it there.",
        "a.odd:3: <place> is changed, but is not in the schema. It is in the module names. Bring it in from there.",
        "a.odd:4: nothing in the schema may hold <mine>. Bring in an element that may hold it, or make it a member of a model class.",
        "a.odd:5: @rand is deleted, but <hi> does not have it. Did you mean rend?",
    ];
    assert_eq!(slips(&compile_among(&odd("start='p'", declarations), &[]).unwrap()), expected);
    assert_eq!(slips(&with_all("")), [""; 0]);
}

#[test]
fn help_says_what_the_values_mean() {
    let help = |why: &str| faults(&with_all(""), &format!("<p><gap why='{why}'/></p>"))[0].help.clone().unwrap();
    assert!(help("burnt").ends_with(r#"The ODD says of "lost": the leaf is gone; of "torn": the edge is gone."#));
    assert_eq!(help("tron"), r#"Did you mean "torn"? The ODD says of "torn": the edge is gone."#);
}
