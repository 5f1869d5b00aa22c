//! Writes out abstract patterns and rules where they are used, and chooses the patterns of a phase.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Error;
use super::outline::{Content, Element, MOST_DEPTH, Size, Vocabulary};
use crate::base::phrase::{listed, quoted};
use crate::xml::chars;

/// The elements that count as a pattern at the top of a schema. A rule on its own is one, since grammars sometimes
/// embed them so.
pub const PATTERNS: [&str; 3] = ["pattern", "group", "rule"];

fn is_abstract(element: &Element) -> bool {
    element.token("abstract") == Some("true")
}

/// The phase of this name. There is none if all patterns are active.
pub fn phase<'a>(elements: &'a [Element], name: Option<&str>) -> Result<Option<&'a Element>, Error> {
    let phases = || elements.iter().filter(|element| element.is("phase"));
    // One setting goes for all of a document's schemas, and most have no phases.
    let Some(name) = name.filter(|name| *name != "#ALL" && phases().next().is_some()) else { return Ok(None) };
    phases().find(|phase| phase.token("id") == Some(name)).map(Some).ok_or_else(|| {
        let names = listed(phases().filter_map(|phase| phase.token("id")).take(10).map(quoted), "and");
        Error(format!("it has no phase {}, only {names}", quoted(name)))
    })
}

/// Every pattern that is not abstract, written out, and whether it is active.
pub fn patterns(elements: &[Element], phase: Option<&Element>) -> Result<Vec<(Element, bool)>, Error> {
    let with_children = || elements.iter().flat_map(|element| std::iter::once(element).chain(element.children()));
    let abstracts =
        with_children().filter(|it| is_abstract(it)).filter_map(|it| Some(((it.name, it.token("id")?), it)));
    let mut expander =
        Expander { abstracts: abstracts.collect(), diagnostics: diagnostics(elements), size: Size::default() };
    let active: FxHashSet<&str> =
        phase.into_iter().flat_map(|it| it.all("active")).filter_map(|it| it.token("pattern")).collect();
    let known: FxHashSet<&str> = elements.iter().filter_map(|element| element.token("id")).collect();
    if let Some(unknown) = active.difference(&known).min() {
        return Err(Error(format!("its phase names the pattern {}, which is not there", quoted(unknown))));
    }
    let is_pattern =
        |it: &&Element| it.vocabulary == Vocabulary::Schematron && PATTERNS.contains(&it.name) && !is_abstract(it);
    let is_active = |pattern: &Element| phase.is_none() || pattern.token("id").is_some_and(|id| active.contains(id));
    elements.iter().filter(is_pattern).map(|pattern| Ok((expander.pattern(pattern)?, is_active(pattern)))).collect()
}

/// The diagnostics of the schema, by id.
pub fn diagnostics(elements: &[Element]) -> FxHashMap<&str, &Element> {
    let all = elements.iter().filter(|it| it.is("diagnostics")).flat_map(|it| it.all("diagnostic"));
    all.filter_map(|it| Some((it.token("id")?, it))).collect()
}

struct Expander<'a> {
    diagnostics: FxHashMap<&'a str, &'a Element>,
    abstracts: FxHashMap<(&'a str, &'a str), &'a Element>,
    size: Size,
}

impl<'a> Expander<'a> {
    fn find(&self, kind: &'a str, id: &'a str) -> Result<&'a Element, Error> {
        self.abstracts
            .get(&(kind, id))
            .copied()
            .ok_or_else(|| Error(format!("it has no abstract {kind} {}", quoted(id))))
    }

    fn pattern(&mut self, pattern: &'a Element) -> Result<Element, Error> {
        let model = pattern.token("is-a").map(|id| self.find(pattern.name, id)).transpose()?;
        let mut content = Vec::new();
        if pattern.is("rule") {
            self.append(pattern, 0, &mut content)?;
        } else {
            let children = pattern.children().chain(model.into_iter().flat_map(Element::children));
            children.filter(|child| !child.is("param")).try_for_each(|child| self.append(child, 0, &mut content))?;
        }
        let mut written = with_content(pattern, content);
        if let Some(model) = model {
            written.attributes.extend(model.attributes.iter().cloned());
            let parameters = pattern.all("param").chain(model.all("param"));
            let mut values = FxHashMap::default();
            for (name, value) in parameters.filter_map(|it| it.token("name").zip(it.get("value"))) {
                values.entry(name).or_insert(value);
            }
            self.substitute(&mut written, &values)?;
            // The parameters hold in its diagnostics too, so the pattern gets copies of its own.
            let assertions = written.all("rule").flat_map(Element::children);
            let ids: FxHashSet<&str> =
                assertions.filter_map(|it| it.get("diagnostics")).flat_map(chars::tokens).collect();
            let used: Vec<&Element> = ids.into_iter().filter_map(|id| self.diagnostics.get(id).copied()).collect();
            for diagnostic in used {
                self.size.add(diagnostic.weight())?;
                let mut copy = diagnostic.clone();
                self.substitute(&mut copy, &values)?;
                written.content.push(Content::Element(copy));
            }
        }
        Ok(written)
    }

    /// Adds a child of a pattern or rule.
    fn append(&mut self, element: &'a Element, depth: usize, into: &mut Vec<Content>) -> Result<(), Error> {
        self.size.add(element.weight())?;
        if depth > MOST_DEPTH {
            return Err(Error("its abstract rules extend each other in a cycle".into()));
        }
        if element.is("extends") {
            let model = self.find("rule", element.token("rule").unwrap_or_default())?;
            return model.children().try_for_each(|child| self.append(child, depth + 1, into));
        }
        if !element.is("rule") {
            into.push(Content::Element(element.clone()));
        } else if !is_abstract(element) {
            let mut content = Vec::new();
            element.children().try_for_each(|child| self.append(child, depth + 1, &mut content))?;
            into.push(Content::Element(with_content(element, content)));
        }
        Ok(())
    }

    fn substitute(&mut self, element: &mut Element, values: &FxHashMap<&str, &str>) -> Result<(), Error> {
        element.attributes.iter_mut().try_for_each(|(_, value)| self.replace(value, values))?;
        element.content.iter_mut().try_for_each(|content| match content {
            Content::Text(text) => self.replace(text, values),
            Content::Element(child) => self.substitute(child, values),
        })
    }

    /// Puts each parameter's text in the place of `$name`.
    fn replace(&mut self, text: &mut String, values: &FxHashMap<&str, &str>) -> Result<(), Error> {
        let mut pieces = text.split('$');
        let mut replaced = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let name = piece.split(|next| !chars::is_name_char(next)).next().unwrap_or_default();
            // As in `$axis::x`, `$prefix:name`, or at the end of a sentence.
            let bare = name.split(':').next().unwrap_or_default().trim_end_matches('.');
            let (name, value) =
                [name, bare].into_iter().find_map(|name| Some((name, *values.get(name)?))).unwrap_or(("", "$"));
            self.size.add(value.len())?;
            replaced.extend([value, &piece[name.len()..]]);
        }
        *text = replaced;
        Ok(())
    }
}

/// A copy of an element with other content.
fn with_content(element: &Element, content: Vec<Content>) -> Element {
    Element { content, attributes: element.attributes.clone(), file: element.file.clone(), ..*element }
}
