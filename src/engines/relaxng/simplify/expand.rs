//! From terms to patterns, following references from the start.

use super::grammar::{Definition, title};
use super::{Combinator, DEEPEST, Schema, Simplified, TOO_COMPLEX, Term};
use crate::engines::relaxng::ids::role_of;
use crate::engines::relaxng::leaves::Leaves;
use crate::engines::relaxng::name_class::NameClass;
use crate::engines::relaxng::pattern::{Pattern, PatternId, PatternKinds, Patterns};
use crate::xml::Node;

/// The element of the schema that is at fault, and a message.
type ErrorAt<'s> = (Node<'s>, String);

/// Replaces each reference that can be reached from the start by its definition.
pub fn expand<'s>(schema: Schema<'s>, start: &Term, root: Node<'s>) -> Result<Simplified<'s>, ErrorAt<'s>> {
    let Schema { patterns, leaves, element_contents, definitions, .. } = schema;
    let mut expander = Expander {
        patterns,
        leaves,
        definitions: &definitions,
        progress: vec![Progress::Waiting; definitions.len()],
        elements: vec![PatternId::NOT_ALLOWED; element_contents.len()],
        waiting_elements: Vec::new(),
        node: root,
    };
    let start = expander.term(start, 0)?;
    while let Some(index) = expander.waiting_elements.pop() {
        let (node, content) = &element_contents[index];
        expander.node = *node;
        expander.leaves.elements[index].content = expander.term(content, 0)?;
    }
    let Expander { mut patterns, mut leaves, .. } = expander;
    keep_reachable(&mut patterns, &mut leaves, start);
    leaves.gather_representatives();
    if patterns.is_exhausted() {
        return Err((root, TOO_COMPLEX.into()));
    }
    let element_nodes = element_contents.iter().map(|(node, _)| *node).collect();
    Ok(Simplified { patterns, leaves, start, root, element_nodes })
}

/// How far a definition has been expanded. To meet one that has only begun is a loop.
#[derive(Clone, Copy)]
enum Progress {
    Waiting,
    Begun,
    Done(PatternId),
}

struct Expander<'e, 's> {
    patterns: Patterns,
    leaves: Leaves,
    definitions: &'e [Definition<'s>],
    progress: Vec<Progress>,
    /// The pattern of each element that has been met; for the others, `notAllowed`.
    elements: Vec<PatternId>,
    /// The elements that have been met, and whose content is yet to be expanded.
    waiting_elements: Vec<usize>,
    /// The element being expanded, or the root.
    node: Node<'s>,
}

impl<'s> Expander<'_, 's> {
    fn term(&mut self, term: &Term, depth: usize) -> Result<PatternId, ErrorAt<'s>> {
        if depth > DEEPEST || self.patterns.is_exhausted() {
            return Err((self.node, TOO_COMPLEX.into()));
        }
        let pattern = match term {
            Term::Finished(id) => return Ok(*id),
            Term::Element(index) => return Ok(self.element(*index)),
            Term::Reference(index) => return self.definition(*index, depth + 1),
            Term::Joined(join, terms) => return self.joined(*join, terms, depth + 1),
            Term::OneOrMore(inner) => return self.term(inner, depth + 1).map(|id| self.patterns.one_or_more(id)),
            Term::List(items) => Pattern::List(self.term(items, depth + 1)?),
            Term::DataExcept(datatype, except) => Pattern::Data(*datatype, self.term(except, depth + 1)?),
            Term::Attribute(class, value) => {
                let value = self.term(value, depth + 1)?;
                if let NameClass::Name(name) = self.leaves.attribute_classes[*class as usize]
                    && role_of(&self.leaves, self.patterns.get(value)).is_some()
                {
                    self.leaves.id_attributes.insert(name);
                }
                return Ok(self
                    .patterns
                    .named(Pattern::Attribute(*class, value), &self.leaves.attribute_classes[*class as usize]));
            }
        };
        Ok(self.patterns.intern(pattern))
    }

    fn element(&mut self, index: u32) -> PatternId {
        let id = &mut self.elements[index as usize];
        if !id.is_allowed() {
            *id = self.patterns.named(Pattern::Element(index), &self.leaves.elements[index as usize].class);
            self.waiting_elements.push(index as usize);
        }
        *id
    }

    fn definition(&mut self, index: usize, depth: usize) -> Result<PatternId, ErrorAt<'s>> {
        let definition = &self.definitions[index];
        match self.progress[index] {
            Progress::Done(id) => Ok(id),
            Progress::Begun => {
                Err((definition.node, format!("{} refers to itself with no element between", title(definition.name))))
            }
            Progress::Waiting => {
                self.progress[index] = Progress::Begun;
                let id = self.joined(definition.combine.unwrap_or(Combinator::Group), &definition.bodies, depth)?;
                self.progress[index] = Progress::Done(id);
                Ok(id)
            }
        }
    }

    fn joined(&mut self, join: Combinator, terms: &[Term], depth: usize) -> Result<PatternId, ErrorAt<'s>> {
        if let [only] = terms {
            return self.term(only, depth);
        }
        if join == Combinator::Choice || terms.is_empty() {
            let mark = self.patterns.begin_choice();
            for term in terms {
                let branch = self.term(term, depth)?;
                self.patterns.add_branch(branch);
            }
            return Ok(self.patterns.end_choice(mark));
        }
        // Halving keeps a long sequence shallow.
        let (first, second) = terms.split_at(terms.len() / 2);
        let (first, second) = (self.joined(join, first, depth + 1)?, self.joined(join, second, depth + 1)?);
        Ok(self.patterns.pair(
            if join == Combinator::Group { Pattern::Group } else { Pattern::Interleave },
            first,
            second,
        ))
    }
}

/// Empties the elements that occur only in patterns that simplify to `notAllowed`, and makes the choice of all the
/// others.
fn keep_reachable(patterns: &mut Patterns, leaves: &mut Leaves, start: PatternId) {
    let mut seen = vec![false; patterns.count()];
    let mut contents = vec![PatternId::NOT_ALLOWED; leaves.elements.len()];
    let (mut waiting, mut elements) = (vec![start], Vec::new());
    while let Some(id) = waiting.pop() {
        if std::mem::replace(&mut seen[id.index()], true) || !patterns.holds(id, PatternKinds::ELEMENT) {
            continue;
        }
        match patterns.get(id) {
            Pattern::Choice { .. } => waiting.extend(patterns.branches(id).iter().filter(|id| !seen[id.index()])),
            Pattern::Group(first, second) | Pattern::Interleave(first, second) => waiting.extend([first, second]),
            Pattern::OneOrMore(inner) => waiting.push(inner),
            Pattern::Element(index) => {
                contents[index as usize] = leaves.elements[index as usize].content;
                waiting.push(contents[index as usize]);
                elements.push(id);
            }
            _ => {}
        }
    }
    leaves.elements.iter_mut().zip(contents).for_each(|(element, content)| element.content = content);
    leaves.any_element = patterns.choice(elements);
}
