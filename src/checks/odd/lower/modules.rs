//! RELAX NG modules that an ODD takes in with `moduleRef/@url`.

use super::Lowerer;
use crate::base::phrase::quoted;
use crate::checks::odd::flatten::{copy, defined, flatten, retain_components};
use crate::checks::odd::open_files::OpenFiles;
use crate::checks::odd::slip::{NOT_COMPILED, Slip, refuse};
use crate::checks::odd::syntax::{children, token};
use crate::checks::odd::tag::{Tag, rng};
use crate::engines::relaxng::{NAMESPACE, Parts, Syntax};
use crate::xml::Node;

/// The RELAX NG file that `href` names from a node, as one tree.
pub fn load(open_files: &OpenFiles<'_>, from: Node<'_>, href: &str) -> Result<Tag, Slip> {
    let unread = |reason: String| Slip::new(&NOT_COMPILED, from, format!("cannot load {}: {reason}", quoted(href)));
    let file = open_files.loader.text(&open_files.base(from), href).map_err(unread)?;
    let syntax = if file.content.text().trim_start().starts_with('<') { Syntax::Xml } else { Syntax::Compact };
    let parts = Parts::load(&file.uri, syntax, open_files.loader).map_err(|error| unread(error.to_string()))?;
    if parts.root().name().namespace() != NAMESPACE {
        return refuse(from, format!("{} is not RELAX NG", quoted(href)));
    }
    flatten(&parts)
}

impl Lowerer<'_, '_> {
    /// Each as a `div`, without its start. From then on their patterns can be referred to.
    pub(super) fn modules(&mut self) -> Result<Vec<Tag>, Slip> {
        let (mut modules, mut seen) = (Vec::new(), Vec::new());
        for &reference in &self.merged.externals {
            let (url, prefix) = (token(reference, "url").unwrap_or_default(), token(reference, "prefix"));
            let mut own = rng("div").made_from(reference);
            for node in children(reference, "content").flat_map(Node::child_elements) {
                own = own.with_children([copy(node, None)?]);
            }
            if !seen.contains(&(url, prefix)) {
                seen.push((url, prefix));
                let mut module = load(self.open_files, reference, url)?;
                if module.name != "grammar" {
                    return refuse(reference, format!("{} is no grammar, and so defines no pattern", quoted(url)));
                }
                retain_components(&mut module, &mut |component| component.name != "start");
                prefix.into_iter().for_each(|prefix| add_prefix(&mut module, prefix));
                // What the ODD defines anew, with no way to combine, replaces the module's definition.
                let mut replaced = Vec::new();
                retain_components(&mut own, &mut |it| {
                    replaced.extend(it.get("name").filter(|_| it.get("combine").is_none()).map(String::from));
                    true
                });
                let is_kept =
                    |it: &Tag| it.get("combine").is_some() || !replaced.iter().any(|name| it.get("name") == Some(name));
                retain_components(&mut module, &mut |component| is_kept(component));
                own = own.with_children([Tag { name: "div", ..module }]);
            }
            self.external.extend(defined(&mut own));
            modules.push(own);
        }
        Ok(modules)
    }
}

fn add_prefix(module: &mut Tag, prefix: &str) {
    let names = defined(module);
    module.visit(&mut |tag| {
        let names_pattern = tag.namespace == NAMESPACE && matches!(tag.name, "define" | "ref" | "parentRef");
        for (_, name) in tag.attributes.iter_mut().filter(|(attribute, _)| names_pattern && attribute == "name") {
            if names.contains(name.trim()) {
                *name = format!("{prefix}{}", name.trim());
            }
        }
    });
}
