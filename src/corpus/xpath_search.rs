//! One XPath expression, evaluated in each document.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::Snapshot;
use super::found::shown;
use crate::base::rule::Selection;
use crate::checks::schema::{SchemaOptions, Schemas};
use crate::corpus::query::Problem;
use crate::engines::xpath::{Expression, Session};
use crate::tei;
use crate::xml::{Document, Position, Span};

/// An expression that has been compiled.
pub struct XPathSearch {
    text: String,
    in_tei: Expression,
}

/// One item of a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct XPathItem {
    /// Of the file where it is written.
    pub path: String,
    /// `None` for an atomic value.
    pub position: Option<Position>,
    pub value: String,
}

struct Located {
    /// With the included file in which it lies, if not in the document's own.
    place: Option<(Option<PathBuf>, Position)>,
    value: String,
}

impl XPathSearch {
    pub fn new(text: &str) -> Result<Self, Problem> {
        let in_tei = tei::compile_xpath(text, tei::NAMESPACE).map_err(|error| {
            Problem::new(error.offset.map_or(0..text.len(), |offset| offset..offset), error.to_string())
        })?;
        Ok(Self { text: text.into(), in_tei })
    }

    /// Hands over the items of each of these documents in order, or why there are none. A node of an included file
    /// comes once, however many documents lead to it.
    pub fn run(
        &self,
        snapshot: &Snapshot,
        numbers: &[usize],
        cancel: &AtomicBool,
        mut receive: impl FnMut(usize, Result<Vec<XPathItem>, String>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let numbers: Vec<usize> =
            numbers.iter().copied().filter(|it| snapshot.entries[*it].status.has_content()).collect();
        let mut resolvers: FxHashMap<usize, Schemas> = FxHashMap::default();
        for policy in numbers.iter().filter_map(|number| snapshot.policy(*number)) {
            if let std::collections::hash_map::Entry::Vacant(new) = resolvers.entry(Arc::as_ptr(policy).addr()) {
                let options = SchemaOptions { replace: None, ..policy.schema_options.clone() };
                new.insert(Schemas::new(&options, policy.project.reader.access.clone(), &Selection::default())?);
            }
        }
        let evaluate = |number: usize, document: &Document| {
            let schemas = snapshot.policy(number).and_then(|policy| resolvers.get(&Arc::as_ptr(policy).addr()));
            schemas.map_or(Ok(Vec::new()), |schemas| self.evaluate(document, schemas, cancel))
        };
        // Which document first led to each node of an included file.
        let mut first_seen: FxHashMap<(usize, Position), usize> = FxHashMap::default();
        snapshot.read_each(&numbers, evaluate, |number, found| {
            anyhow::ensure!(!cancel.load(Ordering::Relaxed), "cancelled");
            let item = |Located { place, value }| {
                let (file, position) = place.unzip();
                let file = file.flatten();
                let home = file.as_ref().map_or(Some(number), |file| snapshot.parts.get(file).copied());
                if let Some((home, position)) = home.zip(position)
                    && snapshot.parts.contains_key(&*snapshot.entries[home].file)
                    && *first_seen.entry((home, position)).or_insert(number) != number
                {
                    return None;
                }
                let path = home
                    .map_or_else(|| shown(&file.unwrap_or_default()), |home| snapshot.entries[home].path.to_string());
                Some(XPathItem { path, position, value })
            };
            receive(number, found.map(|found| found.into_iter().filter_map(item).collect()))
        })
    }

    fn evaluate(&self, document: &Document, schemas: &Schemas, cancel: &AtomicBool) -> Result<Vec<Located>, String> {
        // In P4, and under a wrong namespace, a bare name still means the document's own elements.
        let namespace = document.root_element().name().namespace();
        let other = (namespace != tei::NAMESPACE)
            .then(|| tei::compile_xpath(&self.text, namespace))
            .transpose()
            .map_err(|it| it.to_string())?;
        let loader = schemas.loader();
        let session = Session::new(document).with_loader(&loader).with_cancel(cancel);
        let found = session.evaluate(other.as_ref().unwrap_or(&self.in_tei)).map_err(|error| error.to_string())?;
        let place = |span: Span| {
            let source = document.source(span.source);
            ((span.source != 0).then(|| source.path().into()), source.position(span.start))
        };
        Ok(found
            .into_iter()
            .map(|it| Located { place: it.site.map(|site| place(site.span)), value: it.value })
            .collect())
    }
}
