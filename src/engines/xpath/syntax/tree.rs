//! The tree of an expression.

use super::properties::{Dependencies, Properties};
use super::{NodeTest, Predicate, Step};
use crate::engines::xpath::Variable;
use crate::engines::xpath::functions::Function;
use crate::engines::xpath::value::arithmetic::Operator;
use crate::engines::xpath::value::compare::Relation;
use crate::engines::xpath::value::{Atomic, Type};

/// An expression, with what is known of it before it is evaluated.
#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub properties: Properties,
}

/// A variable that the expression itself binds, numbered by how many are in scope around it.
pub type Slot = usize;

/// The kinds of expression, each with its operands.
#[derive(Debug)]
pub enum Kind {
    /// A sequence of constants, of any length.
    Literals(Vec<Atomic<'static>>),
    Sequence(Vec<Expr>),
    Range(Box<Expr>, Box<Expr>),

    ContextItem,
    /// The `/` at the start of a path.
    Root,
    /// XSLT's `current()`.
    Current,
    Position,
    Last,
    /// A variable that the expression binds.
    Local(Slot),
    /// A variable that the schema declares.
    Declared(Variable),

    Step(Step),
    Path(Box<Expr>, Box<Expr>),
    /// `left ! right`
    Map(Box<Expr>, Box<Expr>),
    Filter(Box<Expr>, Box<Predicate>),
    Set(SetOperator, Vec<Expr>),

    For(Slot, Box<Expr>, Box<Expr>),
    Let(Slot, Box<Expr>, Box<Expr>),
    /// `every` is written as the negation of this.
    Some(Slot, Box<Expr>, Box<Expr>),
    /// The condition, the `then` branch and the `else` branch.
    If(Box<[Expr; 3]>),

    And(Vec<Expr>),
    Or(Vec<Expr>),
    Not(Box<Expr>),
    Exists(Box<Expr>),
    Count(Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    /// A unary minus, or a plus, which only makes a number.
    Sign {
        negative: bool,
        operand: Box<Expr>,
    },

    InstanceOf(Box<Expr>, SequenceType),
    Treat(Box<Expr>, SequenceType),
    /// The function conversion rules, as XSLT's `as` attribute applies them.
    Convert(Box<Expr>, SequenceType),
    Cast {
        operand: Box<Expr>,
        to: Type,
        optional: bool,
    },
    Castable {
        operand: Box<Expr>,
        to: Type,
        optional: bool,
    },

    Call(&'static Function, Vec<Expr>),
    /// A call of the function that has this index among those that the schema declares.
    CallDeclared(usize, Vec<Expr>),

    /// A subexpression whose value is kept, under this id, for as long as its inputs stay the same.
    Memo(u64, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperator {
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `=`, `<`
    General(Relation),
    /// `eq`, `lt`
    Value(Relation),
    /// `is`, `<<`
    Node(Relation),
}

/// A type of item, with the least and the most number of such items.
#[derive(Clone, Copy, Debug)]
pub struct SequenceType {
    pub item: ItemType,
    pub least: usize,
    pub most: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum ItemType {
    Any,
    Node(NodeTest),
    Atomic(Type),
}

/// How a subexpression is evaluated, compared with the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandRole {
    /// With the same focus and variables.
    Operand,
    /// Once for each of some items, with the focus on it.
    Focused,
    /// With one more variable.
    Body(Slot),
}

impl Kind {
    /// The direct subexpressions.
    pub(super) fn parts(&mut self) -> Vec<(OperandRole, &mut Expr)> {
        use OperandRole::*;
        match self {
            Self::Literals(_) | Self::ContextItem | Self::Root | Self::Current | Self::Position | Self::Last => vec![],
            Self::Local(_) | Self::Declared(_) => vec![],
            Self::Sequence(all) | Self::Set(_, all) | Self::And(all) | Self::Or(all) => operands(all),
            Self::Call(_, all) | Self::CallDeclared(_, all) => operands(all),
            Self::If(all) => operands(all.as_mut_slice()),
            Self::Range(a, b) | Self::Compare(_, a, b) | Self::Arithmetic(_, a, b) => vec![(Operand, a), (Operand, b)],
            Self::Step(step) => step.predicates.iter_mut().map(|predicate| (Focused, &mut predicate.test)).collect(),
            Self::Path(left, right) | Self::Map(left, right) => vec![(Operand, left), (Focused, right)],
            Self::Filter(base, predicate) => vec![(Operand, base), (Focused, &mut predicate.test)],
            Self::For(slot, source, body) | Self::Let(slot, source, body) | Self::Some(slot, source, body) => {
                vec![(Operand, source), (Body(*slot), body)]
            }
            Self::Not(operand)
            | Self::Exists(operand)
            | Self::Count(operand)
            | Self::Sign { operand, .. }
            | Self::InstanceOf(operand, _)
            | Self::Treat(operand, _)
            | Self::Convert(operand, _)
            | Self::Cast { operand, .. }
            | Self::Castable { operand, .. }
            | Self::Memo(_, operand) => vec![(Operand, operand)],
        }
    }
}

fn operands(all: &mut [Expr]) -> Vec<(OperandRole, &mut Expr)> {
    all.iter_mut().map(|operand| (OperandRole::Operand, operand)).collect()
}

impl Expr {
    pub fn new(mut kind: Kind) -> Self {
        Self { properties: Properties::of(&mut kind), kind }
    }

    pub fn as_step(&self) -> Option<&Step> {
        if let Kind::Step(step) = &self.kind { Some(step) } else { None }
    }

    pub fn as_literal(&self) -> Option<&Atomic<'static>> {
        match &self.kind {
            Kind::Literals(values) if values.len() == 1 => values.first(),
            _ => None,
        }
    }

    pub fn as_literal_text(&self) -> Option<&str> {
        if let Atomic::Text(_, text) = self.as_literal()? { Some(text) } else { None }
    }

    /// The start of a path such as `doc('a.xml')//b/@c`, if that start alone decides the value of the path.
    pub fn source(&self) -> Option<&Self> {
        let (base, rest) = match &self.kind {
            Kind::Path(base, rest) | Kind::Map(base, rest) => (base, &**rest),
            Kind::Filter(base, predicate) => (base, &predicate.test),
            _ => return None,
        };
        let is_fixed = self.properties.uses_session
            && !rest.properties.uses_session
            && self.properties.dependencies == Dependencies::default();
        is_fixed.then(|| base.source().unwrap_or(base))
    }

    /// Whether its value may be in memory already, and so cheaper to have whole than item by item.
    pub fn is_stored(&self) -> bool {
        matches!(self.kind, Kind::Local(_) | Kind::Declared(_) | Kind::Memo(..))
    }
}
