//! The built-in `proofing` profile: likely mistakes that no schema can see.
//!
//! False alarms are the main risk here. So each rule first finds out what the document usually does, and reports
//! nothing where it has no regular practice.

mod citation;
mod dates;
mod marks;
mod normal_form;
mod numbering;
mod scripts;
mod text_range;

pub use normal_form::{Form, Forms, NORMAL_FORM};

use super::Subject;
use crate::base::rule::Rule;
use crate::checks::tei_elements::is_any;
use crate::xml::{Fault, Node};

pub const NAME: &str = "proofing";
pub const DESCRIPTION: &str = "Slips that no schema sees, in numbering, citation, characters and dates";

pub const RULES: [&Rule; 8] = [
    &numbering::REPEATED,
    &numbering::SEQUENCE,
    &citation::CITATION,
    &scripts::MIXED_SCRIPT,
    &NORMAL_FORM,
    &marks::STRAY_MARK,
    &dates::DATE_TEXT,
    &dates::LIFESPAN,
];

/// The faults of all rules but [`NORMAL_FORM`], which the corpus as a whole decides from the [`Forms`].
pub fn check(subject: &Subject<'_>) -> (Vec<Fault>, Forms) {
    let (document, mut faults) = (subject.document, Vec::new());
    let wants = |rule: &Rule| subject.selection.wants(rule.id);
    if wants(&numbering::REPEATED) || wants(&numbering::SEQUENCE) {
        faults.extend(numbering::check(document).into_iter().filter(|fault| subject.selection.wants(&fault.rule)));
    }
    if wants(&citation::CITATION) {
        faults.extend(citation::check(document, &faults));
    }
    if wants(&dates::DATE_TEXT) || wants(&dates::LIFESPAN) {
        faults.extend(dates::check(document, subject.corpus()));
    }
    let forms = match [&scripts::MIXED_SCRIPT, &marks::STRAY_MARK, &NORMAL_FORM].into_iter().any(wants) {
        true => Forms::of_plain(document).unwrap_or_else(|| check_characters(subject, &mut faults)),
        false => Forms::default(),
    };
    faults.iter_mut().for_each(|fault| fault.origin = Some(NAME.into()));
    (faults, if wants(&NORMAL_FORM) { forms } else { Forms::default() })
}

fn check_characters(subject: &Subject<'_>, faults: &mut Vec<Fault>) -> Forms {
    let is_beyond_ascii = |node: &Node<'_>| node.is_text() && node.is_own() && !node.text().is_ascii();
    let texts: Vec<Node<'_>> = subject.document.root().descendants().filter(is_beyond_ascii).collect();
    if subject.selection.wants(scripts::MIXED_SCRIPT.id) {
        faults.extend(scripts::check(subject.document, &texts));
    }
    if subject.selection.wants(marks::STRAY_MARK.id) {
        faults.extend(marks::check(&texts));
    }
    Forms::of(&texts)
}

/// Whether an element is a later part of another, or its copy or alternative, and so may have the same number.
fn continues(element: Node<'_>) -> bool {
    element.attributes().any(|attribute| match attribute.name().local() {
        "part" => matches!(attribute.value(), "M" | "F" | "Y"),
        name => ["prev", "copyOf", "sameAs", "exclude"].contains(&name),
    })
}
