//! Writes a profile from what a corpus does today.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::read::{FORMAT, MOST_RULES, slug};
use super::vocabulary::VOCABULARY;
use crate::base::phrase::{counted, nearest, printable, quoted};
use crate::tei::{Field, Header, NAMESPACE, Presence};
use crate::xml::{Document, Name, XML_NAMESPACE, chars};

/// An attribute with more values than this gets no list.
const MOST_VALUES: usize = 25;
const LONGEST_VALUE: usize = 60;
const FEW_USES: u64 = 10;

/// Attributes that classify, so that even a value seen once is one of a list.
const CLASSIFYING: [&str; 10] =
    ["type", "subtype", "rend", "place", "role", "unit", "level", "status", "reason", "lang"];

/// Attributes that name or quote, however few values they have so far.
const OPEN: [&str; 12] =
    ["id", "n", "key", "ref", "target", "url", "facs", "lemma", "sortKey", "base", "who", "corresp"];

#[derive(Clone, Copy, Default)]
struct Frequency {
    uses: u64,
    documents: u64,
}

/// The values of one attribute of one element; `None` once they prove to be no short list.
type Values = Option<BTreeMap<String, Frequency>>;

/// What the documents seen so far do. Those of several workers can be merged.
#[derive(Default)]
pub struct Inference {
    documents: u64,
    elements: FxHashMap<Name, Frequency>,
    values: FxHashMap<(Name, Name), Values>,
    /// For each foreign namespace, the alphabetically first of the prefixes that it is written with.
    prefixes: BTreeMap<&'static str, String>,
    headers: u64,
    fields: BTreeMap<Field, u64>,
}

impl Inference {
    pub fn of(document: &Document) -> Self {
        let mut seen = Self { documents: 1, ..Self::default() };
        for element in document.root().written_elements() {
            let name = element.name();
            seen.elements.entry(name).or_insert(Frequency { uses: 0, documents: 1 }).uses += 1;
            if name.namespace() != NAMESPACE {
                seen.prefixes.entry(name.namespace()).or_insert_with(|| element.prefix().into());
                continue;
            }
            for attribute in element.attributes().filter(|attribute| may_have_list(attribute.name())) {
                let values = seen.values.entry((name, attribute.name())).or_insert_with(|| Some(BTreeMap::new()));
                let value = chars::collapse(attribute.value());
                if VOCABULARY.is_list(name, attribute.name()) && !value.is_empty() {
                    chars::tokens(&value).for_each(|item| note(values, item));
                } else {
                    note(values, &value);
                }
            }
        }
        if super::is_whole(document) {
            let header = Header::of(document);
            seen.headers = 1;
            seen.fields = Field::ALL
                .into_iter()
                .filter(|field| header.own_presence(*field) == Presence::Filled)
                .zip(std::iter::repeat(1))
                .collect();
        }
        seen
    }

    pub fn merge(&mut self, other: Self) {
        self.documents += other.documents;
        self.headers += other.headers;
        other.fields.into_iter().for_each(|(field, count)| *self.fields.entry(field).or_default() += count);
        other.elements.into_iter().for_each(|(name, more)| self.elements.entry(name).or_default().add(more));
        for (namespace, prefix) in other.prefixes {
            let known = self.prefixes.entry(namespace).or_insert_with(|| prefix.clone());
            *known = prefix.min(known.clone());
        }
        for (key, more) in other.values {
            let known = self.values.entry(key).or_insert_with(|| Some(BTreeMap::new()));
            *known = known.take().zip(more).and_then(|(mut known, more)| {
                more.into_iter().for_each(|(value, more)| known.entry(value).or_default().add(more));
                (known.len() <= MOST_VALUES).then_some(known)
            });
        }
    }

    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// The text of the profile. Every document that was seen passes it.
    pub fn profile(&self, name: &str) -> String {
        let prefixes = self.distinct_prefixes();
        let lists = self.lists();
        let mut lines = vec![
            format!(
                "# What {} did when this was written. To make a rare case an error,",
                counted(self.documents, "document")
            ),
            "# delete its line; the lines marked \"review\" are the ones to look at.".into(),
            format!("format = {FORMAT}"),
            format!("name = {}", string(&slug(name))),
            format!("description = \"Inferred from {}\"", counted(self.documents, "document")),
        ];
        let elements =
            self.elements.keys().filter(|name| name.namespace() == NAMESPACE && VOCABULARY.element(**name).is_none());
        let attributes =
            lists.values().map(|(attribute, _)| *attribute).filter(|name| !VOCABULARY.has_attribute(*name));
        let custom: BTreeSet<String> =
            elements.map(|name| name.local().into()).chain(attributes.map(attribute_path)).collect();
        if !custom.is_empty() {
            lines.push(format!("custom-names = [{}] # review: TEI does not have these", strings(custom)));
        }
        if !prefixes.is_empty() {
            lines.push("\n[namespaces]".into());
            lines.extend(
                prefixes.iter().map(|(namespace, prefix)| format!("{} = {}", string(prefix), string(namespace))),
            );
        }
        self.write_fields(&mut lines);
        self.write_elements(&prefixes, &mut lines);
        for (path, (_, values)) in lists.iter().take(MOST_RULES - 2) {
            lines.push(format!("\n[[rule]]\nid = {}\nlimit = {}\nvalues = [", string(&slug(path)), string(path)));
            for (value, frequency) in *values {
                let commoner = values.iter().filter(|(_, other)| other.uses >= frequency.uses * 5);
                // Values such as level1 and level2 differ on purpose.
                let letters = |text: &str| text.replace(|sign: char| sign.is_ascii_digit(), "");
                let meant = nearest(value, commoner.map(|(other, _)| other.as_str()))
                    .filter(|meant| letters(meant) != letters(value));
                let total = values.values().map(|other| other.documents).max().unwrap_or(0);
                lines.push(item(value, *frequency, total, meant));
            }
            lines.push("]".into());
        }
        lines.join("\n") + "\n"
    }

