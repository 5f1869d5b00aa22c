//! Publishes the findings of each open document, once they are for the text that it has now.

use std::sync::Arc;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};
use lsp_types::{PublishDiagnosticsParams, Range, Uri};
use rustc_hash::FxHashMap;

use super::buffers::Buffer;
use super::client::notify;
use super::locations::Locations;
use super::workspace::{Corpus, Stage};
use crate::audit::entry::{CheckId, Entry, Finding, Related, Status};
use crate::base::rule::{Layer, Severity};
use crate::tei::Kind;

/// The code of the diagnostic for a check that was not done, where no finding says so.
const NOT_DONE: &str = "not-done";

/// The version and the verdict that were last published, by the URI of each buffer.
#[derive(Default)]
pub struct Published(FxHashMap<String, (i32, Verdict)>);

#[derive(Clone)]
enum Verdict {
    /// It is no TEI.
    None,
    /// Its corpus could not be checked, for this reason.
    Failed(String),
    /// Its entry, and whether the findings across files are final. They are not while other files are still unread.
    Entry(Arc<Entry>, bool),
}

impl Published {
    /// Publishes the buffer's diagnostics if they are up to date, and differ from those that the editor has.
    pub fn update(&mut self, buffer: &Buffer, corpus: Option<&Corpus>, locations: &Locations<'_>) {
        let Some(verdict) = Verdict::of(buffer, corpus) else { return };
        let is_known = match (self.0.get(buffer.uri.as_str()), &verdict) {
            (None | Some((_, Verdict::None)), Verdict::None) => true,
            (Some((version, _)), _) if *version != buffer.version => false,
            (Some((_, Verdict::Failed(old))), Verdict::Failed(new)) => old == new,
            (Some((_, Verdict::Entry(old, was))), Verdict::Entry(new, is)) => Arc::ptr_eq(old, new) && was == is,
            _ => false,
        };
        if !is_known {
            publish(&buffer.uri, Some(buffer.version), verdict.diagnostics(buffer, locations));
            self.0.insert(buffer.uri.to_string(), (buffer.version, verdict));
        }
    }

    /// Clears the diagnostics of a document that was closed.
    pub fn withdraw(&mut self, uri: &Uri) {
        if self.0.remove(uri.as_str()).is_some() {
            publish(uri, None, Vec::new());
        }
    }
}

fn publish(uri: &Uri, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version });
}

impl Verdict {
    /// `None` while the corpus has only verdicts on earlier text.
    fn of(buffer: &Buffer, corpus: Option<&Corpus>) -> Option<Self> {
        let Some(corpus) = corpus else { return Some(Self::None) };
        if !corpus.has_reached(Stage::Judged, None) {
            return None;
        }
        if let Some(failure) = &corpus.failure {
            return Some(if buffer.is_tei { Self::Failed(failure.clone()) } else { Self::None });
        }
        let verdicts = corpus.verdicts.as_ref()?;
        // Other XML is not checked ahead of the rest, and counts only as a part of a TEI document.
        if !buffer.is_tei && verdicts.includer(&buffer.file).is_none() {
            return Some(Self::None);
        }
        if !buffer.is_tei && !corpus.has_reached(Stage::Complete, None) {
            return None;
        }
        let entry = verdicts.entry(&buffer.file)?;
        let stands_alone = entry.member_of.is_none() && entry.facts.kind != Kind::Fragment;
        Some(Self::Entry(entry.clone(), corpus.has_read_all || stands_alone))
    }

    fn diagnostics(&self, buffer: &Buffer, locations: &Locations<'_>) -> Vec<Diagnostic> {
        let at_top = |severity, message| diagnostic(buffer.text.first_line(), severity, NOT_DONE, message);
        match self {
            Self::None => Vec::new(),
            Self::Failed(cause) => vec![at_top(Severity::Error, format!("nothing is checked: {cause}"))],
            Self::Entry(entry, knows_others) => {
                let findings = entry.findings.iter().filter(|it| *knows_others || it.layer != Layer::Corpus);
                let findings = findings.map(|finding| of_finding(finding, buffer, locations));
                findings.chain(not_done(entry).map(|message| at_top(Severity::Warning, message))).collect()
            }
        }
    }
}

pub fn of_finding(finding: &Finding, buffer: &Buffer, locations: &Locations<'_>) -> Diagnostic {
    let related = |Related { file, position, message }: &Related| {
        let location = locations.location(file, *position, *position)?;
        Some(DiagnosticRelatedInformation { location, message: message.to_string() })
    };
    let related: Vec<_> = finding.related().iter().filter_map(related).collect();
    let (range, message) =
        (buffer.text.between(finding.start, finding.end), with_help(&finding.message, finding.help.as_deref()));
    Diagnostic {
        related_information: Some(related).filter(|related| !related.is_empty()),
        ..diagnostic(range, finding.severity, &finding.rule, message)
    }
}

/// A message for each check that was not done, unless a finding says so already.
fn not_done(entry: &Entry) -> impl Iterator<Item = String> {
    let is_told = |name: &str| {
        entry.status == Status::Malformed
            || entry.findings.iter().any(|finding| finding.unchecked && finding.check == CheckId::named(name))
    };
    entry.ledger.checks.iter().filter_map(move |check| {
        let not_done = check.not_done.as_ref().filter(|_| !is_told(&check.name))?;
        let message = format!("the check \"{}\" was not done: {}", check.name, not_done.reason);
        Some(with_help(&message, not_done.remedy.as_deref()))
    })
}

fn with_help(message: &str, help: Option<&str>) -> String {
    help.map_or_else(|| message.into(), |help| format!("{message}\n{help}"))
}

fn diagnostic(range: Range, severity: Severity, code: &str, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
    };
    let code = NumberOrString::String(code.into());
    Diagnostic::new(range, Some(severity), Some(code), Some("teiscope".into()), message, None, None)
}
