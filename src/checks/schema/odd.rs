//! What the commands ask of ODDs and other schemas: to compile, describe, infer or lint them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;

use super::compiled::{Compiled, Hints};
use super::declaration::{Language, declared};
use super::form::Parsed;
use super::loader::TracingLoader;
use super::odd_file::file;
use super::problem::Problem;
use super::resolver::Place;
use super::{Schemas, Validated};
use crate::base::rule::Severity;
use crate::checks::odd::{self, DEFAULT_SOURCE, Documents, Glossary, Inferred, Odd, Slip};
use crate::xml::{Document, Fault, Loader, Mend, Node, Site};

/// How many `schemaSpec`s of one file are linted. Each takes a compilation, and no real ODD has nearly so many.
const MOST_SCHEMAS: usize = 50;

/// Splits `FILE#ident`. A file whose own name has a `#` stays whole.
pub fn split_choice(name: &str, is_file: impl Fn(&Path) -> bool) -> (&str, Option<&str>) {
    match name.rsplit_once('#') {
        Some((file, ident)) if !ident.contains(['/', '\\']) && !is_file(name.as_ref()) => {
            (file, Some(ident).filter(|ident| !ident.is_empty()))
        }
        _ => (name, None),
    }
}

/// What a schema says of its elements.
pub struct SchemaGlossary {
    /// The schema's file name or address.
    pub name: String,
    pub is_odd: bool,
    pub glossary: Glossary,
}

impl Schemas {
    /// Compiles the ODD that the user names. The inner error is a fault of the ODD, and the outer any other.
    pub fn compile_odd(&mut self, name: &str) -> anyhow::Result<Result<Odd, Slip>> {
        let schema = self.named(name).map_err(Problem::into_error)?;
        let (uri, ident) = (schema.place.uri(), schema.hints.choice.as_deref());
        let compiled = self.with_loader(Some(&schema.place), |loader| {
            let file = loader.expanded(&uri, "")?;
            let odd = Odd::compile(&file, ident, None, loader).and_then(|odd| odd.check(loader).map(|()| odd));
            match odd {
                Err(slip) if slip.lacks_file() => Err(slip.to_string()),
                odd => Ok(odd),
            }
        });
        compiled.map_err(Problem::into_error)
    }

    /// What the RELAX NG schema or ODD that the user names says of its elements.
    pub fn describe_named(&mut self, name: &str, language: Option<&str>) -> anyhow::Result<SchemaGlossary> {
        let schema = self.named(name).map_err(Problem::into_error)?;
        let described = self.describe(&schema, language).map_err(Problem::into_error)?;
        described.ok_or_else(|| anyhow!("{name} is neither an ODD nor a RELAX NG schema"))
    }

    /// The same for the schema that applies to a document, or without one for those that the user has set. An ODD
    /// comes before RELAX NG.
    pub fn describe_applying(
        &self,
        document: Option<&Document>,
        language: Option<&str>,
    ) -> anyhow::Result<Option<SchemaGlossary>> {
        let schemas_of = |named: &[super::Named]| named.iter().map(|(_, schema)| schema.clone()).collect::<Vec<_>>();
        let own = document.into_iter().flat_map(|document| {
            let all = declared(document, self.group.as_deref()).into_iter();
            let all = all.filter(|it| matches!(it.language, Language::RelaxNg | Language::Unstated));
            all.map(move |declaration| self.find(&declaration, document, &mut Validated::default()))
        });
        let schemas = self.given.as_deref().map_or_else(|| own.collect(), schemas_of);
        let schemas = if schemas.is_empty() && self.given.is_none() { schemas_of(&self.defaults) } else { schemas };
        let all =
            schemas.into_iter().filter_map(|schema| schema.and_then(|it| self.describe(&it, language)).transpose());
        let best = all.min_by_key(|described| described.as_ref().map_or(2, |it| usize::from(!it.is_odd)));
        best.transpose().map_err(Problem::into_error)
    }

