//! Merging a customisation with its sources.

use std::rc::Rc;

use super::declarations::{declarations, schema_spec, schema_specs};
use super::open_files::OpenFiles;
use super::slip::{Advice, NO_EFFECT, Slip, Slips, UNKNOWN_NAME, refuse, suggestion};
use super::spec::{Kind, Spec, Specs};
use super::syntax::{Mode, admits, child, descendants, ident, is_prose, mode, tei_name, token, tokens};
use super::{DEFAULT_SOURCE, p5_url};
use crate::base::phrase::{nearest, quoted};
use crate::tei::NAMESPACE;
use crate::xml::{Document, Node, chars};

const LONGEST_CHAIN: usize = 20;

/// All the specifications of a schema, or of a source.
#[derive(Default)]
pub struct Merged<'d> {
    pub specs: Specs<'d>,
    /// The `constraintSpec`s that belong to no specification.
    pub constraints: Vec<Node<'d>>,
    /// The `constraintDecl`s.
    pub preambles: Vec<Node<'d>>,
    /// The `moduleRef`s that name a RELAX NG file.
    pub externals: Vec<Node<'d>>,
    pub sources: Vec<Rc<Self>>,
    /// The release of P5 that it comes from.
    pub release: Option<String>,
    modules: Vec<&'d str>,
}

impl<'d> Merged<'d> {
    /// Every specification in a file that needs no other: P5 itself, or an ODD that has been compiled.
    pub fn library(document: &'d Document) -> Self {
        let mut library = Self { release: release(document), ..Self::default() };
        let namespace = schema_specs(document).next().and_then(|spec| spec.value("ns"));
        let mut after = document.root().id();
        for node in document.root().descendant_elements() {
            if node.id() < after {
                continue;
            }
            match (Spec::new(node), tei_name(node)) {
                (Some(spec), _) if mode(node) != Mode::Delete => {
                    let spec = Spec { namespace: spec.namespace.or(namespace), ..spec };
                    library.specs.put(Spec { key: library.key_for(&spec, NAMESPACE), ..spec });
                }
                (_, "moduleSpec") => library.modules.push(ident(node)),
                (_, "constraintSpec") => library.constraints.push(node),
                (_, "constraintDecl") => library.preambles.push(node),
                _ if is_prose(node) => {}
                _ => continue,
            }
            after = node.end();
        }
        library
    }

    /// The specification in a source, whether or not the schema has taken it.
    pub fn in_sources(&self, key: &str) -> Option<&Spec<'d>> {
        self.sources.iter().find_map(|source| source.specs.get(key).or_else(|| source.in_sources(key)))
    }

    /// Whether the name is, or ever was, that of a specification.
    pub fn knows(&self, key: &str) -> bool {
        self.specs.has_had(key) || self.sources.iter().any(|source| source.knows(key))
    }

    /// Advice for an unknown name, if a known one is near.
    pub fn suggestion(&self, key: &str) -> Option<Advice> {
        let all = self.specs.iter().chain(self.sources.iter().flat_map(|source| source.specs.iter()));
        suggestion(key, all.map(|spec| spec.ident))
    }

    /// The key of a specification. It is its ident, unless an element of another namespace has that already.
    fn key_for(&self, spec: &Spec<'_>, usual: &str) -> String {
        let namespace = spec.namespace.unwrap_or(usual);
        let apart = match token(spec.origin, "prefix") {
            Some(prefix) => format!("{prefix}{}", spec.ident),
            None => format!("{}_{}", spec.ident, namespace.replace(|it: char| !it.is_ascii_alphanumeric(), "")),
        };
        let is_other = |known: &Spec<'_>| known.namespace.unwrap_or(usual) != namespace;
        let clashes = mode(spec.origin) == Mode::Add && self.specs.get(spec.ident).is_some_and(is_other);
        if spec.kind == Kind::Element && (clashes || self.specs.has_had(&apart)) { apart } else { spec.ident.into() }
    }
}

/// The release that P5's specifications state, as in `<edition>P5 Version 4.9.0. Last updated…`.
pub fn release(document: &Document) -> Option<String> {
    let edition = descendants(child(document.root_element(), "teiHeader")?, "edition").next()?.text();
    let version = edition.split_whitespace().skip_while(|word| *word != "Version").nth(1)?.trim_end_matches('.');
    (edition.contains("Last updated") && version.contains('.') && version.len() <= 16).then(|| version.into())
}

/// Merges a `schemaSpec` with its sources, which may be customisations themselves.
pub struct Merger<'d, 'l> {
    open_files: &'d OpenFiles<'l>,
    slips: &'d Slips<'d>,
    /// The `schemaSpec`s that are being merged, each a source of the one before.
    chain: Vec<Node<'d>>,
    /// By the root of the file, or by the `schemaSpec`.
    sources: Vec<(Node<'d>, Rc<Merged<'d>>)>,
}

