//! Where a pointer, an include or a declaration of a schema leads.

use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{GotoDefinitionParams, Location};

use super::scene::Scene;
use super::shelf::id_of;
use crate::tei::pointers::{Referent, Referents, is_pointer, takes_key, tokens};
use crate::xml::reference::scheme;
use crate::xml::{Attribute, Caret, FILE_SIZE, Node, Position, XINCLUDE_NAMESPACE, chars};

/// What the text at the caret refers to.
pub struct Link {
    /// The bytes of the reference.
    pub written: Range<usize>,
    pub target: Target,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Target {
    /// An element with this id, in this file or in what that includes.
    Id(PathBuf, String),
    File(PathBuf),
    /// A URL, or a file that is not XML.
    Outside(String),
}

pub fn find(scene: &Scene<'_>, parameters: &GotoDefinitionParams) -> Option<Location> {
    let at = scene.buffer.text.offset(parameters.text_document_position_params.position);
    match link_at(scene, at)?.target {
        Target::Id(file, id) => with_element(scene, &file, &id, |element| start_tag(scene, element))?,
        Target::File(file) => scene.places.location(&file, Position::START, Position::START),
        Target::Outside(_) => None,
    }
}

fn start_tag(scene: &Scene<'_>, element: Node<'_>) -> Option<Location> {
    let (draft, span) = (scene.draft()?, element.start_tag());
    if std::ptr::eq(element.document(), &draft.document) && element.is_own() {
        return Some(Location::new(scene.buffer.uri.clone(), scene.buffer.text.range(draft.typed(span))));
    }
    let (start, end) = element.document().locate(span);
    scene.places.location(file_of(element), start, end)
}

/// The file in which an element is written.
pub fn file_of(element: Node<'_>) -> &Path {
    element.document().source(element.span().source).path()
}

/// Hands over the element that a target names. That of this document comes from its text as it is.
pub fn with_element<T>(scene: &Scene<'_>, file: &Path, id: &str, work: impl FnOnce(Node<'_>) -> T) -> Option<T> {
    if let Some(own) =
        scene.draft()?.document.element_by_id(id).filter(|it| file == scene.buffer.file || file == file_of(*it))
    {
        return Some(work(own));
    }
    scene.shelf.document(file)?.document.element_by_id(id).map(work)
}

pub fn link_at(scene: &Scene<'_>, at: usize) -> Option<Link> {
    let (text, draft) = (scene.text(), scene.draft()?);
    let file_at = |href: &str| scene.shelf.guides()?.file_at(&draft.document, href);
    let (tag, name, value) = match Caret::at(text, at) {
        Caret::Value { tag, name, value } => (tag, &text[name], value),
        Caret::Doctype => {
            let doctype = draft.document.doctype()?;
            let target = Target::File(file_at(doctype.system_id.as_deref()?)?);
            return Some(Link { written: draft.typed(doctype.span), target });
        }
        _ => return None,
    };
    let items: Vec<Range<usize>> = items(text, value.clone()).collect();
    let number = items.iter().position(|item| at <= item.end).or(items.len().checked_sub(1))?;
    let whole = |target| Some(Link { written: value.clone(), target });
    if text[tag..].starts_with("<?") {
        return whole(Target::File(
            file_at(text[value.clone()].trim()).filter(|_| name == "href" || name.ends_with("Schema"))?,
        ));
    }
    let element = draft.element_at(tag)?;
    if element.name().is(XINCLUDE_NAMESPACE, "include") {
        let href = element.value("href").filter(|href| !href.is_empty());
        let file = href.map_or_else(|| Some(scene.buffer.file.clone()), |href| file_at(&element.rebase(href)))?;
        let id = element.value("xpointer").filter(|id| chars::is_ncname(id));
        return whole(id.map_or(Target::File(file.clone()), |id| Target::Id(file, id.into())));
    }
    let attribute = element.attributes().find(|attribute| attribute.written_name() == name)?;
    let names_schema = attribute.name().local().to_lowercase().ends_with("schemalocation")
        || element.name().local() == "schemaRef" && name == "url";
    if names_schema {
        let target = Target::File(file_at(&text[items[number].clone()])?);
        return Some(Link { written: items[number].clone(), target });
    }
    let mut targets = scene.shelf.with_pointers(|pointers| {
        let mut referents = Referents::new(pointers, &draft.document, scene.around().tree());
        let all = if may_point(attribute) { referents.of(attribute) } else { Vec::new() };
        (all.into_iter().map(Lead::from).collect::<Vec<_>>(), referents.dependencies())
    });
    let (written, number) = if targets.len() == items.len() { (items[number].clone(), number) } else { (value, 0) };
    let target = match (number < targets.len()).then(|| targets.swap_remove(number))? {
        Lead::Found(target) => target,
        Lead::Sought(id) => Target::Id(holder_of(scene, &id)?, id),
    };
    Some(Link { written, target })
}

/// What a pointer's own document can tell of it.
pub enum Lead {
    Found(Target),
    /// No element with this id is within its reach, but the corpus may have one.
    Sought(String),
}

impl From<Referent<'_>> for Lead {
    fn from(referent: Referent<'_>) -> Self {
        Self::Found(match referent {
            Referent::Element(it) => Target::Id(file_of(it).into(), id_of(it).unwrap_or_default().into()),
            Referent::File(file, Some(id)) => Target::Id(file, id),
            Referent::File(file, None) => Target::File(file),
            // A pointer that names another file is not found in a third.
            Referent::Unknown { pointer, id: Some(id) }
                if scheme(&pointer).is_some() || pointer.trim_start_matches('#') == id =>
            {
                return Self::Sought(id);
            }
            Referent::Unknown { pointer, .. } => Target::Outside(pointer),
        })
    }
}

pub fn may_point(attribute: Attribute<'_>) -> bool {
    let (element, name) = (attribute.owner().name(), attribute.name());
    is_pointer(element, name) || attribute.is_declared_idref() || name.is("", "key") && takes_key(element)
}

/// Where each pointer of a value is written.
pub fn items(text: &str, value: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    tokens(&text[value]).map(|token| {
        let start = token.as_ptr().addr() - text.as_ptr().addr();
        start..start + token.len()
    })
}

/// The fellow member of a corpus that has this id, or else the nearest file that looks like a register and has it.
fn holder_of(scene: &Scene<'_>, id: &str) -> Option<PathBuf> {
    let (files, own) = (scene.shelf.policy.project.files(), &scene.buffer.file);
    let corpus = scene.verdicts.includer(own).unwrap_or(own);
    let has_id = |file: &&PathBuf| {
        files.read(file, FILE_SIZE).is_ok_and(|bytes| memchr::memmem::find(&bytes, id.as_bytes()).is_some())
            && scene.shelf.document(file).is_some_and(|it| it.document.element_by_id(id).is_some())
    };
    let members = scene.verdicts.documents().filter(|(entry, _)| entry.member_of.as_deref() == Some(corpus));
    let member = members.map(|(entry, _)| &entry.file).take_while(|_| !(scene.is_cancelled)()).find(has_id);
    member.cloned().or_else(|| scene.corpus.surveyor.survey().register_with(id, own).map(PathBuf::from))
}
