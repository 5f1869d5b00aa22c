//! An attribute that a DTD supplies is not the author's, who cannot remove what is not written.

use crate::base::rule::Layer;
use crate::xml::{Document, Fault};

/// Whether a fault is still to be reported, once it is known whose attribute it is about.
///
/// The built-in rules let such an attribute pass. What a schema or a profile finds stays, since other tools see the
/// default too, and then says where the attribute comes from.
pub fn keeps(document: &Document, fault: &mut Fault) -> bool {
    let attribute = fault.site.node.zip(fault.site.attribute);
    let attribute = attribute.and_then(|(node, name)| document.node(node).attribute_named(name));
    let Some(attribute) = attribute.filter(|attribute| !attribute.is_written() && !fault.unchecked) else {
        return true;
    };
    let (name, element) = (attribute.written_name(), attribute.owner().written_name());
    fault.mend = None;
    fault.message.push_str(" (a default of the DTD)");
    fault.help = Some(format!("@{name} is not written here: the DTD supplies it. Change the ATTLIST of <{element}>."));
    !matches!(fault.layer, Layer::Vocabulary | Layer::Tei)
}