impl<'d, 'l> Merger<'d, 'l> {
    pub fn new(open_files: &'d OpenFiles<'l>, slips: &'d Slips<'d>) -> Self {
        Self { open_files, slips, chain: Vec::new(), sources: Vec::new() }
    }

    pub fn merge(&mut self, schema: Node<'d>) -> Result<Merged<'d>, Slip> {
        let all = declarations(self.open_files, schema)?;
        if self.chain.is_empty() {
            all.iter().chain([&schema]).for_each(|node| self.slips.adopt(*node));
        }
        self.chain.push(schema);
        let mut merged = Merged::default();
        let header = child(schema.document().root_element(), "teiHeader");
        merged.preambles.extend(header.into_iter().flat_map(|header| descendants(header, "constraintDecl")));
        // A module may be one that the ODD itself declares, so those come first.
        let declared = all.iter().filter(|node| tei_name(**node) == "moduleSpec");
        merged.modules.extend(declared.map(|module| ident(*module)));
        for &node in &all {
            match tei_name(node) {
                "moduleRef" if token(node, "url").is_some() => merged.externals.push(node),
                "moduleRef" => self.take_module(node, schema, &mut merged)?,
                "elementRef" | "classRef" | "macroRef" | "dataRef" => self.take_one(node, schema, &mut merged)?,
                "specGrpRef" => {
                    let target = token(node, "target").unwrap_or_default();
                    let message = format!("there is no group {}, so nothing of it applies", quoted(target));
                    self.slips.add(&UNKNOWN_NAME, node, target, || (message, None));
                }
                "constraintSpec" => merged.constraints.push(node),
                "constraintDecl" => merged.preambles.push(node),
                _ => {}
            }
        }
        // A change may be written before the addition that it changes.
        let mut waiting = Vec::new();
        for spec in all.iter().filter_map(|node| Spec::new(*node)) {
            if mode(spec.origin) == Mode::Add || merged.specs.has_had(spec.ident) {
                self.apply(spec, schema, &mut merged)?;
            } else {
                waiting.push(spec);
            }
        }
        waiting.into_iter().try_for_each(|spec| self.apply(spec, schema, &mut merged))?;
        self.chain.pop();
        Ok(merged)
    }

    /// The source of a reference, which from then on is one of the schema's.
    fn source(&mut self, reference: Node<'d>, schema: Node<'d>, into: &mut Merged<'d>) -> Result<Rc<Merged<'d>>, Slip> {
        let namer = if token(reference, "source").is_some() { reference } else { schema };
        let named = token(namer, "source").unwrap_or(DEFAULT_SOURCE);
        let (file, name) = named.split_once('#').map_or((named, None), |(file, name)| (file, Some(name)));
        let href = match file.strip_prefix("tei:") {
            Some(version) if file != DEFAULT_SOURCE => p5_url(Some(version)),
            _ => file.into(),
        };
        let document = self.open_files.open(namer, &href)?;
        let base = if name.is_some() { Some(schema_spec(document, name)?) } else { schema_specs(document).next() };
        let base = base.filter(|base| is_customisation(*base));
        let key = base.unwrap_or(document.root());
        let source = match self.sources.iter().find(|(known, _)| *known == key) {
            Some((_, source)) => source.clone(),
            None => {
                let source = Rc::new(match base {
                    Some(base) => self.merge_source(base, namer)?,
                    None => Merged::library(document),
                });
                self.sources.push((key, source.clone()));
                source
            }
        };
        if source.specs.iter().next().is_none() {
            return refuse(namer, format!("the source {} holds no specifications", quoted(named)));
        }
        if !into.sources.iter().any(|known| Rc::ptr_eq(known, &source)) {
            into.preambles.extend(&source.preambles);
            into.release = into.release.take().or_else(|| source.release.clone());
            into.sources.push(source.clone());
        }
        Ok(source)
    }

    fn merge_source(&mut self, base: Node<'d>, namer: Node<'d>) -> Result<Merged<'d>, Slip> {
        if let Some(first) = self.chain.iter().position(|open| *open == base) {
            let names: Vec<&str> = self.chain[first..].iter().chain([&base]).map(|spec| ident(*spec)).collect();
            return refuse(namer, format!("the sources form a cycle: {}", names.join(" → ")));
        }
        if self.chain.len() > LONGEST_CHAIN {
            return refuse(namer, format!("the chain of sources is more than {LONGEST_CHAIN} long"));
        }
        self.merge(base)
    }

    fn take_module(&mut self, reference: Node<'d>, schema: Node<'d>, into: &mut Merged<'d>) -> Result<(), Slip> {
        let Some(module) = token(reference, "key") else { return refuse(reference, "<moduleRef> lacks @key or @url") };
        let source = self.source(reference, schema, into)?;
        let members = || source.specs.iter().filter(|spec| spec.module == module);
        if members().next().is_none() && !source.modules.contains(&module) && !into.modules.contains(&module) {
            self.slips.add(&UNKNOWN_NAME, reference, module, || {
                let modules = source.specs.iter().map(|spec| &*spec.module);
                (format!("the source has no module {}", quoted(module)), suggestion(module, modules))
            });
            return Ok(());
        }
        into.modules.push(module);
        for spec in members().filter(|spec| spec.kind != Kind::Element || admits(reference, spec.ident)) {
            if !into.specs.has_had(&spec.key) {
                into.specs.put(Spec { origin: reference, ..spec.clone() });
            }
        }
        for name in tokens(reference, "include").chain(tokens(reference, "except")) {
            let found = source.specs.get(name);
            if found.is_some_and(|spec| spec.module == module) {
                continue;
            }
            self.slips.add(&UNKNOWN_NAME, reference, name, || {
                let elements = || source.specs.of_kind(Kind::Element);
                let help = match found {
                    Some(spec) => Some(format!("It is in the module {}. List it there.", spec.module).into()),
                    None => nearest(name, elements().map(|spec| spec.ident)).and_then(|meant| {
                        let spec = source.specs.get(meant)?;
                        let help = format!("Did you mean <{meant}>, in the module {}?", spec.module);
                        Some(Advice { help, meant: (spec.module == module).then(|| meant.into()) })
                    }),
                };
                let elsewhere = found.map(|spec| format!(", but in {}", spec.module)).unwrap_or_default();
                (format!("<{name}> is not in the module {module}{elsewhere}"), help)
            });
        }
        Ok(())
    }

    fn take_one(&mut self, reference: Node<'d>, schema: Node<'d>, into: &mut Merged<'d>) -> Result<(), Slip> {
        let key = token(reference, "key").unwrap_or_default();
        let source = self.source(reference, schema, into)?;
        let Some(spec) = source.specs.get(key) else {
            let wording = || (format!("the source does not have {}", quoted(key)), source.suggestion(key));
            self.slips.add(&UNKNOWN_NAME, reference, key, wording);
            return Ok(());
        };
        let mut spec = Spec { origin: reference, ..spec.clone() };
        spec.filters.push(reference);
        into.specs.put(spec);
        Ok(())
    }

    fn apply(&self, spec: Spec<'d>, schema: Node<'d>, into: &mut Merged<'d>) -> Result<(), Slip> {
        let (node, title) = (spec.origin, spec.title());
        if !chars::is_name(spec.ident) {
            return refuse(node, format!("the ident {} is not a name", quoted(spec.ident)));
        }
        let key = into.key_for(&spec, schema.value("ns").unwrap_or(NAMESPACE));
        let namespace = spec.namespace.or(schema.value("ns"));
        let is_known = into.knows(&key);
        match (mode(node), into.specs.get_mut(&key)) {
            (Mode::Add, None) => {
                // This is the module by which a later ODD of a chain asks for what names none.
                let derived = || format!("derived-module-{}", ident(schema));
                let module = if spec.module.is_empty() { derived() } else { spec.module.clone() };
                into.specs.put(Spec { key, module, namespace, ..spec });
            }
            (mode @ (Mode::Add | Mode::Replace), Some(known)) => {
                if mode == Mode::Add {
                    let help = "It is replaced. Say mode=\"replace\", or mode=\"change\" to keep the rest of it.";
                    let wording = || (format!("{title} is added, but is in the schema already"), Some(help.into()));
                    self.slips.add(&NO_EFFECT, node, spec.ident, wording);
                }
                *known = Spec { key, module: known.module.clone(), namespace: namespace.or(known.namespace), ..spec };
            }
            (Mode::Change, Some(known)) => {
                known.layers.push(node);
                known.namespace = spec.namespace.or(known.namespace);
            }
            (Mode::Delete, Some(_)) => into.specs.remove(&key),
            (Mode::Delete, None) if is_known => {}
            (mode, None) => self.slips.add(&NO_EFFECT, node, spec.ident, || {
                let done = if mode == Mode::Delete { "deleted" } else { "changed" };
                let help = match into.in_sources(&key) {
                    _ if into.specs.has_had(&key) => Some("The ODD deletes it.".into()),
                    Some(spec) => Some(format!("It is in the module {}. Bring it in from there.", spec.module).into()),
                    None => into.suggestion(&key),
                };
                (format!("{title} is {done}, but is not in the schema"), help)
            }),
        }
        Ok(())
    }
}

/// Whether a `schemaSpec` still has to be merged with something.
fn is_customisation(schema: Node<'_>) -> bool {
    schema.child_elements().any(|node| match tei_name(node) {
        "moduleRef" => token(node, "key").is_some(),
        name => matches!(name, "elementRef" | "classRef" | "macroRef" | "dataRef" | "specGrpRef" | "specGrp"),
    })
}
