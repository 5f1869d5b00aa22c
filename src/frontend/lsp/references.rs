//! The pointers of a corpus that lead to one id.

use std::ops::Range;
use std::path::{Path, PathBuf};

use lsp_types::{Location, ReferenceParams};

use super::cache::id_of;
use super::context::{Includers, RequestContext};
use super::definition::{Resolution, Target, file_of, items, link_at, may_point, with_element};
use crate::tei::pointers::{Pointers, Referents};
use crate::xml::{Access, Attribute, Caret, Document, Position, Source, XINCLUDE_NAMESPACE, chars};

/// An id, with the file in which its element is written.
pub struct Subject {
    pub file: PathBuf,
    pub id: String,
    /// The bytes at the caret that stand for it.
    pub written: Range<usize>,
}

type Place = (PathBuf, Position, Position);

/// The id that is declared or pointed to at the caret.
pub fn subject_at(context: &RequestContext<'_>, at: usize) -> Option<Subject> {
    let declared = || {
        let Caret::Value { tag, name, value } = Caret::at(context.text(), at) else { return None };
        let element = context.draft()?.element_at(tag)?;
        element.attributes().find(|it| is_id(*it) && it.written_name() == context.text()[name.clone()])?;
        Some(Subject { file: context.buffer.file.clone(), id: id_of(element)?.into(), written: value })
    };
    declared().or_else(|| {
        let link = link_at(context, at)?;
        let Target::Id(file, id) = link.target else { return None };
        Some(Subject { file: with_element(context, &file, &id, |it| file_of(it).into())?, id, written: link.written })
    })
}

fn is_id(attribute: Attribute<'_>) -> bool {
    attribute.is_declared_id() || attribute.written_name() == "xml:id"
}

/// Answers `textDocument/references`, by parsing every document of the corpus.
pub fn find(context: &RequestContext<'_>, parameters: &ReferenceParams) -> anyhow::Result<Option<Vec<Location>>> {
    let at = context.buffer.text.offset(parameters.text_document_position.position);
    let Some(subject) = subject_at(context, at) else { return Ok(None) };
    let (verdicts, cache, project) = (context.verdicts, context.cache, &context.cache.policy.project);
    let search = Search {
        subject: &subject,
        access: &project.reader.access,
        with_declaration: parameters.context.include_declaration,
        pointers: Pointers::new(project.reader.sharing(Default::default()))
            .with_registers(project.registers.files.clone()),
    };
    let (surveyor, corpus) = (&context.corpus.surveyor, verdicts.includer(&subject.file).unwrap_or(&subject.file));
    let in_document = |document: &Document, includer: Option<&Path>| {
        let leads_there = |lead: Resolution| match lead {
            Resolution::Found(Target::Id(file, id)) if id == subject.id => {
                let is_included = |it: &Document| it.element_by_id(&id).is_some_and(|it| file_of(it) == subject.file);
                file == subject.file || cache.document(&file).is_some_and(|it| is_included(&it.document))
            }
            Resolution::Sought(id) if id == subject.id => {
                includer.unwrap_or(document.path()) == corpus
                    || surveyor.survey().register_with(&id, document.path()) == Some(&subject.file)
            }
            _ => false,
        };
        search.in_document(document, Includers::new(includer, verdicts, cache).tree(), &leads_there)
    };
    let locations = verdicts.gather(in_document, context.is_cancelled)?;
    Ok(Some(locations.iter().filter_map(|(file, start, end)| context.locations.location(file, *start, *end)).collect()))
}

struct Search<'a> {
    subject: &'a Subject,
    with_declaration: bool,
    pointers: Pointers,
    access: &'a Access,
}

impl Search<'_> {
    /// Only what is written in the document's own file counts, since each file that it includes is searched too.
    fn in_document(
        &self,
        document: &Document,
        corpus: Option<&Document>,
        leads_there: &dyn Fn(Resolution) -> bool,
    ) -> Vec<Place> {
        let (Subject { file, id, .. }, source) = (self.subject, document.source(0));
        let (mut referents, mut found) = (Referents::new(&self.pointers, document, corpus), Vec::new());
        let own = document.root().descendant_elements().filter(|element| element.is_own());
        for attribute in own.flat_map(|element| element.attributes()).filter(|it| it.is_written()) {
            let value = attribute.value();
            if is_id(attribute) && self.with_declaration && document.path() == file && chars::trim(value) == id {
                found.push(value_of(attribute, source));
            }
            // A prefix or an escape may hide the id.
            if may_point(attribute) && (value.contains(id.as_str()) || value.contains([':', '%'])) {
                let (leads, whole) = (referents.of(attribute), value_of(attribute, source));
                let items: Vec<Range<usize>> = items(source.text(), whole.clone()).collect();
                let written = if items.len() == leads.len() { items } else { vec![whole; leads.len()] };
                found
                    .extend(leads.into_iter().zip(written).filter_map(|(it, at)| leads_there(it.into()).then_some(at)));
            }
        }
        let includes =
            document.as_written().root().descendant_elements().filter(|it| it.name().is(XINCLUDE_NAMESPACE, "include"));
        for pointer in includes.filter_map(|include| include.attribute("xpointer")).filter(|it| it.value() == id) {
            let href = pointer.owner().value("href").map(|href| pointer.owner().rebase(href));
            let target =
                href.map_or(Some(document.path().into()), |href| self.access.resolve(document.path(), &href).ok());
            found.extend((target.as_ref() == Some(file)).then(|| value_of(pointer, source)));
        }
        found.sort_by_key(|range| range.start);
        let place = |at: Range<usize>| {
            (document.path().into(), source.position(at.start as u32), source.position(at.end as u32))
        };
        found.into_iter().map(place).collect()
    }
}

/// Where an attribute's value is written. One that an entity brings in stands at the reference to that.
fn value_of(attribute: Attribute<'_>, source: &Source) -> Range<usize> {
    let (start, end) = (attribute.span().start as usize, attribute.span().end as usize);
    let opening = source.text().get(start..end).and_then(|written| written.find(['"', '\'']));
    opening.map_or(start..end, |at| start + at + 1..(end - 1).max(start + at + 1))
}
