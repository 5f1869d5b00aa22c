//! From merged specifications to one RELAX NG grammar with embedded Schematron.
//!
//! Patterns have the names that ODDs use for them in embedded RELAX NG: `p`, `model.pLike`, `att.typed.attributes`.

mod attributes;
mod constraints;
mod content;
mod modules;

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

pub use attributes::SAMPLES;
pub use constraints::Constraint;
pub use modules::load as load_module;

use super::classes::Classes;
use super::merge::Merged;
use super::open_files::OpenFiles;
use super::prose::Languages;
use super::slip::{Slip, Slips, UNKNOWN_NAME, refuse};
use super::spec::{Kind, Spec};
use super::syntax::{tei_name, token, tokens};
use super::tag::{PREFIXES, Tag, documentation, joined, reference, rng};
use crate::base::phrase::quoted;
use crate::tei::NAMESPACE;
use crate::xml::{Name, Node};

const XSD_DATATYPES: &str = "http://www.w3.org/2001/XMLSchema-datatypes";

/// Translates merged specifications into RELAX NG.
pub struct Lowerer<'d, 'l> {
    open_files: &'d OpenFiles<'l>,
    /// The `schemaSpec`, or the root of a source that is taken whole.
    pub schema: Node<'d>,
    pub merged: &'d Merged<'d>,
    pub classes: Classes<'d>,
    slips: &'d Slips<'d>,
    languages: Languages<'d>,
    /// The patterns that RELAX NG modules define.
    external: FxHashSet<String>,
    /// The name classes of `anyElement`, each with what tells it from the others.
    wildcards: RefCell<Vec<(String, Tag)>>,
    /// How many elements have been made by repeating others.
    copies: Cell<usize>,
}

impl<'d, 'l> Lowerer<'d, 'l> {
    pub fn new(
        open_files: &'d OpenFiles<'l>,
        schema: Node<'d>,
        merged: &'d Merged<'d>,
        slips: &'d Slips<'d>,
        language: Option<&'d str>,
    ) -> Result<Self, Slip> {
        let (classes, languages) = (Classes::new(merged, slips)?, Languages::new(schema, language));
        let (external, wildcards, copies) = Default::default();
        Ok(Self { open_files, schema, merged, classes, slips, languages, external, wildcards, copies })
    }

    /// The whole grammar, and the constraint that each Schematron pattern in it comes from.
    pub fn grammar(&mut self) -> Result<(Tag, Vec<Constraint>), Slip> {
        let modules = self.modules()?;
        let mut grammar = rng("grammar").made_from(self.schema).with("ns", self.usual_namespace());
        let release = self.merged.release.as_ref().map(|release| format!(" TEI Edition: P5 Version {release}."));
        grammar =
            grammar.with_comment(format!("Made by teiscope from an ODD; change that.{}", release.unwrap_or_default()));
        grammar = grammar.with("datatypeLibrary", XSD_DATATYPES).with_children([self.start()?]);
        for spec in self.merged.specs.iter() {
            grammar = grammar.with_children(self.definitions(spec)?);
        }
        let rules = self.rules();
        for (prefix, namespace) in
            rules.prefixes.iter().map(|(prefix, namespace)| (&**prefix, *namespace)).chain(PREFIXES)
        {
            grammar = grammar.with(&format!("xmlns:{prefix}"), namespace);
        }
        Ok((
            grammar.with_children(self.wildcard_definitions()).with_children(modules).with_children(rules.tags),
            rules.constraints,
        ))
    }

    fn usual_namespace(&self) -> &'d str {
        self.schema.value("ns").unwrap_or(NAMESPACE)
    }

    /// The name that an element has in documents.
    pub fn element_name(&self, spec: &Spec<'d>) -> Name {
        let name = self.languages.other_name(&spec.layers).unwrap_or(spec.ident);
        let (prefix, local) = name.split_once(':').map_or((None, name), |(prefix, local)| (Some(prefix), local));
        let by_prefix = || spec.node().namespace_of(prefix?);
        Name::new(spec.namespace.or_else(by_prefix).unwrap_or(self.usual_namespace()), local)
    }

    fn pattern_name(&self, spec: &Spec<'d>) -> String {
        let own = spec.layers.iter().rev().find_map(|layer| layer.value("prefix"));
        let name = match own {
            Some(prefix) if !prefix.is_empty() || spec.key == spec.ident => format!("{prefix}{}", spec.ident),
            _ => format!("{}{}", token(self.schema, "prefix").unwrap_or_default(), spec.key),
        };
        name.replace(':', "_")
    }

    fn start(&self) -> Result<Tag, Slip> {
        let mut names: Vec<&str> = tokens(self.schema, "start").collect();
        if names.is_empty() {
            names.extend(["TEI", "teiCorpus"].into_iter().filter(|name| self.merged.specs.get(name).is_some()));
        }
        // A source that is taken whole need not be TEI's, and then nothing says which element comes first.
        if names.is_empty() && tei_name(self.schema) != "schemaSpec" {
            names.extend(self.merged.specs.of_kind(Kind::Element).map(|spec| &*spec.key));
        }
        let mut roots = Vec::new();
        for name in names {
            match self.named_pattern(name) {
                Some(root) => roots.push(root),
                None => self.slips.add(&UNKNOWN_NAME, self.schema, name, || {
                    (format!("the start {} is not in the schema", quoted(name)), self.merged.suggestion(name))
                }),
            }
        }
        match joined("choice", roots) {
            Some(roots) => Ok(roots.wrapped_in("start").made_from(self.schema)),
            None => {
                let start = token(self.schema, "start").unwrap_or("TEI");
                refuse(self.schema, format!("the schema has no element to start from: it lacks {}", quoted(start)))
            }
        }
    }

    fn definitions(&self, spec: &'d Spec<'d>) -> Result<Vec<Tag>, Slip> {
        let pattern = match spec.kind {
            Kind::AttributeClass => return self.class_definitions(spec),
            Kind::Element => {
                let name = self.element_name(spec);
                let namespace = Some(name.namespace()).filter(|namespace| *namespace != self.usual_namespace());
                let element =
                    rng("element").with("name", name.local()).with_some("ns", namespace).made_from(spec.node());
                let content = self.content_of(spec)?.unwrap_or_else(|| rng("empty"));
                let element = element.with_children(documentation(self.languages.documentation(&spec.layers)));
                element.with_children([content]).with_children(self.attributes_of(spec)?)
            }
            Kind::ModelClass => {
                let members = self.classes.members(&spec.key).iter().filter(|it| it.kind != Kind::AttributeClass);
                let members = members.map(|member| reference(&self.pattern_name(member)));
                joined("choice", members).unwrap_or_else(|| rng("notAllowed"))
            }
            Kind::Macro => self.content_of(spec)?.unwrap_or_else(|| rng("empty")),
            Kind::Datatype => self.content_of(spec)?.unwrap_or_else(|| rng("text")),
        };
        Ok(vec![definition(&self.pattern_name(spec), pattern).made_from(spec.node())])
    }
}

fn definition(name: &str, pattern: Tag) -> Tag {
    pattern.wrapped_in("define").with("name", name)
}