    /// What P5 itself says.
    pub fn describe_p5(&self, language: Option<&str>) -> anyhow::Result<SchemaGlossary> {
        let compile = |loader: &TracingLoader<'_>| {
            let source = loader.expanded("", DEFAULT_SOURCE)?;
            Odd::of_source(&source, language, loader).map_err(|slip| slip.to_string())
        };
        let odd = self.with_loader(None, compile).map_err(Problem::into_error)?;
        let name = odd.release.as_ref().map_or("TEI P5".into(), |release| format!("TEI P5 {release}"));
        Ok(SchemaGlossary { name, is_odd: true, glossary: Glossary::of(&odd.parts) })
    }

    /// Writes the ODD that these documents satisfy.
    pub fn infer_odd(&self, ident: &str, documents: &impl Documents) -> anyhow::Result<Inferred> {
        let infer = |loader: &TracingLoader<'_>| {
            let source = loader.expanded("", DEFAULT_SOURCE)?;
            Ok(odd::infer(ident, &source, loader, documents))
        };
        self.with_loader(None, infer).map_err(Problem::into_error)?
    }

    /// The faults of each `schemaSpec` in a document, and the files on which they depend. It is `None` if the document
    /// has no `schemaSpec`.
    pub fn odd_slips(&self, document: &Document) -> Option<(Vec<Fault>, Vec<PathBuf>)> {
        let schemas: Vec<Node<'_>> = odd::schema_specs(document).take(MOST_SCHEMAS).collect();
        if schemas.is_empty() {
            return None;
        }
        let place = Place::File(document.path().into());
        let (loader, mut faults) = (TracingLoader::new(&self.resolver, Some(&place)), Vec::new());
        let Some(file) = file(&place.uri(), &loader) else { return Some((faults, loader.finish().files)) };
        for schema in schemas {
            let odd = Odd::compile(&file, schema.value("ident").map(str::trim), None, &loader);
            let slips = match odd {
                Ok(odd) => odd.check(&loader).err().into_iter().chain(odd.slips()).collect(),
                Err(slip) => vec![slip],
            };
            for fault in slips.into_iter().map(|slip| as_fault(slip, schema)) {
                faults.extend(Some(fault).filter(|fault| !faults.contains(fault)));
            }
        }
        let mut files = loader.finish().files;
        files.extend_from_slice(&self.resolver.routing_files);
        Some((faults, files))
    }

    /// The schema that the user names, as yet unread.
    pub(super) fn named(&mut self, name: &str) -> Result<Arc<Compiled>, Problem> {
        let (file, choice) = split_choice(name, |path| self.resolver.files().is_file(path));
        let place = self.resolver.locate_given(file)?;
        Ok(self.compiled(place, Hints { choice: choice.map(String::from), ..Hints::default() }))
    }

    pub(super) fn describe(
        &self,
        schema: &Compiled,
        language: Option<&str>,
    ) -> Result<Option<SchemaGlossary>, Problem> {
        let described = |is_odd, glossary| Some(SchemaGlossary { name: schema.place.label(), is_odd, glossary });
        match &schema.opened(&self.resolver).result.as_ref().map_err(Problem::clone)?.form {
            Parsed::RelaxNg(parts) => Ok(described(false, Glossary::of(parts))),
            Parsed::Odd(odd) if language.is_none() => Ok(described(true, Glossary::of(&odd.parts))),
            Parsed::Odd(_) => self.with_loader(Some(&schema.place), |loader| {
                let file = loader.expanded(&schema.place.uri(), "")?;
                let odd = Odd::compile(&file, schema.hints.choice.as_deref(), language, loader);
                Ok(described(true, Glossary::of(&odd.map_err(|slip| slip.to_string())?.parts)))
            }),
            _ => Ok(None),
        }
    }

    /// Runs `work` with a loader. If it fails, a file that the loader could not find is given as the cause, since that
    /// comes with a remedy.
    fn with_loader<T>(
        &self,
        root: Option<&Place>,
        work: impl FnOnce(&TracingLoader<'_>) -> Result<T, String>,
    ) -> Result<T, Problem> {
        let loader = TracingLoader::new(&self.resolver, root);
        work(&loader).map_err(|reason| {
            let cause = loader.finish().problems.into_iter().next();
            let cause = cause.map(|cause| root.into_iter().fold(cause, |cause, root| cause.within(&root.label())));
            cause.unwrap_or_else(|| Problem::uncompilable(&root.map_or("source".into(), Place::label), &reason))
        })
    }
}

/// A slip in another file is reported at the `schemaSpec` that refers to that file.
fn as_fault(slip: Slip, schema: Node<'_>) -> Fault {
    let (document, place) = (schema.document(), &slip.place);
    let is_place = |node: &Node<'_>| {
        node.span().start == place.span.start && document.source(node.span().source).path() == place.source.path()
    };
    let fault = match document.root().descendant_elements().find(is_place) {
        Some(node) => {
            let (old, naming) = (&slip.subject, ["key", "ident", "name", "class", "include", "except", "start"]);
            let mend = slip.meant.as_ref().and_then(|meant| {
                let mut attributes = naming.into_iter().filter_map(|name| node.attribute(name));
                attributes.find_map(|it| Mend::value(meant.eq_ignore_ascii_case(old), it, old, meant))
            });
            Fault::new(slip.rule, Site::from(node), &slip.message).mend(mend)
        }
        None => Fault::new(slip.rule, schema, format!("in {slip}")),
    };
    // In a file that does not call itself an ODD, a `schemaSpec` may be a mere illustration.
    let is_odd = document.path().file_name().is_some_and(|name| name.to_string_lossy().to_lowercase().contains(".odd"));
    let severity = if is_odd { fault.severity } else { fault.severity.min(Severity::Warning) };
    Fault { severity, ..fault }.subject(slip.subject).help(slip.help)
}
