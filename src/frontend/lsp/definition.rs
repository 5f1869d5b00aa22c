//! Where a pointer, an include or a declaration of a schema leads.

use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{GotoDefinitionParams, Location};

use super::cache::id_of;
use super::context::RequestContext;
use crate::tei::pointers::{Referent, Referents, is_pointer, takes_key, tokens};
use crate::xml::reference::scheme;
use crate::xml::{Attribute, Caret, FILE_SIZE, Node, Position, XINCLUDE_NAMESPACE, chars};

/// What the text at the caret refers to.
pub struct Link {
    /// The bytes of the reference.
    pub written: Range<usize>,
    pub target: Target,
}

/// What a reference leads to.
#[derive(Clone, PartialEq, Eq)]
pub enum Target {
    /// An element with this id, in this file or in what that includes.
    Id(PathBuf, String),
    File(PathBuf),
    /// A URL, or a file that is not XML.
    Outside(String),
}

/// Answers `textDocument/definition`.
pub fn find(context: &RequestContext<'_>, parameters: &GotoDefinitionParams) -> Option<Location> {
    let at = context.buffer.text.offset(parameters.text_document_position_params.position);
    match link_at(context, at)?.target {
        Target::Id(file, id) => with_element(context, &file, &id, |element| start_tag(context, element))?,
        Target::File(file) => context.locations.location(&file, Position::START, Position::START),
        Target::Outside(_) => None,
    }
}

fn start_tag(context: &RequestContext<'_>, element: Node<'_>) -> Option<Location> {
    let (draft, span) = (context.draft()?, element.start_tag());
    if std::ptr::eq(element.document(), &draft.document) && element.is_own() {
        return Some(Location::new(context.buffer.uri.clone(), context.buffer.text.range(draft.typed(span))));
    }
    let (start, end) = element.document().locate(span);
    context.locations.location(file_of(element), start, end)
}

/// The file in which an element is written.
pub fn file_of(element: Node<'_>) -> &Path {
    element.document().source(element.span().source).path()
}

/// Calls `work` with the element that has this id. For the request's own document, that is read from the editor's text.
pub fn with_element<T>(
    context: &RequestContext<'_>,
    file: &Path,
    id: &str,
    work: impl FnOnce(Node<'_>) -> T,
) -> Option<T> {
    if let Some(own) =
        context.draft()?.document.element_by_id(id).filter(|it| file == context.buffer.file || file == file_of(*it))
    {
        return Some(work(own));
    }
    context.cache.document(file)?.document.element_by_id(id).map(work)
}

/// The pointer, include or schema reference at an offset of the request's document.
pub fn link_at(context: &RequestContext<'_>, at: usize) -> Option<Link> {
    let (text, draft) = (context.text(), context.draft()?);
    let file_at = |href: &str| context.cache.schema_cache()?.file_at(&draft.document, href);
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
        let file = href.map_or_else(|| Some(context.buffer.file.clone()), |href| file_at(&element.rebase(href)))?;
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
    let mut targets = context.cache.with_pointers(|pointers| {
        let mut referents = Referents::new(pointers, &draft.document, context.includers().tree());
        let all = if may_point(attribute) { referents.of(attribute) } else { Vec::new() };
        (all.into_iter().map(Resolution::from).collect::<Vec<_>>(), referents.dependencies())
    });
    let (written, number) = if targets.len() == items.len() { (items[number].clone(), number) } else { (value, 0) };
    let target = match (number < targets.len()).then(|| targets.swap_remove(number))? {
        Resolution::Found(target) => target,
        Resolution::Sought(id) => Target::Id(holder_of(context, &id)?, id),
    };
    Some(Link { written, target })
}

/// How far a pointer can be resolved from its own document.
pub enum Resolution {
    Found(Target),
    /// No element with this id is within its reach, but the corpus may have one.
    Sought(String),
}

impl From<Referent<'_>> for Resolution {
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

/// Whether an attribute can name an id: a TEI pointer, a DTD's `IDREF` or a `@key`.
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
fn holder_of(context: &RequestContext<'_>, id: &str) -> Option<PathBuf> {
    let (files, own) = (context.cache.policy.project.files(), &context.buffer.file);
    let corpus = context.verdicts.includer(own).unwrap_or(own);
    let has_id = |file: &&Path| {
        files.read(file, FILE_SIZE).is_ok_and(|bytes| memchr::memmem::find(&bytes, id.as_bytes()).is_some())
            && context.cache.document(file).is_some_and(|it| it.document.element_by_id(id).is_some())
    };
    let members = context.verdicts.documents().filter(|(entry, _)| entry.member_of.as_deref() == Some(corpus));
    let member = members.map(|(entry, _)| &*entry.file).take_while(|_| !(context.is_cancelled)()).find(has_id);
    member.map(PathBuf::from).or_else(|| context.corpus.surveyor.survey().register_with(id, own).map(PathBuf::from))
}
