//! What is unknown is not called wrong. In each case here, the ledger already says what could not be read.

use crate::base::rule::{Defect, Severity};
use crate::xml::{Document, Fault};

/// Whether the fault is about the value of an attribute that holds an entity which could not be read.
pub fn rests_on_unread_entity(document: &Document, fault: &Fault) -> bool {
    let attribute = fault.site.node.zip(fault.site.attribute);
    let Some(attribute) = attribute.and_then(|(node, name)| document.node(node).attribute_named(name)) else {
        return false;
    };
    let span = attribute.span();
    let written = document.source(span.source).text().get(span.start as usize..span.end as usize).unwrap_or_default();
    // A reference that could not be expanded stays in the value as it is written.
    let mut names = attribute.value().split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
    !fault.unchecked
        && fault.defect != Defect::UnknownAttribute
        && names.any(|name| name != "amp" && written.contains(&format!("&{name};")))
}

/// Makes a warning of what only P5's vocabulary objects to, since the grammar that could not be read may allow it.
pub fn leave_to_grammar(fault: &mut Fault) {
    const CAVEAT: &str = "This goes by plain P5. The document's own schema could not be read, and may allow it.";
    fault.severity = fault.severity.min(Severity::Warning);
    fault.mend.iter_mut().for_each(|mend| mend.safe = false);
    fault.help = Some(fault.help.take().map_or_else(|| CAVEAT.into(), |help| format!("{CAVEAT} {help}")));
}
