//! The manual against the binary and the code.

use std::path::{Path, PathBuf};

use crate::support::{Sandbox, tei};

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn page(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap().replace("\r\n", "\n")
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = ignore::Walk::new(repository(folder)).map(|entry| entry.unwrap().into_path());
    all.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

#[test]
fn the_rule_reference_is_what_the_rules_say() {
    let reference = Sandbox::with(&[]).run(&["explain", "--markdown"]).out;
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(repository("docs/rules.md"), &reference).unwrap();
    }
    assert!(page("docs/rules.md") == reference, "run `INSTA_UPDATE=always cargo test --test cli manual`");
}

#[test]
fn every_rule_in_the_code_is_in_the_reference() {
    let (reference, declared) = (page("docs/rules.md"), regex::Regex::new(r#"Rule \{\s+id: "([^"]+)""#).unwrap());
    let mut count = 0;
    for file in files("src", "rs") {
        for rule in declared.captures_iter(&std::fs::read_to_string(&file).unwrap()) {
            assert!(reference.contains(&format!("### `{}`", &rule[1])), "{} of {file:?} is in no RULES", &rule[1]);
            count += 1;
        }
    }
    assert!(count > 40);
}

#[test]
fn the_example_of_settings_works() {
    let text = page("docs/settings.md");
    let example = text.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    let sandbox = Sandbox::with(&[("teiscope.toml", example), ("drafts/a.xml", "<"), ("legacy/b.xml", &tei("<p/>"))]);
    assert_eq!(sandbox.json(&["check"])["summary"]["documents"], 1);
}

/// Most of these need a network or the reader's files, so they are only parsed: `--help` stops each before it starts.
#[test]
fn the_commands_of_the_manual_have_no_unknown_options() {
    let (sandbox, mut count) = (Sandbox::with(&[]), 0);
    for file in files("docs", "md").into_iter().chain([repository("README.md")]) {
        let text = std::fs::read_to_string(&file).unwrap();
        let blocks = text.split("```sh").skip(1).filter_map(|rest| rest.split("```").next());
        for line in blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("teiscope ")) {
            let words = shlex::split(line).unwrap();
            let words = words.iter().map(String::as_str).take_while(|word| !["|", ">"].contains(word));
            let outcome = sandbox.run(&words.chain(["--help"]).collect::<Vec<_>>());
            assert!(outcome.code == 0 && outcome.out.contains("Usage:"), "{file:?}: {line}\n{}", outcome.err);
            count += 1;
        }
    }
    assert!(count > 50);
}

#[test]
fn links_lead_to_pages_and_headings() {
    let link = regex::Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    for file in files("docs", "md").into_iter().chain([repository("README.md")]) {
        for found in link.captures_iter(&std::fs::read_to_string(&file).unwrap()) {
            let target = if found[1].is_empty() { file.clone() } else { file.with_file_name(&found[1]) };
            assert!(target.exists(), "{file:?}: {}", &found[0]);
            let Some(anchor) = found.get(2) else { continue };
            let text = std::fs::read_to_string(target).unwrap().to_lowercase();
            let slug = |heading: &str| {
                heading
                    .trim_start_matches(['#', ' '])
                    .replace(' ', "-")
                    .replace(|it: char| !it.is_alphanumeric() && it != '-', "")
            };
            assert!(
                text.lines().any(|line| line.starts_with('#') && slug(line) == anchor.as_str()),
                "{file:?}: {}",
                &found[0]
            );
        }
    }
}
