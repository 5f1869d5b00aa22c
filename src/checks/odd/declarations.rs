//! What a `schemaSpec` declares, with each group written out where it is referred to.

use percent_encoding::percent_decode_str;

use super::open_files::OpenFiles;
use super::slip::{Slip, refuse};
use super::syntax::{descendants, ident, is_prose, tei_name, token};
use crate::base::phrase::{listed, quoted};
use crate::xml::{Document, Node, XINCLUDE_NAMESPACE};

const DEEPEST: usize = 200;

/// The `schemaSpec`s of a document, but for those in examples and descriptions.
pub fn schema_specs(document: &Document) -> impl Iterator<Item = Node<'_>> {
    descendants(document.root(), "schemaSpec").filter(|spec| !spec.ancestors().any(is_prose))
}

/// The `schemaSpec` of this name, or else the first.
pub fn schema_spec<'d>(document: &'d Document, name: Option<&str>) -> Result<Node<'d>, Slip> {
    let is_named = |spec: &Node<'_>| name.is_none_or(|name| ident(*spec) == name || spec.value("xml:id") == Some(name));
    if let Some(spec) = schema_specs(document).find(is_named) {
        return Ok(spec);
    }
    let root = document.root_element();
    require_read(root)?;
    match listed(schema_specs(document).take(20).map(ident), "and") {
        known if known.is_empty() => refuse(root, "there is no <schemaSpec>"),
        known => refuse(root, format!("there is no <schemaSpec> {}, only {known}", quoted(name.unwrap_or_default()))),
    }
}

/// The declarations of a `schemaSpec`, in order. A `specGrpRef` is among them only if its group is missing.
pub fn declarations<'d>(open_files: &'d OpenFiles<'_>, schema_spec: Node<'d>) -> Result<Vec<Node<'d>>, Slip> {
    let mut reader =
        Reader { open_files, main: schema_spec.document(), open: Vec::new(), done: Vec::new(), found: Vec::new() };
    require_read(schema_spec)?;
    reader.content(schema_spec)?;
    Ok(reader.found)
}

struct Reader<'d, 'l> {
    open_files: &'d OpenFiles<'l>,
    main: &'d Document,
    /// The groups that are being read, each within the one before.
    open: Vec<Node<'d>>,
    done: Vec<Node<'d>>,
    found: Vec<Node<'d>>,
}

impl<'d> Reader<'d, '_> {
    fn content(&mut self, parent: Node<'d>) -> Result<(), Slip> {
        parent.child_elements().try_for_each(|node| self.declaration(node, node))
    }

    /// `from` is the node itself, or the reference that leads to it.
    fn declaration(&mut self, node: Node<'d>, from: Node<'d>) -> Result<(), Slip> {
        match tei_name(node) {
            "specGrp" | "specGrpRef" | "schemaSpec" => self.group(node, from),
            "moduleRef" | "elementRef" | "classRef" | "macroRef" | "dataRef" | "elementSpec" | "classSpec"
            | "macroSpec" | "dataSpec" | "moduleSpec" | "constraintSpec" | "constraintDecl" => {
                self.found.push(node);
                Ok(())
            }
            // A group may hold paragraphs, and those may hold references.
            "p" | "ab" | "div" | "list" | "item" | "TEI" | "text" | "body" => self.content(node),
            _ => Ok(()),
        }
    }

    fn group(&mut self, group: Node<'d>, from: Node<'d>) -> Result<(), Slip> {
        if let Some(first) = self.open.iter().position(|open| *open == group) {
            let names = self.open[first..].iter().chain([&group]).filter_map(|it| it.value("xml:id"));
            return refuse(from, format!("the groups form a cycle: {}", names.collect::<Vec<_>>().join(" → ")));
        }
        if self.open.len() > DEEPEST {
            return refuse(from, format!("groups are nested more than {DEEPEST} deep"));
        }
        if self.done.contains(&group) {
            return Ok(());
        }
        self.open.push(group);
        if tei_name(group) == "specGrpRef" {
            match self.target(group)? {
                Some(target) => require_read(target).and_then(|()| self.declaration(target, group))?,
                None => self.found.push(group),
            }
        } else {
            self.content(group)?;
        }
        self.done.extend(self.open.pop());
        Ok(())
    }

    fn target(&self, reference: Node<'d>) -> Result<Option<Node<'d>>, Slip> {
        let Some(target) = token(reference, "target") else { return refuse(reference, "<specGrpRef> lacks @target") };
        let (file, id) = target.split_once('#').unwrap_or((target, ""));
        let document = if file.is_empty() { reference.document() } else { self.open_files.open(reference, file)? };
        let id = percent_decode_str(id).decode_utf8_lossy();
        if id.is_empty() {
            return Ok(Some(document.root_element()));
        }
        // An example may show the very group, id and all.
        let is_target = |node: &Node<'_>| token(*node, "xml:id") == Some(&id) && !tei_name(*node).is_empty();
        let find = |document: &'d Document| {
            let found = document.element_by_id(&id).filter(is_target);
            found.or_else(|| document.root().descendant_elements().find(is_target))
        };
        match find(document).or_else(|| find(self.main).filter(|_| file.is_empty())) {
            None => require_read(document.root_element()).map(|()| None),
            found => Ok(found),
        }
    }
}

/// Refuses declarations of which a part is unknown. An example that could not be included does no harm.
fn require_read(node: Node<'_>) -> Result<(), Slip> {
    let is_gap = |it: &Node<'_>| it.is_unread() || it.name().is(XINCLUDE_NAMESPACE, "include");
    match node.descendant_elements().filter(is_gap).find(|gap| !gap.ancestors().any(is_prose)) {
        Some(gap) if gap.is_unread() => refuse(gap, "what is included here cannot be read"),
        Some(gap) => refuse(gap, "XInclude is followed only in a local ODD; map its address to a copy"),
        None => Ok(()),
    }
}
