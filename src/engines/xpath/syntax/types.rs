//! The grammar of types, and of the operators that take one.

use super::lexer::Token;
use super::parser::Parser;
use super::paths::suggestion;
use super::{Expr, ItemType, Kind, NameTest, NodeKind, NodeTest, SequenceType};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::scope::SCHEMA_NAMESPACE;
use crate::engines::xpath::value::Type;
use crate::xml::{Name, chars};

const KIND_TESTS: [(&str, Option<NodeKind>); 8] = [
    ("node", None),
    ("document-node", Some(NodeKind::Document)),
    ("element", Some(NodeKind::Element)),
    ("attribute", Some(NodeKind::Attribute)),
    ("namespace-node", Some(NodeKind::Namespace)),
    ("text", Some(NodeKind::Text)),
    ("comment", Some(NodeKind::Comment)),
    ("processing-instruction", Some(NodeKind::Instruction)),
];

impl Parser<'_> {
    /// Parses an operand with the arrows and type operators that follow it.
    pub(super) fn typed(&mut self) -> Result<Expr> {
        let mut expr = self.unary()?;
        while self.eat("=>") {
            let call = self.call(vec![expr])?;
            expr = self.bounded(call)?;
        }
        if self.eat_all(&["cast", "as"]) {
            expr = Expr::new(Kind::Cast { operand: Box::new(expr), to: self.cast_target()?, optional: self.eat("?") });
        }
        if self.eat_all(&["castable", "as"]) {
            let to = self.cast_target()?;
            expr = Expr::new(Kind::Castable { operand: Box::new(expr), to, optional: self.eat("?") });
        }
        if self.eat_all(&["treat", "as"]) {
            expr = Expr::new(Kind::Treat(Box::new(expr), self.sequence_type()?));
        }
        if self.eat_all(&["instance", "of"]) {
            expr = Expr::new(Kind::InstanceOf(Box::new(expr), self.sequence_type()?));
        }
        Ok(expr)
    }

    fn cast_target(&mut self) -> Result<Type> {
        let offset = self.offset();
        match self.atomic_type()? {
            of @ (Type::AnyAtomic | Type::Notation) => {
                Err(Error::invalid(format!("nothing can be cast to {of}")).at(offset))
            }
            of => Ok(of),
        }
    }

    fn atomic_type(&mut self) -> Result<Type> {
        let (offset, written) = (self.offset(), self.written(0));
        let name = self.name("")?;
        let found = Type::named(name.local());
        found.filter(|_| name.namespace() == SCHEMA_NAMESPACE).ok_or_else(|| {
            let hint = match found {
                Some(found) => format!("; did you mean {found}?"),
                None => suggestion(name.local(), Type::names(), "xs:", ""),
            };
            Error::invalid(format!("there is no type {written}{hint}")).at(offset)
        })
    }

    pub(super) fn sequence_type(&mut self) -> Result<SequenceType> {
        if self.eat_all(&["empty-sequence", "(", ")"]) {
            return Ok(SequenceType { item: ItemType::Any, least: 0, most: 0 });
        }
        let item = if self.eat_all(&["item", "(", ")"]) {
            ItemType::Any
        } else if self.is_at_kind_test() {
            ItemType::Node(self.kind_test()?)
        } else {
            ItemType::Atomic(self.atomic_type()?)
        };
        let (least, most) = match self.written(0) {
            "?" => (0, 1),
            "*" => (0, usize::MAX),
            "+" => (1, usize::MAX),
            _ => return Ok(SequenceType { item, least: 1, most: 1 }),
        };
        self.advance();
        Ok(SequenceType { item, least, most })
    }

    pub(super) fn is_at_kind_test(&self) -> bool {
        self.written(1) == "(" && KIND_TESTS.iter().any(|(name, _)| *name == self.written(0))
    }

    pub(super) fn kind_test(&mut self) -> Result<NodeTest> {
        let written = self.written(0);
        let kind = KIND_TESTS.into_iter().find(|(name, _)| *name == written).and_then(|(_, kind)| kind);
        self.advance();
        self.expect("(")?;
        let name = match kind {
            _ if self.written(0) == ")" => NameTest::Any,
            Some(kind @ (NodeKind::Element | NodeKind::Attribute)) => self.annotated_name(kind)?,
            Some(NodeKind::Document) if self.written(0) == "element" => self.kind_test()?.name,
            Some(NodeKind::Instruction) => NameTest::Name(self.target()?),
            _ => NameTest::Any,
        };
        self.expect(")")?;
        Ok(NodeTest { kind, name })
    }

    /// Parses the name and the optional type in `element(name, type)`. Every node here is untyped.
    fn annotated_name(&mut self, kind: NodeKind) -> Result<NameTest> {
        let name = self.name_test(kind)?;
        if !self.eat(",") {
            return Ok(name);
        }
        let annotation = self.name("")?;
        self.eat("?");
        let untyped: &[&str] = match kind {
            NodeKind::Element => &["untyped", "anyType"],
            _ => &["untypedAtomic", "anyAtomicType", "anySimpleType", "anyType"],
        };
        Ok(if untyped.iter().any(|local| annotation.is(SCHEMA_NAMESPACE, local)) { name } else { NameTest::Never })
    }

    fn target(&mut self) -> Result<Name> {
        let Token::String(written) = self.peek() else { return self.name("") };
        self.advance();
        Ok(Name::new("", chars::trim(&written[1..written.len() - 1])))
    }
}
