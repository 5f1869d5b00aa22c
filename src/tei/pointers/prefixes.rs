//! Private prefixes, as `prefixDef` declares them.

use std::sync::{Arc, Mutex};

use regex::Regex;
use rustc_hash::FxHashMap;

use crate::base::memo::locked;
use crate::engines::xsd_regex;
use crate::tei::lookup::{at, header_of, is, is_any, value};
use crate::xml::{Document, Node, NodeId};

/// Schemes that are registered or in common use, and so need no declaration.
const SCHEMES: [&str; 30] = [
    "http",
    "https",
    "ftp",
    "ftps",
    "sftp",
    "file",
    "mailto",
    "tel",
    "sms",
    "fax",
    "news",
    "data",
    "urn",
    "doi",
    "hdl",
    "ark",
    "info",
    "isbn",
    "issn",
    "geo",
    "tag",
    "about",
    "javascript",
    "magnet",
    "oai",
    "arxiv",
    "cid",
    "jar",
    "did",
    "tei",
];

/// How many compiled patterns are kept.
const KEPT_PATTERNS: usize = 256;

/// Whether this is a well-known URI scheme, and so no private prefix.
pub fn is_public(scheme: &str) -> bool {
    SCHEMES.iter().any(|known| known.eq_ignore_ascii_case(scheme))
}

/// Compiled patterns, which the documents of a corpus mostly share.
#[derive(Default)]
pub struct Patterns(Mutex<FxHashMap<String, Option<Arc<Regex>>>>);

impl Patterns {
    /// The compiled form of a `@matchPattern`, unless it is invalid.
    pub fn get(&self, pattern: &str) -> Option<Arc<Regex>> {
        let mut known = locked(&self.0);
        if known.len() > KEPT_PATTERNS {
            known.clear();
        }
        let compile = || xsd_regex::xpath(&format!("^(?:{pattern})$"), "").ok().map(Arc::new);
        known.entry(pattern.into()).or_insert_with(compile).clone()
    }
}

/// What a prefixed pointer stands for, or why it stands for nothing.
pub enum Expansion {
    Expanded(String),
    /// With the patterns that were tried.
    Mismatch(Vec<String>),
    /// Declared with a pattern that is not a regular expression.
    BadPattern(String),
    Undeclared,
}

/// The `prefixDef` elements of one header, by prefix.
type Definitions<'d> = FxHashMap<&'d str, Vec<Node<'d>>>;

/// The prefixes that a document and its corpus declare.
pub struct Prefixes<'d> {
    patterns: &'d Patterns,
    /// By the `TEI` or `teiCorpus` element whose header holds them.
    own: FxHashMap<NodeId, Definitions<'d>>,
    /// Those of the including corpus, from the innermost out.
    inherited: Vec<Definitions<'d>>,
}

impl<'d> Prefixes<'d> {
    pub fn new(patterns: &'d Patterns, document: &'d Document, corpus: Option<&'d Document>) -> Self {
        let mut own = FxHashMap::default();
        let mut owners = vec![document.root_element()];
        while let Some(owner) = owners.pop() {
            owners
                .extend(owner.children().filter(|child| !child.is_stand_in() && is_any(*child, &["TEI", "teiCorpus"])));
            own.insert(owner.id(), definitions(owner));
        }
        own.retain(|_, definitions: &mut Definitions<'_>| !definitions.is_empty());
        let inherited = corpus.into_iter().flat_map(|corpus| corpus.containers_of(document)).map(definitions).collect();
        Self { patterns, own, inherited }
    }

    /// The innermost element whose header declares prefixes for this one. Pointers that share it expand alike.
    pub fn scope(&self, element: Node<'d>) -> Option<Node<'d>> {
        let mut owners = std::iter::once(element).chain(element.ancestors());
        if self.own.is_empty() { None } else { owners.find(|owner| self.own.contains_key(&owner.id())) }
    }

    /// The definitions of each header that speaks for this scope, from the innermost out.
    pub fn in_force(&self, scope: Option<Node<'d>>) -> impl Iterator<Item = &Definitions<'d>> {
        let owners = std::iter::successors(scope, |owner| owner.parent());
        owners.filter_map(|owner| self.own.get(&owner.id())).chain(&self.inherited)
    }

    /// The names of the prefixes that are in force in this scope.
    pub fn declared(&self, scope: Option<Node<'d>>) -> impl Iterator<Item = &'d str> {
        self.in_force(scope).flat_map(|definitions| definitions.keys().copied())
    }

    /// Replaces one prefix. The first definition that matches is the one that counts.
    pub fn expand(&self, scope: Option<Node<'d>>, prefix: &str, rest: &str) -> Expansion {
        let mut tried = Vec::new();
        for definition in self.in_force(scope).filter_map(|definitions| definitions.get(prefix)).flatten() {
            let pattern = definition.value("matchPattern").unwrap_or("(.*)");
            let Some(regex) = self.patterns.get(pattern) else { return Expansion::BadPattern(pattern.into()) };
            if let Some(groups) = regex.captures(rest) {
                return Expansion::Expanded(replace(value(*definition, "replacementPattern").unwrap_or(""), &groups));
            }
            tried.push(pattern.into());
        }
        if tried.is_empty() { Expansion::Undeclared } else { Expansion::Mismatch(tried) }
    }
}

fn definitions(owner: Node<'_>) -> Definitions<'_> {
    let descriptions = header_of(owner).into_iter().flat_map(|header| at(header, "encodingDesc/listPrefixDef"));
    let mut definitions = Definitions::default();
    for definition in descriptions.flat_map(Node::descendant_elements).filter(|node| is(*node, "prefixDef")) {
        definitions.entry(value(definition, "ident").unwrap_or("")).or_default().push(definition);
    }
    definitions
}

/// In TEI a group is `$` and one digit, and `$$` is a dollar sign.
fn replace(template: &str, groups: &regex::Captures<'_>) -> String {
    let mut result = String::new();
    let mut characters = template.chars().peekable();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '$' && (next.is_ascii_digit() || *next == '$'));
        match escaped.and_then(|next| next.to_digit(10)) {
            Some(group) => result.push_str(groups.get(group as usize).map_or("", |group| group.as_str())),
            None => result.push(character),
        }
    }
    result
}
