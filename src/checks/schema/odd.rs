//! ODDs as schemas: how their files are found, and what the commands ask of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;

use super::compiled::{Compiled, Hints};
use super::declaration::{Language, declared};
use super::form::Form;
use super::problem::{Problem, label};
use super::resolver::Place;
use super::session::Session;
use super::{Schemas, Validated};
use crate::base::rule::Severity;
use crate::checks::odd::{self, DEFAULT_SOURCE, Documents, Glossary, Inferred, Odd, Slip};
use crate::xml::{Document, Fault, Loader, Mend, Node, Resource, Site};

/// The kinds of entry in the store.
pub const ODD: &str = "ODD";
const SPECIFICATIONS: &str = "specifications";

/// Each takes a compilation, and no real ODD has nearly so many.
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

/// The ODD at this address with its includes expanded, if it is one.
fn file(uri: &str, loader: &dyn Loader) -> Option<Resource<Document>> {
    loader.expanded(uri, "").ok().filter(|file| odd::schema_specs(&file.content).next().is_some())
}

/// `root` is that of the file, which is no schema of another kind.
pub fn open(uri: &str, root: Node<'_>, ident: Option<&str>, loader: &dyn Loader) -> Result<Odd, Problem> {
    let Some(file) = file(uri, loader) else {
        let is_tei = root.name().namespace() == crate::tei::NAMESPACE;
        let lack = if is_tei { ", and it has no <schemaSpec>" } else { "" };
        return Err(Problem::unusable(
            &label(uri),
            format!("is not a schema: its root is <{}>{lack}", root.written_name()),
        ));
    };
    Odd::compile(&file, ident, None, loader).map_err(|slip| Problem::uncompilable(&label(uri), &slip.to_string()))
}

/// The kind and release of an ODD or of P5's specifications. The store takes an ODD before its source is there.
pub fn examine(uri: &str, loader: &dyn Loader) -> Option<Result<(&'static str, Option<String>), Problem>> {
    let text = loader.text(uri, "").ok()?;
    let mentions = |name: &str| memchr::memmem::find(text.content.text().as_bytes(), name.as_bytes()).is_some();
    if !super::form::after_prolog(text.content.text()).starts_with('<') || !mentions("schemaSpec") {
        return None;
    }
    let Some(file) = file(uri, loader) else {
        return Some(Ok((SPECIFICATIONS, Some(odd::release(&loader.document(uri, "").ok()?.content)?))));
    };
    let visited = odd::visit_parts(&file, loader).map_err(|slip| Problem::uncompilable(uri, &slip.to_string()));
    Some(visited.map(|()| (ODD, None)))
}

/// What a schema says of its elements.
pub struct Described {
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
        let compiled = self.in_session(Some(&schema.place), |session| {
            let file = session.expanded(&uri, "")?;
            let odd = Odd::compile(&file, ident, None, session).and_then(|odd| odd.check(session).map(|()| odd));
            match odd {
                Err(slip) if slip.lacks_file() => Err(slip.to_string()),
                odd => Ok(odd),
            }
        });
        compiled.map_err(Problem::into_error)
    }

    /// What the RELAX NG schema or ODD that the user names says of its elements.
    pub fn describe_named(&mut self, name: &str, language: Option<&str>) -> anyhow::Result<Described> {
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
    ) -> anyhow::Result<Option<Described>> {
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
    pub fn describe_p5(&self, language: Option<&str>) -> anyhow::Result<Described> {
        let compile = |session: &Session<'_>| {
            let source = session.expanded("", DEFAULT_SOURCE)?;
            Odd::of_source(&source, language, session).map_err(|slip| slip.to_string())
        };
        let odd = self.in_session(None, compile).map_err(Problem::into_error)?;
        let name = odd.release.as_ref().map_or("TEI P5".into(), |release| format!("TEI P5 {release}"));
        Ok(Described { name, is_odd: true, glossary: Glossary::of(&odd.parts) })
    }

    /// Writes the ODD that these documents satisfy.
    pub fn infer_odd(&self, ident: &str, documents: &impl Documents) -> anyhow::Result<Inferred> {
        let infer = |session: &Session<'_>| {
            let source = session.expanded("", DEFAULT_SOURCE)?;
            Ok(odd::infer(ident, &source, session, documents))
        };
        self.in_session(None, infer).map_err(Problem::into_error)?
    }

    /// The slips of each `schemaSpec` in a document, and the files on which they depend. None if it has none.
    pub fn odd_slips(&self, document: &Document) -> Option<(Vec<Fault>, Vec<PathBuf>)> {
        let schemas: Vec<Node<'_>> = odd::schema_specs(document).take(MOST_SCHEMAS).collect();
        if schemas.is_empty() {
            return None;
        }
        let place = Place::File(document.path().into());
        let (session, mut faults) = (Session::new(&self.resolver, Some(&place)), Vec::new());
        let Some(file) = file(&place.uri(), &session) else { return Some((faults, session.finish().files)) };
        for schema in schemas {
            let odd = Odd::compile(&file, schema.value("ident").map(str::trim), None, &session);
            let slips = match odd {
                Ok(odd) => odd.check(&session).err().into_iter().chain(odd.slips()).collect(),
                Err(slip) => vec![slip],
            };
            for fault in slips.into_iter().map(|slip| as_fault(slip, schema)) {
                faults.extend(Some(fault).filter(|fault| !faults.contains(fault)));
            }
        }
        let mut files = session.finish().files;
        files.extend_from_slice(&self.resolver.routing_files);
        Some((faults, files))
    }

    /// The schema that the user names, as yet unread.
    pub(super) fn named(&mut self, name: &str) -> Result<Arc<Compiled>, Problem> {
        let (file, choice) = split_choice(name, |path| self.resolver.files().is_file(path));
        let place = self.resolver.locate_given(file)?;
        Ok(self.compiled(place, Hints { choice: choice.map(String::from), ..Hints::default() }))
    }

    pub(super) fn describe(&self, schema: &Compiled, language: Option<&str>) -> Result<Option<Described>, Problem> {
        let described = |is_odd, glossary| Some(Described { name: schema.place.label(), is_odd, glossary });
        match &schema.opened(&self.resolver).result.as_ref().map_err(Problem::clone)?.form {
            Form::RelaxNg(parts) => Ok(described(false, Glossary::of(parts))),
            Form::Odd(odd) if language.is_none() => Ok(described(true, Glossary::of(&odd.parts))),
            Form::Odd(_) => self.in_session(Some(&schema.place), |session| {
                let file = session.expanded(&schema.place.uri(), "")?;
                let odd = Odd::compile(&file, schema.hints.choice.as_deref(), language, session);
                Ok(described(true, Glossary::of(&odd.map_err(|slip| slip.to_string())?.parts)))
            }),
            _ => Ok(None),
        }
    }

    /// Where the work fails, what the loader could not find is the cause, since that knows the remedy.
    fn in_session<T>(
        &self,
        root: Option<&Place>,
        work: impl FnOnce(&Session<'_>) -> Result<T, String>,
    ) -> Result<T, Problem> {
        let session = Session::new(&self.resolver, root);
        work(&session).map_err(|reason| {
            let cause = session.finish().problems.into_iter().next();
            let cause = cause.map(|cause| root.into_iter().fold(cause, |cause, root| cause.within(&root.label())));
            cause.unwrap_or_else(|| Problem::uncompilable(&root.map_or("source".into(), Place::label), &reason))
        })
    }
}

/// A slip in a file that the document only refers to is told at its `schemaSpec`.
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
