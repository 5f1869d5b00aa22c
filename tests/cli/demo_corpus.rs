//! The demo corpus tells the story that its README promises.

use serde_json::{Value, json};

use crate::support::Sandbox;

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/demo-corpus");

fn column(rows: &Value, key: &str) -> Vec<String> {
    let text = |row: &Value| row[key].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    rows.as_array().unwrap().iter().map(text).collect()
}

#[test]
fn most_documents_conform_and_one_tool_version_made_most_of_the_rest() {
    let sandbox = Sandbox::with(&[]);
    let summary = &sandbox.json(&["check", DEMO])["summary"];
    assert_eq!(
        ["conformant", "nonconformant", "malformed", "partial", "skipped"].map(|it| &summary[it]),
        [30, 9, 1, 1, 1]
    );
    let text = sandbox.run(&["check", DEMO]).out;
    assert!(text.contains("7 of the 10 failing documents were made with Quillscan 2.1-beta."), "{text}");
    assert!(text.contains("The letter is received on 1803-04-28, before it is sent."), "{text}");
}

#[test]
fn each_question_of_the_readme_has_an_answer() {
    let sandbox = Sandbox::with(&[]);
    let found = |query| column(&sandbox.json(&["search", query, DEMO])["documents"], "path");
    let early = ["1795-11-16.xml", "1797-04-12.xml", "1797-10-19.xml", "1798-06-11.xml"];
    assert_eq!(found("el:persName -el:placeName created:..1799"), early);
    assert_eq!(found("header:parchment"), ["ms-10.xml", "ms-2.xml"]);
    assert_eq!(found("material:parchment dated:1400 work:homily"), ["ms-2.xml"]);
    assert_eq!(found("-has:licence").len(), 7);
    assert_eq!(found("fits:openedition-books keyword:tides"), ["2025-1-nagasaki.xml"]);
    assert_eq!(found("θαλασση OR 海苔"), ["halimnos-1.xml", "shiomi-diary.xml", "shiomi-poems.xml"]);

    let mut values = sandbox.json(&["stats", "values", "hi/@rend", DEMO])["rows"].take();
    values.as_array_mut().unwrap().retain(|row| row["resembles"] == json!("italic"));
    assert_eq!(column(&values, "value"), ["italics", "itlaic"]);
}
