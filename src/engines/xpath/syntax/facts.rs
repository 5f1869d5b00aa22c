//! What is known of an expression before it is evaluated.

use super::tree::{Role, Slot};
use super::{Axis, Expr, Kind, NameTest, NodeTest, Step};
use crate::engines::xpath::Variable;
use crate::engines::xpath::value::{Atomic, Type};

/// With more inputs than this, telling whether they changed costs too much.
const MOST_INPUTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Nodes,
    Boolean,
    Number,
    /// Atomic values that are neither numbers nor booleans.
    Text,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Facts {
    pub shape: Shape,
    /// One item at most.
    pub single: bool,
    /// Nodes in document order, each once.
    pub ordered: bool,
    /// Nodes of which none lies within another.
    pub flat: bool,
    /// Nodes at or within the context node.
    pub downward: bool,
    /// It may cost more than remembering it would.
    pub heavy: bool,
    /// It uses something of its session: a declaration, another document or the clock.
    pub situated: bool,
    /// How deep its evaluation nests.
    pub depth: usize,
    pub needs: Needs,
}

/// All that a value depends on, beside the documents.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Needs {
    /// The context item, other than through `inputs`.
    pub item: bool,
    pub position: bool,
    pub size: bool,
    pub inputs: Vec<Input>,
}

/// Something cheap to look at, which often stays the same from one evaluation to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Local(Slot),
    Declared(Variable),
    Current,
    Root,
    /// The nearest node on an upward axis that passes a test, starting some parents above the context node.
    Anchor {
        parents: usize,
        axis: Axis,
        test: NodeTest,
    },
}

impl Input {
    fn follows_focus(&self) -> bool {
        matches!(self, Self::Root | Self::Anchor { .. })
    }
}

impl Needs {
    pub fn counts(&self) -> bool {
        self.position || self.size
    }

    pub fn focus(&self) -> bool {
        self.size || self.varies_by_item()
    }

    pub fn varies_by_item(&self) -> bool {
        self.item || self.position || self.inputs.iter().any(Input::follows_focus)
    }

    /// Whether it has one value for each context item, wherever it is evaluated.
    pub fn only_item(&self) -> bool {
        self.focus() && !self.counts() && self.inputs.iter().all(Input::follows_focus)
    }

    pub fn only_inputs(&self) -> bool {
        !self.item && !self.counts() && self.inputs.len() <= MOST_INPUTS
    }

    fn of(kind: &Kind) -> Self {
        let input = |input| Self { inputs: vec![input], ..Self::default() };
        match kind {
            Kind::Step(step) if step.axis.is_upward() => input(anchor(0, step)),
            Kind::ContextItem | Kind::Step(_) => Self { item: true, ..Self::default() },
            Kind::Position => Self { position: true, ..Self::default() },
            Kind::Last => Self { size: true, ..Self::default() },
            Kind::Root => input(Input::Root),
            Kind::Current => input(Input::Current),
            Kind::Local(slot) => input(Input::Local(*slot)),
            Kind::Declared(variable) if !variable.global => input(Input::Declared(*variable)),
            _ => Self::default(),
        }
    }

    fn include(&mut self, part: &Self, role: Role) {
        if role != Role::Focused {
            self.item |= part.item;
            self.position |= part.position;
            self.size |= part.size;
        }
        for input in &part.inputs {
            let is_bound = match role {
                Role::Operand => false,
                Role::Focused => input.follows_focus(),
                Role::Body(slot) => *input == Input::Local(slot),
            };
            if is_bound || self.inputs.contains(input) {
                continue;
            }
            if input.follows_focus() && self.inputs.len() >= MOST_INPUTS {
                self.item = true;
            } else {
                self.inputs.push(*input);
            }
        }
    }
}

fn anchor(parents: usize, step: &Step) -> Input {
    Input::Anchor { parents, axis: step.axis, test: step.test }
}

/// How far `../..` climbs.
fn parents(expr: &Expr) -> Option<usize> {
    match &expr.kind {
        Kind::Step(Step { axis: Axis::Parent, test: NodeTest::ANY, predicates }) if predicates.is_empty() => Some(1),
        Kind::Path(left, right) => Some(parents(right)? + parents(left)?),
        _ => None,
    }
}

impl Shape {
    pub fn of(atomic: Type) -> Self {
        match atomic {
            Type::Boolean => Self::Boolean,
            _ if atomic.is(Type::Numeric) => Self::Number,
            _ => Self::Text,
        }
    }

    fn common(mut shapes: impl Iterator<Item = Self>) -> Self {
        let first = shapes.next().unwrap_or(Self::Nodes);
        if shapes.all(|shape| shape == first) { first } else { Self::Unknown }
    }
}

