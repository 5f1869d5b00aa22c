//! Writes attribute groups out in the types that use them.
//!
//! The engine gathers a type's groups anew for each element and each attribute that it meets. The TEI's types nest a
//! dozen groups each, so that gathering was most of the time that validation took.

use rustc_hash::FxHashSet;
use xsd_schema::SchemaSet;
use xsd_schema::arenas::{ComplexTypeDefData, ResolvedAttributeUse, SchemaArenas};
use xsd_schema::parser::frames::{AttributeUseKind, AttributeUseResult};

type Use = (AttributeUseResult, ResolvedAttributeUse);

pub fn flatten(schema: &mut SchemaSet) {
    let arenas = schema.arenas.entries_mut();
    let types = arenas.complex_types.iter().filter(|(_, it)| !it.resolved_attribute_groups.is_empty());
    let flat: Vec<_> = types.filter_map(|(key, it)| Some((key, uses_in_groups(arenas, it)?))).collect();
    for (key, uses) in flat {
        let Some(complex) = arenas.get_complex_type_mut(key) else { continue };
        complex.attribute_groups.clear();
        complex.resolved_attribute_groups.clear();
        for (written, resolved) in uses {
            complex.attributes.push(written);
            complex.resolved_attributes.push(resolved);
        }
    }
}

/// `None` where the groups mean more than a list of their attributes would.
fn uses_in_groups(arenas: &SchemaArenas, complex: &ComplexTypeDefData) -> Option<Vec<Use>> {
    let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<_> = complex.resolved_attribute_groups.iter().rev().copied().collect();
    while let Some(key) = pending.pop() {
        let Some(group) = seen.insert(key).then(|| arenas.attribute_groups.get(key)).flatten() else { continue };
        let is_local = |it: &AttributeUseResult| it.attribute.ref_name.is_none();
        if group.attribute_wildcard.is_some()
            || group.resolved_ref.is_some()
            || group.attributes.len() != group.resolved_attributes.len()
            || group.target_namespace != complex.target_namespace && group.attributes.iter().any(is_local)
        {
            return None;
        }
        uses.extend(group.attributes.iter().cloned().zip(group.resolved_attributes.iter().cloned()));
        pending.extend(group.resolved_attribute_groups.iter().rev());
    }
    // A prohibition has no effect in a group, and would have one in the type.
    uses.retain(|(written, _)| written.use_kind != AttributeUseKind::Prohibited);
    let mut names = FxHashSet::default();
    let all = complex.attributes.iter().zip(&complex.resolved_attributes).chain(uses.iter().map(|it| (&it.0, &it.1)));
    let are_distinct =
        all.into_iter().all(|(written, resolved)| names.insert((written.attribute.name, resolved.resolved_ref)));
    (are_distinct && complex.attributes.len() == complex.resolved_attributes.len()).then_some(uses)
}
