//! Why a schema cannot be applied, and what would mend that.

use std::fmt;
use std::path::Path;

use url::Url;

use crate::base::phrase::clipped;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::base::shell;
use crate::xml::chars::collapse;
use crate::xml::{Fault, Malformed, Refusal, Site, advice_on_unstored};

pub const UNAVAILABLE: Rule = Rule {
    id: "schema/unavailable",
    layer: Layer::Grammar,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "A schema of the document could not be applied.",
    explanation: "\
The schema is missing, is remote and not in the store, is not a schema, does not compile, or is of a kind that teiscope \
cannot apply (NVDL). What it demands went unchecked, so a document without errors is partial, not conformant.

Download the remote schemas of a corpus once, and everything works offline from then on:

    teiscope schema fetch PATH

Where there is no network, give the store a copy:

    teiscope schema add FILE --as URL

--schema FILE checks against another schema, and --schema none against none. With --allow-partial, a partial \
document no longer makes the exit code 3.",
};

const OTHER_SCHEMA: &str = "name another with --schema, or check without schemas with --schema none";

/// The error of a schema that the user named, where fetching `url` is the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Unstored {
    pub url: Url,
    message: String,
}

/// Why a schema cannot be applied. It reads as a sentence: the `subject`, then the `reason`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// A file name or URL. Never a whole path, which would differ between machines and spoil baselines.
    subject: String,
    reason: String,
    remedy: String,
    /// The remedy as a clause, where it is not plain from the reason.
    hint: Option<&'static str>,
    /// What to fetch in order to mend it.
    pub wanted: Option<Box<Url>>,
}

impl Problem {
    fn new(subject: &str, reason: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            subject: clipped(subject, 200).into(),
            reason: reason.into(),
            remedy: remedy.into(),
            hint: None,
            wanted: None,
        }
    }

    /// A declaration without an `href`.
    pub fn unnamed() -> Self {
        Self::new("declaration", "names no file", "Give it the schema's path or URL, as in href=\"tei.rng\".")
    }

    /// A remote file that the store lacks.
    pub fn unstored(url: &Url, reason: impl Into<String>) -> Self {
        let remedy = advice_on_unstored(url.as_str());
        Self {
            hint: Some("`teiscope schema fetch` downloads it"),
            wanted: Some(Box::new(url.clone())),
            ..Self::new(url.as_str(), reason, remedy)
        }
    }

    /// A reference that is neither a file nor a web address.
    pub fn unreachable(reference: &str) -> Self {
        let remedy = "Map it to a local file in teiscope.toml or in a catalog.";
        Self::new(reference, "is neither a file nor an http or https URL", remedy)
    }

    /// A local file that is missing, or that the trust rule forbids.
    pub fn refused(refusal: &Refusal) -> Self {
        let (path, reason) = match refusal {
            Refusal::Remote(reference) => return Self::unreachable(reference),
            Refusal::Missing(path) => (path, "does not exist"),
            Refusal::OutsideArchive(path) => (path, "lies outside the archive"),
            Refusal::NotAFile(path) => (path, "is not a regular file"),
            Refusal::Untrusted(path) => {
                let folder = path.parent().unwrap_or(path).to_string_lossy();
                let word = shell::word(&folder);
                let remedy = format!("If you trust the document, add `--allow-path {word}`.");
                let hint = Some("--allow-path lets teiscope read it");
                return Self { hint, ..Self::new(&file_name(path), "lies outside the project", remedy) };
            }
        };
        let remedy = format!("Correct the reference, {OTHER_SCHEMA}.");
        Self::new(&file_name(path), reason, remedy)
    }

    /// The same with a better remedy, if there is one.
    pub fn with_advice(self, remedy: Option<String>) -> Self {
        Self { remedy: remedy.unwrap_or(self.remedy), ..self }
    }

    /// A file or stored copy that is there, but of no use.
    pub fn unusable(subject: &str, reason: impl Into<String>) -> Self {
        let mend = match subject.contains("://") {
            true => "Renew the stored copy with `teiscope schema fetch --update`",
            false => "Mend or replace it",
        };
        Self::new(subject, reason, format!("{mend}, {OTHER_SCHEMA}."))
    }

    pub fn uncompilable(subject: &str, reason: &str) -> Self {
        Self::unusable(subject, format!("does not compile: {}", clipped(&collapse(reason), 300)))
    }

    /// A DTD of which this part, or the DTD itself, was not read.
    pub fn unread_dtd(dtd: &str, part: &str) -> Self {
        let remedy = format!("Restore, mend or fetch {part}, {OTHER_SCHEMA}.");
        Self::new(part, "was not read", remedy).within(dtd)
    }

    pub fn unsupported(subject: &str, kind: &str) -> Self {
        let remedy = format!("Declare a schema of another kind in its place, {OTHER_SCHEMA}.");
        Self::new(subject, format!("is {kind}, which teiscope cannot apply"), remedy)
    }

    /// The same problem, restated as one of the schema that needs the faulty file.
    pub fn within(self, schema: &str) -> Self {
        let subject = String::from(clipped(schema, 200));
        if subject == self.subject {
            return self;
        }
        Self { subject, reason: format!("needs {}, which {}", self.subject, self.reason), ..self }
    }

    /// Whether it is only that the specifications of P5 have not been fetched yet.
    pub fn lacks_p5(&self) -> bool {
        self.wanted.as_ref().is_some_and(|url| url.path().ends_with("/p5subset.xml"))
    }

    /// The problem and its remedy, in whole sentences.
    pub fn with_remedy(&self) -> String {
        format!("schema {self}. {}", self.remedy)
    }

    /// The error that stops a run, for a schema that the user has named.
    pub fn into_error(self) -> anyhow::Error {
        let message = self.with_remedy();
        match self.wanted {
            Some(url) => Unstored { url: *url, message }.into(),
            None => anyhow::anyhow!(message),
        }
    }

    /// The problem in one clause, for an engine to cite in a message of its own.
    pub fn in_brief(&self) -> String {
        self.hint.map_or_else(|| self.to_string(), |hint| format!("{self}; {hint}"))
    }

    pub fn fault(&self, site: Site) -> Fault {
        Fault::new(&UNAVAILABLE, site, format!("schema {self}"))
            .subject(&self.subject)
            .help(self.remedy.clone())
            .unchecked()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.subject, self.reason)
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

/// How messages name what an absolute URL stands for: a local file by its name alone.
pub fn label(uri: &str) -> String {
    let file = Url::parse(uri).ok().filter(|url| url.scheme() == "file").and_then(|url| url.to_file_path().ok());
    file.map_or_else(|| uri.into(), |path| file_name(&path))
}

/// Completes a sentence about a file that gave no text or no tree.
pub fn unreadable(malformed: Malformed) -> String {
    let Malformed { source, fault } = malformed;
    if source.text().is_empty() {
        return format!("is not usable ({})", fault.message);
    }
    format!("is not well-formed (line {}: {})", source.position(fault.site.span.start).line, fault.message)
}
