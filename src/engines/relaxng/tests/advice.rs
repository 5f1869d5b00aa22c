//! Advice that the grammar bears out, and faults that only follow from others.

use super::{compact, faults, findings};

const BOOK: &str = r#"
    start = element book { element title { text }, (p | figure | \list | term)+, element trailer { text }? }
    p = element p { attribute count { xsd:int }?, (text | element name { text } | element break { empty })* }
    figure = element figure { attribute url { text }, item }
    \list = element list { item+ }
    term = element term { element label { text }, item }
    item = element item { text }
"#;

fn help(content: &str) -> Vec<String> {
    let found = findings(BOOK, &format!("<book><title/>{content}</book>"));
    found.iter().map(|line| line.split_once(" | ").unwrap().1.into()).collect()
}

/// Each rule that is broken, with the text of the fault that it follows from.
fn causes(book: &str) -> Vec<String> {
    let line = |fault: crate::xml::Fault| {
        let cause = fault.follows.map_or("", |site| &book[site.span.start as usize..site.span.end as usize]);
        format!("{} {cause}", fault.rule.trim_start_matches("schema/")).trim_end().to_owned()
    };
    faults(&compact(BOOK).unwrap(), book).into_iter().map(line).collect()
}

#[test]
fn a_wrapper_needs_nothing_else_and_leaves_room_for_what_follows() {
    assert_eq!(help("<p/><item/>"), ["Move it, or wrap it in <list>."]);
    assert_eq!(help("<p/>End"), ["Remove \"End\", or wrap it in <p> or <trailer>."]);
    assert_eq!(help("<p/>Middle<p/>"), ["Remove \"Middle\", or wrap it in <p>."]);
}

#[test]
fn a_name_is_suggested_only_where_it_would_be_right() {
    assert!(help("<p/><nmae/>")[0].starts_with("The schema has <name>, but not here. Here the schema allows"));
    assert!(help("<p><braek/></p>")[0].starts_with("Rename it to <break>"));
    assert!(help("<p><bread>rye</bread></p>")[0].starts_with("Here the schema allows"));
    assert!(help("<p cuont='1' count='2'/>")[0].starts_with("Remove it."));
    assert_eq!(help("<p cuont='x'/>"), ["Did you mean @count? That would need another value as well."]);
}

#[test]
fn a_gap_follows_from_what_stands_in_its_place() {
    assert_eq!(causes("<book><title/><item/></book>"), ["misplaced-element", "missing-element <item/>"]);
    assert_eq!(causes("<book><title/>Words</book>"), ["stray-text", "missing-element Words"]);
    assert_eq!(causes("<book><titel/><p/></book>"), ["unknown-element", "missing-element <titel/>"]);
    assert_eq!(causes("<book><item/><title/></book>"), ["misplaced-element", "missing-element"]);
    let figure = "<book><title/><figure ulr='a'><item/></figure></book>";
    assert_eq!(causes(figure), ["unknown-attribute", "missing-attribute ulr='a'"]);
}
