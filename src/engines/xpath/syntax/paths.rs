//! The grammar of paths, steps and primary expressions.

use super::lexer::{Qualifier, Token};
use super::parser::Parser;
use super::{Axis, Expr, Kind, NameTest, NodeKind, NodeTest, Predicate};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::cast::cast;
use crate::engines::xpath::value::{Atomic, Text, Type};
use crate::xml::Name;

impl Parser<'_> {
    pub(super) fn path(&mut self) -> Result<Expr> {
        let starts_step = |token| match token {
            Token::Symbol(symbol) => matches!(symbol, "@" | "." | ".." | "*" | "$" | "("),
            other => other != Token::End,
        };
        let mut path = if matches!(self.written(0), "/" | "//") { Expr::new(Kind::Root) } else { self.step()? };
        let mut is_first = true;
        while let slash @ ("/" | "//") = self.written(0) {
            self.advance();
            if is_first && slash == "/" && matches!(path.kind, Kind::Root) && !starts_step(self.peek()) {
                break;
            }
            is_first = false;
            let step = self.refocused(Self::step)?;
            path =
                self.bounded(if slash == "/" { Expr::path(path, step) } else { Expr::descendant_path(path, step) })?;
        }
        Ok(path)
    }

    fn step(&mut self) -> Result<Expr> {
        let (axis, test) = match self.peek() {
            Token::Symbol("..") => {
                self.advance();
                (Axis::Parent, NodeTest::ANY)
            }
            Token::Symbol("@") => {
                self.advance();
                (Axis::Attribute, self.node_test(Axis::Attribute)?)
            }
            Token::Name(..) if self.written(1) == "::" => {
                let axis = self.axis()?;
                (axis, self.node_test(axis)?)
            }
            Token::Name(..) if self.written(1) == "(" && !self.is_at_kind_test() => return self.postfix(),
            Token::Name(..) | Token::Symbol("*") => {
                let test = self.node_test(Axis::Child)?;
                match test.kind {
                    Some(NodeKind::Attribute) => (Axis::Attribute, test),
                    Some(NodeKind::Namespace) => (Axis::Namespace, test),
                    // As a child it would select nothing, while as a pattern it is meant to match.
                    Some(NodeKind::Document) => (Axis::Itself, test),
                    _ => (Axis::Child, test),
                }
            }
            _ => return self.postfix(),
        };
        Ok(Expr::step(axis, test, self.predicates()?))
    }

    fn axis(&mut self) -> Result<Axis> {
        let written = self.written(0);
        let Some((_, axis)) = Axis::NAMED.into_iter().find(|(name, _)| *name == written) else {
            let names = Axis::NAMED.map(|(name, _)| name);
            return Err(self.error(format!("there is no axis {written}{}", suggestion(written, names, "", ""))));
        };
        self.eat_all(&[written, "::"]);
        Ok(axis)
    }

    fn node_test(&mut self, axis: Axis) -> Result<NodeTest> {
        if self.is_at_kind_test() {
            return self.kind_test();
        }
        let kind = match axis {
            Axis::Attribute => NodeKind::Attribute,
            Axis::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        };
        Ok(NodeTest { kind: Some(kind), name: self.name_test(kind)? })
    }

    pub(super) fn name_test(&mut self, kind: NodeKind) -> Result<NameTest> {
        let default = if kind == NodeKind::Element { self.scope.statics.namespaces.resolve("")? } else { "" };
        let test = match self.peek() {
            Token::Symbol("*") => NameTest::Any,
            Token::Name(Qualifier::Any, local) => NameTest::Local(Name::new("", local).local()),
            Token::Name(qualifier, "*") => {
                NameTest::Namespace(Name::new(self.namespace(qualifier, "")?, "").namespace())
            }
            _ => return self.name(default).map(NameTest::Name),
        };
        self.advance();
        Ok(test)
    }

    fn predicates(&mut self) -> Result<Vec<Predicate>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            predicates.extend(Predicate::split(self.refocused(Self::expression)?));
            self.expect("]")?;
        }
        Ok(predicates)
    }

    fn postfix(&mut self) -> Result<Expr> {
        let primary = self.primary()?;
        self.predicates()?.into_iter().try_fold(primary, |base, predicate| self.bounded(base.filtered(predicate)))
    }

    fn primary(&mut self) -> Result<Expr> {
        let expr = match self.peek() {
            Token::Name(..) => return self.call(Vec::new()),
            Token::Symbol("$") => return self.variable(),
            Token::Symbol("(") => {
                self.advance();
                let inner = if self.written(0) == ")" { Expr::sequence(Vec::new()) } else { self.expression()? };
                return self.expect(")").map(|()| inner);
            }
            Token::Symbol(".") => Expr::new(Kind::ContextItem),
            Token::String(written) => {
                let (quote, content) = (&written[..1], &written[1..written.len() - 1]);
                Expr::literal(Atomic::string(content.replace(&quote.repeat(2), quote)))
            }
            Token::Number(written) => {
                let of = match written {
                    _ if written.contains(['e', 'E']) => Type::Double,
                    _ if written.contains('.') => Type::Decimal,
                    _ => Type::Integer,
                };
                Expr::literal(
                    cast(&Atomic::string(Text::copied(written)), of).map_err(|error| error.at(self.offset()))?,
                )
            }
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        Ok(expr)
    }

    fn variable(&mut self) -> Result<Expr> {
        let (offset, written) = (self.offset(), self.written(1));
        self.advance();
        let name = self.name("")?;
        if let Some(slot) = self.locals.iter().rposition(|(bound, _)| *bound == name) {
            let mut local = Expr::new(Kind::Local(slot));
            let single = self.locals[slot].1;
            (local.properties.single, local.properties.ordered, local.properties.unnested) = (single, single, single);
            return Ok(local);
        }
        self.scope.variable(name).map(|variable| Expr::new(Kind::Declared(variable))).ok_or_else(|| {
            let near =
                self.locals.iter().map(|(name, _)| name).chain(self.scope.variables.iter().map(|(name, _)| name));
            let hint = suggestion(name.local(), near.map(|name| name.local()), "$", "");
            Error::invalid(format!("there is no variable ${written}{hint}")).at(offset)
        })
    }
}

/// The end of a message that offers the nearest name, if one is near.
pub(super) fn suggestion<'a>(
    word: &str,
    names: impl IntoIterator<Item = &'a str>,
    before: &str,
    after: &str,
) -> String {
    let nearest = crate::base::phrase::nearest(word, names);
    nearest.map(|name| format!("; did you mean {before}{name}{after}?")).unwrap_or_default()
}
