//! The popup that says what an element or attribute means.

use super::link::{Effect, Link, Place, Topic};
use super::scope::Scope;
use super::widgets::text::{fitted, plain, span, wrapped};
use super::widgets::theme::{ACCENT, FAINT, PLAIN};
use super::widgets::{Row, Sheet};
use crate::checks::schema::Meaning;
use crate::frontend::report::meaning::{self, Section};
use crate::tei::NAMESPACE;
use crate::xml::{Document, Node, Position};

/// The popup for `name`, which is `ELEMENT` or `ELEMENT/@ATTRIBUTE`, or else for what stands at the place.
pub fn topic(name: Option<String>, place: Option<Place>) -> Topic {
    Topic::new(format!("explain {name:?} {place:?}"), move |scope, _| {
        let number = place.as_ref().and_then(|place| scope.snapshot.find_file(&place.file)).or_else(|| scope.typical());
        let document = number.and_then(|number| scope.snapshot.read(number));
        let position = place.as_ref().and_then(|place| place.position).filter(|_| name.is_none());
        let mut names = document.as_ref().zip(position).map(|(it, at)| names_at(it, at)).unwrap_or_default();
        names.splice(..0, name.clone());
        let mut sheet = Sheet::new("Explain", "");
        let Some((first, others)) = names.split_first() else {
            sheet
                .prose("Select an element or attribute: in the Elements view, or in the Header or Source pane.", PLAIN);
            return Ok(sheet);
        };
        let link = |name: String| Link::from(Effect::Menu(topic(Some(name), place.clone())));
        for other in others {
            let (label, link) = (format!("Also on this line: <{other}>"), link(other.clone()));
            sheet.one(other, move |width| Row::new(fitted(vec![span(&label, FAINT)], width)).link(link.clone()));
        }
        match look_up(scope, number, document.as_ref(), first) {
            Ok(found) => {
                (sheet.title, sheet.note) = (meaning::title(&found), format!("from {}", found.source));
                let element = first.split('/').next().unwrap_or_default();
                let of_attribute = |term: &str| term.starts_with('@').then(|| link(format!("{element}/{term}")));
                meaning::sections(&found).into_iter().for_each(|section| add(&mut sheet, section, &of_attribute));
            }
            Err(error) => sheet.prose(&format!("{error:#}"), PLAIN),
        }
        Ok(sheet)
    })
}

fn look_up(scope: &Scope, number: Option<usize>, document: Option<&Document>, name: &str) -> anyhow::Result<Meaning> {
    let schemas = scope.schemas(number)?;
    schemas.meaning(schemas.describe_applying(document, None), name, None)
}

/// The element or attribute at a position, and then a few other elements that start on its line.
fn names_at(document: &Document, position: Position) -> Vec<String> {
    const MOST: usize = 6;
    let (document, source) = (document.as_written(), document.source(0));
    let rest = source.text().get(source.offset(position)..).unwrap_or_default();
    let offset = (source.text().len() - rest.trim_start_matches([' ', '\t']).len()) as u32;
    let elements = || document.root().written_elements();
    let Some(element) = elements().rfind(|it| (it.span().start..it.span().end).contains(&offset)) else {
        return Vec::new();
    };
    let label = |it: Node<'_>| {
        if it.name().namespace() == NAMESPACE { it.name().local().into() } else { it.written_name().into_owned() }
    };
    let attribute = element.attributes().find(|it| (it.span().start..it.span().end).contains(&offset));
    let mut names = vec![label(element) + &attribute.map(|it| format!("/@{}", it.written_name())).unwrap_or_default()];
    let following = elements().skip_while(|it| it.span().start < offset).take_while(|it| it.line() == position.line);
    for name in following.take(10 * MOST).map(label) {
        if names.len() < MOST && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

fn add(sheet: &mut Sheet, section: Section, link: &dyn Fn(&str) -> Option<Link>) {
    match section.heading {
        "" => sheet.space(),
        heading => sheet.heading(heading),
    }
    let indent = section.indent();
    for (number, (term, text)) in section.rows.into_iter().enumerate() {
        let link = link(&term).unwrap_or_default();
        // A row scrolls as a whole, so a long list is cut into rows that fit any screen.
        let words: Vec<&str> = text.split_inclusive(", ").collect();
        let pieces =
            if text.is_empty() { vec![String::new()] } else { words.chunks(60).map(<[&str]>::concat).collect() };
        for (part, text) in pieces.into_iter().enumerate() {
            let (term, link) = (if part == 0 { term.clone() } else { String::new() }, link.clone());
            sheet.one((section.heading, number, part, text.clone()), move |width| {
                let mut lines = wrapped(&[plain(&text)], indent, width);
                if let Some(first) = lines.first_mut().filter(|_| indent > 0) {
                    // The first span of a wrapped line is its indent.
                    first.splice(..first.len().min(1), fitted(vec![span(&term, ACCENT)], indent));
                }
                Row::of_lines(lines).link(link.clone())
            });
        }
    }
}
