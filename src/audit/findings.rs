//! From faults in a tree to the findings that are reported.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::record::Foreign;
use crate::audit::entry::Finding;
use crate::base::rule::{Rule, Severity};
use crate::settings::Policy;
use crate::xml::{Document, Fault, Position, Source};

/// Applies the selection and the user's severities. What could not be checked stays, selected or not, since it is
/// the reason for a verdict. An echo stays only if the user has selected its rule or family.
pub fn apply_policy(policy: &Policy, faults: &mut Vec<Fault>) {
    faults.retain_mut(|fault| {
        let is_unasked = fault.echo && policy.selection.select.is_empty();
        let wanted = policy.selection.wants(&fault.rule) && !is_unasked;
        fault.severity =
            if wanted { policy.severity(&fault.rule, fault.severity) } else { fault.severity.min(Severity::Warning) };
        wanted || fault.unchecked
    });
}

/// Those written in the document's own file, in order, and those written in others.
pub fn located(document: &Document, faults: Vec<Fault>) -> (Arc<[Finding]>, Vec<Foreign>) {
    let mut texts = Texts::default();
    let (mut own, mut foreign) = (Vec::new(), Vec::new());
    for fault in faults {
        let source = document.source(fault.site.span.source);
        let mut finding = texts.finding(&fault, source);
        finding.xpath = fault.site.node.map(|node| {
            let node = document.node(node);
            match fault.site.attribute.and_then(|name| node.attribute_named(name)) {
                Some(attribute) => format!("{}/@{}", node.xpath(), attribute.written_name()).into(),
                None => node.xpath().into(),
            }
        });
        if source.path() == document.path() {
            own.push(finding);
        } else {
            foreign.push(Foreign { file: source.path().into(), finding });
        }
    }
    own.sort_by_key(|finding| finding.start);
    (own.into(), foreign)
}

/// The one finding of a file that gave no tree.
pub fn of_malformed(fault: &Fault, source: &Source, file: &std::path::Path) -> Finding {
    let finding = Finding { severity: Severity::Error, ..Texts::default().finding(fault, source) };
    if source.path() == file { finding } else { brought_home(&Foreign { file: source.path().into(), finding }) }
}

/// A finding in a file that has no verdict of its own, such as a DTD, is told at the start of the one that uses it.
pub fn brought_home(Foreign { file, finding }: &Foreign) -> Finding {
    let name = file.file_name().unwrap_or_default().display();
    let place = format!("It is written in {}, on line {}.", file.display(), finding.start.line);
    Finding {
        start: Position::START,
        end: Position::START,
        message: format!("in {name}: {}", finding.message).into(),
        help: Some(finding.help.as_ref().map_or_else(|| place.clone(), |help| format!("{place} {help}")).into()),
        ..finding.clone()
    }
}

/// A finding that rests on no tree, at the start of the file.
pub fn plain(rule: &Rule, message: impl Into<Arc<str>>, help: impl Into<Arc<str>>) -> Finding {
    Finding {
        rule: rule.id.into(),
        severity: rule.severity,
        start: Position::START,
        end: Position::START,
        message: message.into(),
        help: Some(help.into()),
        xpath: None,
        unchecked: false,
    }
}

/// A million findings are mostly repeats of a few texts.
#[derive(Default)]
struct Texts(FxHashSet<Arc<str>>);

impl Texts {
    fn shared(&mut self, text: &str) -> Arc<str> {
        self.0.get(text).cloned().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.0.insert(text.clone());
            text
        })
    }

    fn finding(&mut self, fault: &Fault, source: &Source) -> Finding {
        Finding {
            rule: self.shared(&fault.rule),
            severity: fault.severity,
            start: source.position(fault.site.span.start),
            end: source.position(fault.site.span.end),
            message: self.shared(&fault.message),
            help: fault.help.as_deref().map(|help| self.shared(help)),
            xpath: None,
            unchecked: fault.unchecked,
        }
    }
}