    fn write_fields(&self, lines: &mut Vec<String>) {
        let common = self.fields.iter().filter(|(_, count)| **count * 2 > self.headers);
        let (all, most): (Vec<_>, Vec<_>) = common.partition(|(_, count)| **count == self.headers);
        if !all.is_empty() {
            lines.push(format!(
                "\n[[rule]]\nid = \"fields\"\nfields = [{}]",
                strings(all.iter().map(|(field, _)| field.name()))
            ));
        }
        for (field, count) in most {
            let lacking = counted(self.headers - count, "header");
            lines.push(format!("# review: \"{}\" is not required, since it is missing from {lacking}", field.name()));
        }
    }

    fn write_elements(&self, prefixes: &BTreeMap<&str, String>, lines: &mut Vec<String>) {
        let mut modules: BTreeMap<&str, BTreeMap<String, Frequency>> = BTreeMap::new();
        for (name, frequency) in &self.elements {
            let module = VOCABULARY.element(*name).map_or("outside TEI", |element| element.module);
            let prefix = prefixes.get(name.namespace()).map(|prefix| format!("{prefix}:")).unwrap_or_default();
            modules.entry(module).or_default().insert(prefix + name.local(), *frequency);
        }
        lines.push("\n[[rule]]\nid = \"elements\"\nelements = [".into());
        for (module, elements) in modules {
            lines.push(format!("  # {module}"));
            lines.extend(elements.iter().map(|(name, frequency)| item(name, *frequency, self.documents, None)));
        }
        lines.push("]".into());
    }

    /// By path, each attribute whose values are a list and not merely few so far.
    fn lists(&self) -> BTreeMap<String, (Name, &BTreeMap<String, Frequency>)> {
        let lists = self.values.iter().filter_map(|((element, attribute), values)| {
            let values = values.as_ref()?;
            let is_word = |value: &String| {
                !value.starts_with(|sign: char| sign.is_ascii_digit() || sign == '-')
                    && !value.contains(['#', '/', ':', ' '])
            };
            let recur = values.values().map(|frequency| frequency.uses).sum::<u64>() >= 3 * values.len() as u64;
            let is_list = CLASSIFYING.contains(&attribute.local()) || recur && values.keys().all(is_word);
            is_list.then(|| (format!("{}/{}", element.local(), attribute_path(*attribute)), (*attribute, values)))
        });
        lists.collect()
    }

    fn distinct_prefixes(&self) -> BTreeMap<&'static str, String> {
        let mut taken = BTreeSet::from(["tei".to_string(), "xml".into(), String::new()]);
        let prefixes = self.prefixes.iter().zip(1..).map(|((namespace, written), number)| {
            let mut candidates =
                std::iter::once(written.clone()).chain((number..).map(|number: u64| format!("ns{number}")));
            (*namespace, candidates.find(|prefix| taken.insert(prefix.clone())).unwrap_or_default())
        });
        prefixes.collect()
    }
}

impl Frequency {
    fn add(&mut self, other: Self) {
        self.uses += other.uses;
        self.documents += other.documents;
    }
}

fn may_have_list(attribute: Name) -> bool {
    matches!(attribute.namespace(), "" | XML_NAMESPACE) && !OPEN.contains(&attribute.local())
}

fn note(values: &mut Values, value: &str) {
    let Some(known) = values else { return };
    if let Some(frequency) = known.get_mut(value) {
        frequency.uses += 1;
    } else if known.len() < MOST_VALUES && value.len() <= LONGEST_VALUE {
        known.insert(value.into(), Frequency { uses: 1, documents: 1 });
    } else {
        *values = None;
    }
}

fn attribute_path(name: Name) -> String {
    format!("@{}", name.with_xml_prefix())
}

/// One line of a list. An item is rare if it has few uses, in a small share of the `total` of documents.
fn item(text: &str, Frequency { uses, documents }: Frequency, total: u64, meant: Option<&str>) -> String {
    let is_rare = (documents * 20 <= total || documents == 1 && total >= 5) && uses <= FEW_USES.max(total / 20);
    let resemblance = meant.map(|meant| format!(", and resembles {}", printable(&quoted(meant)))).unwrap_or_default();
    let review = (is_rare || meant.is_some()).then(|| {
        format!(" # review: rare, with {} in {}{resemblance}", counted(uses, "use"), counted(documents, "document"))
    });
    format!("  {},{}", string(text), review.unwrap_or_default())
}

/// A TOML string that is also safe to print on a terminal.
fn string(text: &str) -> String {
    let escaped = text.chars().map(|sign| match sign {
        '"' | '\\' => format!("\\{sign}"),
        _ if crate::base::phrase::visible(sign) != sign => format!("\\u{:04X}", u32::from(sign)),
        _ => sign.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn strings(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().map(|item| string(item.as_ref())).collect::<Vec<_>>().join(", ")
}
