//! The schemas of a document, as completion and hover in an editor need them.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use anyhow::anyhow;

use super::compiled::{Compiled, Hints};
use super::declaration::declared;
use super::form::Grammar;
use super::meaning::meaning;
use super::resolver::{Place, file_url};
use super::{FileRole, Meaning, SchemaGlossary, SchemaOptions, Schemas, Subject, Validated, doctype};
use crate::base::memo::Memo;
use crate::base::rule::Selection;
use crate::engines::relaxng;
use crate::files::{Clock, Stamps};
use crate::xml::{Access, Document};

/// Keeps grammars and descriptions from one request to the next, for as long as it [is current](Self::is_current).
pub struct SchemaCache {
    schemas: Schemas,
    stamps: Stamps,
    /// Keyed as the compiled schemas are.
    described: Memo<(String, Hints), Option<Arc<SchemaGlossary>>>,
    p5: OnceLock<Option<Arc<SchemaGlossary>>>,
}

/// The schemas of one document.
pub struct DocumentSchemas {
    cache: Arc<SchemaCache>,
    schemas: Vec<Arc<Compiled>>,
}

impl SchemaCache {
    pub fn new(options: &SchemaOptions, access: Access) -> anyhow::Result<Self> {
        let stamps = Stamps::new(Clock::start_after(std::iter::empty()));
        let schemas = Schemas::for_reading(options, access)?;
        stamps.record(schemas.resolver.files(), &schemas.read_ahead);
        Ok(Self { schemas, stamps, described: Memo::default(), p5: OnceLock::new() })
    }

    /// Whether none of the files that it has read has changed.
    pub fn is_current(&self) -> bool {
        self.stamps.are_current(self.schemas.resolver.files())
    }

    /// The schemas of a document. `around` are the files that include it, from the innermost outward. If the document
    /// declares no schema, the first of those that does is used.
    pub fn schemas<'d>(
        self: &Arc<Self>,
        document: &'d Document,
        around: impl Iterator<Item = &'d Document>,
    ) -> DocumentSchemas {
        let declares = |it: &&Document| {
            doctype::grammar_of(it).is_some() || !declared(it, self.schemas.group.as_deref()).is_empty()
        };
        let declarer = [document].into_iter().chain(around).find(declares).unwrap_or(document);
        let selection = Selection { select: vec!["schema".into()], ignore: Vec::new() };
        let subject = Subject { document: declarer, enclosures: &[], role: FileRole::Document, selection: &selection };
        let (resolver, mut read) = (&self.schemas.resolver, Validated::default());
        let mut schemas: Vec<_> =
            self.schemas.plan(&subject, &mut read).into_iter().flat_map(|job| job.schema).collect();
        schemas
            .retain(|it| read.depend_on(it.opened(resolver)).is_ok() && read.depend_on(it.grammar(resolver)).is_ok());
        self.stamps.record(resolver.files(), &read.dependencies);
        DocumentSchemas { cache: self.clone(), schemas }
    }

    /// The file that a document's reference to a schema or an include leads to, by way of catalogs and mappings.
    pub fn file_at(&self, document: &Document, href: &str) -> Option<PathBuf> {
        let located = self.schemas.resolver.locate(file_url(document.path())?.as_str(), href.split('#').next()?);
        self.stamps.record(self.schemas.resolver.files(), &located.files);
        if let Ok(Place::File(file)) = &located.result { Some(file.clone()) } else { None }
    }

    fn p5(&self) -> Option<Arc<SchemaGlossary>> {
        let describe = || {
            let (resolver, source) = (&self.schemas.resolver, self.schemas.resolver.odd_source());
            self.stamps.record(resolver.files(), &source.files);
            if let Ok(Place::Remote(url)) = &source.result {
                self.stamps.record(resolver.files(), &[resolver.stored_at(url)]);
            }
            self.schemas.describe_p5(None).ok().map(Arc::new)
        };
        self.p5.get_or_init(describe).clone()
    }
}

impl DocumentSchemas {
    /// Asks the first grammar that can say what it allows at a place. An XSD cannot.
    pub fn ask<T>(&self, document: &Document, question: impl Fn(&relaxng::Grammar) -> T) -> Option<T> {
        self.schemas.iter().find_map(|schema| {
            match schema.grammar(&self.cache.schemas.resolver).result.as_ref().ok()?.as_ref()? {
                Grammar::RelaxNg(grammar) | Grammar::Odd(grammar, _) => Some(question(grammar)),
                Grammar::Dtd(dtd) => Some(dtd.ask(document, &question)),
                Grammar::Xsd(_) => None,
            }
        })
    }

    /// What the document's own schema says of its elements, and then what P5 says, as far as they are at hand.
    pub fn descriptions(&self) -> Vec<Arc<SchemaGlossary>> {
        self.own().into_iter().chain(self.cache.p5()).collect()
    }

    /// As [`Schemas::meaning`] gives it.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let p5 = || self.cache.p5().ok_or_else(|| anyhow!("P5 is not at hand"));
        meaning(Ok(self.own()), p5, name, None).ok()
    }

    /// An ODD comes before RELAX NG.
    fn own(&self) -> Option<Arc<SchemaGlossary>> {
        let SchemaCache { schemas, described, .. } = &*self.cache;
        let describe = |schema: &Arc<Compiled>| {
            let key = (schema.place.identity(), schema.hints.clone());
            described.get(key, || schemas.describe(schema, None).ok()?.map(Arc::new))
        };
        self.schemas.iter().filter_map(describe).min_by_key(|described| !described.is_odd)
    }
}