impl Facts {
    pub fn of(kind: &mut Kind) -> Self {
        let mut facts = Self {
            needs: Needs::of(kind),
            heavy: is_heavy(kind),
            situated: is_situated(kind),
            ..Self::of_result(kind)
        };
        // The parts of these run while the first one is still on the stack, handing over an item.
        let is_pipeline =
            matches!(kind, Kind::Compare(..)) || kind.parts().iter().any(|(role, _)| *role != Role::Operand);
        for (role, part) in kind.parts() {
            facts.needs.include(&part.facts.needs, role);
            facts.heavy |= part.facts.heavy;
            facts.situated |= part.facts.situated;
            facts.depth = if is_pipeline { facts.depth + part.facts.depth } else { facts.depth.max(part.facts.depth) };
        }
        facts.depth += 1;
        if let Kind::Path(left, right) = kind
            && let Some(step) = right.as_step().filter(|step| step.axis.is_upward())
            && let Some(parents) = parents(left)
        {
            facts.needs.inputs.retain(|input| !input.follows_focus());
            facts.needs.inputs.push(anchor(parents, step));
        }
        facts
    }

    fn new(shape: Shape, single: bool) -> Self {
        let (ordered, flat) = (single, single);
        Self {
            shape,
            single,
            ordered,
            flat,
            downward: false,
            heavy: false,
            situated: false,
            depth: 0,
            needs: Needs::default(),
        }
    }

    fn of_result(kind: &Kind) -> Self {
        let like = |other: &Expr| {
            let Self { shape, single, ordered, flat, downward, .. } = other.facts;
            Self { ordered, flat, downward, ..Self::new(shape, single) }
        };
        let shapes = |all: &[Expr]| Shape::common(all.iter().map(|part| part.facts.shape));
        match kind {
            Kind::Literals(all) => {
                Self::new(Shape::common(all.iter().map(Atomic::type_of).map(Shape::of)), all.len() <= 1)
            }
            Kind::Sequence(all) => Self::new(shapes(all), false),
            Kind::Range(..) => Self::new(Shape::Number, false),
            Kind::ContextItem => Self { downward: true, ..Self::new(Shape::Unknown, true) },
            Kind::Root | Kind::Current => Self::new(Shape::Nodes, true),
            Kind::Position | Kind::Last | Kind::Count(_) | Kind::Sign { .. } => Self::new(Shape::Number, true),
            Kind::Local(_) | Kind::Declared(_) | Kind::CallDeclared(..) => Self::new(Shape::Unknown, false),
            Kind::Step(step) => Self::of_step(step),
            Kind::Path(left, right) => {
                let (left, right) = (&left.facts, &right.facts);
                Self {
                    ordered: right.shape == Shape::Nodes,
                    flat: right.flat && (left.single || (left.flat && right.downward)),
                    downward: left.downward && right.downward,
                    ..Self::new(right.shape, left.single && right.single)
                }
            }
            Kind::Map(source, body) | Kind::For(_, source, body) => {
                Self::new(body.facts.shape, source.facts.single && body.facts.single)
            }
            Kind::Filter(base, predicate) => Self { single: base.facts.single || predicate.limit <= 1, ..like(base) },
            Kind::Set(_, all) => {
                let downward = all.iter().all(|part| part.facts.downward);
                Self { ordered: true, downward, ..Self::new(Shape::Nodes, false) }
            }
            Kind::Let(_, _, body) | Kind::Treat(body, _) | Kind::Memo(_, body) => like(body),
            Kind::If(all) => Self::new(shapes(&all[1..]), all[1].facts.single && all[2].facts.single),
            Kind::Some(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Exists(_) => {
                Self::new(Shape::Boolean, true)
            }
            Kind::Compare(..) | Kind::InstanceOf(..) | Kind::Castable { .. } => Self::new(Shape::Boolean, true),
            Kind::Arithmetic(..) => Self::new(Shape::Unknown, true),
            Kind::Convert(_, to) => Self::new(Shape::Unknown, to.most <= 1),
            Kind::Cast { to, .. } => Self::new(Shape::of(*to), true),
            Kind::Call(function, _) => Self::new(function.result.0, function.result.1),
        }
    }

    fn of_step(step: &Step) -> Self {
        let single = matches!(step.axis, Axis::Itself | Axis::Parent)
            || (step.axis == Axis::Attribute && matches!(step.test.name, NameTest::Name(_)))
            || step.predicates.iter().any(|predicate| predicate.limit <= 1);
        Self {
            ordered: true,
            flat: single || step.axis.is_level() || step.axis == Axis::Attribute,
            downward: step.axis.is_downward(),
            ..Self::new(Shape::Nodes, single)
        }
    }
}

fn is_situated(kind: &Kind) -> bool {
    match kind {
        Kind::Call(function, _) => function.is_situated(),
        _ => matches!(kind, Kind::Declared(_) | Kind::CallDeclared(..)),
    }
}

fn is_heavy(kind: &Kind) -> bool {
    match kind {
        Kind::Step(step) => step.axis.is_wide(),
        // As a stored list, a long enumeration gets a hash table.
        Kind::Literals(all) => all.len() > 16,
        Kind::Call(..) | Kind::CallDeclared(..) | Kind::Set(..) | Kind::Sequence(_) => true,
        Kind::For(..) | Kind::Some(..) | Kind::Filter(..) | Kind::Convert(..) => true,
        Kind::Path(left, _) | Kind::Map(left, _) => !left.facts.single,
        _ => false,
    }
}
