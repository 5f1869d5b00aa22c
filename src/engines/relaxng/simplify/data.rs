//! Reads the patterns `data` and `value`.

use super::syntax::children;
use super::{Combinator, Inherited, Reader, Term};
use crate::engines::relaxng::Error;
use crate::engines::relaxng::datatype::{Datatype, Kind, Literal};
use crate::engines::relaxng::pattern::{Pattern, PatternId};
use crate::xml::Node;

/// A datatype as written: its library, its name and its parameters. Schemas repeat a few of them hundreds of times.
pub type WrittenDatatype<'s> = (&'s str, &'s str, Vec<(&'s str, &'s str)>);

impl<'s> Reader<'s> {
    pub fn data(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let mut rest = children(node).peekable();
        let mut parameters = Vec::new();
        while let Some(parameter) = rest.next_if(|child| child.name().local() == "param") {
            self.enter(parameter, inherited)?;
            parameters.push((self.name_in(parameter, "name")?, parameter.text()));
        }
        let datatype = self.datatype(node, (inherited.library, self.name_in(node, "type")?, parameters))?;
        let term = match rest.next_if(|child| child.name().local() == "except") {
            Some(except) => {
                let inherited = self.enter(except, inherited)?;
                Term::DataExcept(
                    datatype,
                    Box::new(self.joined(Combinator::Choice, except, children(except), inherited)?),
                )
            }
            None => Term::Finished(self.schema.patterns.intern(Pattern::Data(datatype, PatternId::NOT_ALLOWED))),
        };
        self.no_more(rest)?;
        Ok(term)
    }

    /// The index of a datatype among the leaves. It is compiled when it is first met.
    fn datatype(&mut self, node: Node<'s>, written: WrittenDatatype<'s>) -> Result<u32, Error> {
        if let Some(index) = self.schema.datatypes.get(&written) {
            return Ok(*index);
        }
        let (library, name, parameters) = &written;
        let datatype = Datatype::new(library, name, parameters, &mut self.regex_budget)
            .map_err(|message| self.parts.error(node, message))?;
        let index = self.schema.leaves.datatypes.len() as u32;
        self.schema.leaves.datatypes.push(datatype);
        self.schema.datatypes.insert(written, index);
        Ok(index)
    }

    pub fn value(&mut self, node: Node<'s>, inherited: Inherited<'s>) -> Result<Term, Error> {
        let kind = match node.value("type") {
            Some(_) => Kind::named(inherited.library, self.name_in(node, "type")?),
            None => Ok(Kind::Token),
        };
        let literal = kind
            .and_then(|kind| Literal::new(kind, node, inherited.namespace))
            .map_err(|message| self.parts.error(node, message))?;
        let (leaves, patterns) = (&mut self.schema.leaves, &mut self.schema.patterns);
        let index = *self.schema.literals.entry(literal).or_insert_with_key(|literal| {
            leaves.literals.push(literal.clone());
            leaves.literals.len() as u32 - 1
        });
        let literal = &leaves.literals[index as usize];
        Ok(Term::Finished(if literal.kind() == Kind::Token {
            *leaves.words.entry(literal.text().into()).or_insert_with(|| patterns.intern(Pattern::Token(index)))
        } else {
            patterns.intern(Pattern::Value(index))
        }))
    }
}
