//! ISO Schematron, standalone or embedded in a RELAX NG schema.
//!
//! `outline` reads the schema's files into one tree, `compile` turns that into patterns and rules, and `validate`
//! offers each node of a document to the few rules that `dispatch` says could match it. For a collection
//! whose members are checked one at a time, `plan` tells which rules must wait for the whole tree.

mod compile;
mod dispatch;
mod expand;
mod message;
mod naming;
mod outline;
mod pass;
mod plan;
mod rules;
#[cfg(test)]
mod tests;
mod validate;
mod xslt;

use std::sync::Arc;

use crate::base::memo::Memo;
use crate::base::rule::Rule;
use crate::engines::xpath::{Boundary, Declarations};
use crate::xml::{Document, Loader, Resource};
use dispatch::Dispatch;
use outline::Reader;
pub use pass::{Mode, Pass, Standalone};
use plan::Plan;

pub const NAMESPACE: &str = "http://purl.oclc.org/dsdl/schematron";
/// That of Schematron 1.5, which older grammars embed.
pub const OLD_NAMESPACE: &str = "http://www.ascc.net/xml/schematron";

pub const RULES: &[&Rule] = &[&validate::NOT_EVALUATED];

/// Why a schema as a whole cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// The active patterns of a schema, compiled. Shared by the workers.
pub struct Schema {
    patterns: Vec<rules::Pattern>,
    /// The rules of all patterns, in order.
    rules: Vec<rules::Rule>,
    declarations: Declarations,
    dispatch: Dispatch,
    /// The plan for each shape of collection, which is made when it is first needed.
    plans: Memo<Boundary, Arc<Plan>>,
}

impl Schema {
    /// Compiles a `.sch` file. Without a `phase`, the schema's default phase is run.
    pub fn standalone(file: &Resource<Document>, phase: Option<&str>, loader: &dyn Loader) -> Result<Self, Error> {
        let root = file.content.root_element();
        if ![NAMESPACE, OLD_NAMESPACE].iter().any(|namespace| root.name().is(namespace, "schema")) {
            return Err(Error(format!("it is not a Schematron schema: its root is <{}>", root.written_name())));
        }
        let xpath1 = match root.value("queryBinding").unwrap_or("xslt").to_lowercase().as_str() {
            "xslt" | "xslt1" | "xslt1.1" | "exslt" | "xpath" => true,
            "xslt2" | "xslt3" | "xslt4" | "xpath2" | "xpath3" | "xpath31" | "xpath4" => false,
            other => {
                return Err(Error(format!(
                    "the query binding {} is not supported",
                    crate::base::phrase::quoted(other)
                )));
            }
        };
        let elements = Reader::new(loader).read(file, root.child_elements())?;
        let holds_tests = |element: &&outline::Element| {
            let is_known =
                expand::PATTERNS.contains(&element.name) || element.is("rules") || element.token("abstract").is_some();
            !is_known
                && element
                    .node()
                    .descendants_and_self()
                    .any(|it| matches!(it.name().local(), "assert" | "report") && it.value("test").is_some())
        };
        let is_lost = |element: &&outline::Element| {
            element.vocabulary != outline::Vocabulary::Schematron && expand::PATTERNS.contains(&element.name)
        };
        if let Some(stray) = elements.iter().find(|element| holds_tests(element) || is_lost(element)) {
            return Err(Error(format!(
                "the <{}> at {} is not a Schematron pattern, so its tests would never run",
                stray.name,
                stray.place()
            )));
        }
        let phase = phase.filter(|phase| *phase != "#DEFAULT").or(root.value("defaultPhase"));
        compile::compile(elements, phase, xpath1)
    }

    /// The rule id of each active pattern.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.patterns.iter().map(|pattern| pattern.id.as_str())
    }

    /// Whether any pattern takes a member of this collection for the root of its document.
    pub fn assumes_standalone_document(&self, boundary: &Boundary) -> bool {
        let plan = self.plan(boundary);
        self.rules.iter().any(|rule| plan.is_standalone(rule))
    }

    fn plan(&self, boundary: &Boundary) -> Arc<Plan> {
        self.plans.get(boundary.clone(), || Arc::new(Plan::new(self, boundary)))
    }

    /// Compiles the rules within the files of a RELAX NG grammar, if it has any.
    pub fn embedded(
        parts: &[Resource<Document>],
        phase: Option<&str>,
        loader: &dyn Loader,
    ) -> Result<Option<Self>, Error> {
        // A grammar that has both kinds says the same thing twice.
        for namespace in [NAMESPACE, OLD_NAMESPACE] {
            let mut reader = Reader::new(loader);
            let mut elements = Vec::new();
            for part in parts {
                elements.extend(reader.read(part, outline::embedded(&part.content, namespace))?);
            }
            if elements.iter().any(|element| expand::PATTERNS.contains(&element.name)) {
                return compile::compile(elements, phase.filter(|phase| *phase != "#DEFAULT"), false).map(Some);
            }
        }
        Ok(None)
    }
}
