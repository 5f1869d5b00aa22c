//! Schemas that are in real use.

use std::path::Path;

use super::*;

#[test]
#[ignore = "needs ../shared"]
fn every_expression_compiles() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let mut assertions = 0;
    for entry in ignore::WalkBuilder::new(shared).standard_filters(false).build().flatten() {
        let extension = entry.path().extension().and_then(|extension| extension.to_str());
        let text = extension
            .filter(|it| matches!(*it, "rng" | "sch"))
            .and_then(|_| std::fs::read_to_string(entry.path()).ok());
        let Some(text) = text.filter(|text| text.contains(NAMESPACE)) else { continue };
        let file = resource("file:///schema", &text);
        let schema = match extension {
            Some("sch") => Schema::standalone(&file, None, &NO_FILES).unwrap(),
            _ => Schema::embedded(&[file], None, &NO_FILES).unwrap().unwrap(),
        };
        let broken = schema.rules.iter().filter_map(|rule| Some(&rule.broken.as_ref()?.1));
        let errors: Vec<_> = broken.chain(schema.declarations.errors()).collect();
        assert!(errors.is_empty(), "{}: {errors:?}", entry.path().display());
        assertions += schema.rules.iter().map(|rule| rule.assertions.len()).sum::<usize>();
    }
    assert!(assertions > 500);
}
