//! Writes the table of TEI's vocabulary, as the union of the `tei_all.rng` releases that it is given:
//!
//!     cargo run --example vocabulary -- tei_all_*.rng > vocabulary.new && mv vocabulary.new assets/vocabulary.txt

mod facts;
mod release;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, ensure};

use facts::Element;
use release::Release;

const LEGEND: &str = "\
# Facts on the elements of TEI P5, written by examples/vocabulary. Do not edit.
#
# Fields, parted by tabs: element, module, attributes, children (#text stands for text).
# A field that starts with ^name is that of an earlier element, less each -item, with the other items added.
# An attribute is its name, then ! if it is required and * if it holds a list, then any of
# =a|b (its only values), ~date and ~language.
";

fn main() -> anyhow::Result<()> {
    let mut versions = Vec::new();
    let mut elements: BTreeMap<String, Element> = BTreeMap::new();
    for path in std::env::args().skip(1) {
        let release = Release::read(&std::fs::read_to_string(&path).context(path.clone())?).context(path)?;
        versions.push(release.version);
        for (name, element) in release.elements {
            elements.entry(name).and_modify(|known| known.widen(&element)).or_insert(element);
        }
    }
    ensure!(!versions.is_empty(), "name one tei_all.rng or more");
    versions.sort_by_key(|version| version.split('.').map(|part| part.parse().unwrap_or(0)).collect::<Vec<u32>>());

    println!("{LEGEND}\n{}", versions.join(" "));
    let (mut attributes, mut children) = (Column::default(), Column::default());
    for (name, element) in &elements {
        let written = element.attributes.iter().map(|(name, attribute)| format!("{name}{attribute}")).collect();
        let fields = [attributes.add(name, written), children.add(name, element.children.clone())];
        println!("{name}\t{}\t{}", element.module, fields.join("\t"));
    }
    Ok(())
}

/// The sets written so far in one field.
#[derive(Default)]
struct Column<'a>(Vec<(&'a str, BTreeSet<String>)>);

impl<'a> Column<'a> {
    /// The shortest way to write a set: in full, or as its difference from an earlier one.
    fn add(&mut self, element: &'a str, items: BTreeSet<String>) -> String {
        let closest = self.0.iter().min_by_key(|(_, earlier)| earlier.symmetric_difference(&items).count());
        let mut words: Vec<String> = items.iter().cloned().collect();
        if let Some((name, earlier)) = closest {
            let mut difference = vec![format!("^{name}")];
            difference.extend(earlier.difference(&items).map(|item| format!("-{item}")));
            difference.extend(items.difference(earlier).cloned());
            if difference.len() < words.len() {
                words = difference;
            }
        }
        self.0.push((element, items));
        words.join(" ")
    }
}
