//! What is known of an expression before it is evaluated.

use super::tree::{OperandRole, Slot};
use super::{Axis, Expr, Kind, NameTest, NodeTest, Step};
use crate::engines::xpath::Variable;
use crate::engines::xpath::value::{Atomic, Type};

/// With more inputs than this, telling whether they changed costs too much.
const MOST_INPUTS: usize = 8;

/// What kind of items an expression gives, as far as the optimiser tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultType {
    Nodes,
    Boolean,
    Number,
    /// Atomic values that are neither numbers nor booleans.
    Text,
    Unknown,
}

/// The static properties of an expression. A flag that is false promises nothing.
#[derive(Clone, Debug)]
pub struct Properties {
    pub result_type: ResultType,
    /// It gives one item at most.
    pub single: bool,
    /// It gives nodes in document order, each once.
    pub ordered: bool,
    /// None of its nodes lies within another.
    pub unnested: bool,
    /// Its nodes lie at or within the context node.
    pub downward: bool,
    /// To evaluate it may cost more than to remember its value.
    pub costly: bool,
    /// It uses something of its session: a declaration, another document or the clock.
    pub uses_session: bool,
    /// How deep its evaluation nests.
    pub depth: usize,
    pub dependencies: Dependencies,
}

/// All that the value of an expression depends on, beside the documents.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dependencies {
    /// The context item, other than through `inputs`.
    pub item: bool,
    /// It calls `position()`.
    pub position: bool,
    /// It calls `last()`.
    pub size: bool,
    pub inputs: Vec<Input>,
}

/// A dependency that is cheap to look at, and often stays the same from one evaluation to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Local(Slot),
    Declared(Variable),
    Current,
    Root,
    /// The nearest node on an upward axis that passes a test, starting some parents above the context node.
    NearestAncestor {
        parents: usize,
        axis: Axis,
        test: NodeTest,
    },
}

impl Input {
    /// Whether it is found from the context node.
    fn follows_focus(&self) -> bool {
        matches!(self, Self::Root | Self::NearestAncestor { .. })
    }
}

impl Dependencies {
    /// Whether it depends on the context position or the context size.
    pub fn position_or_size(&self) -> bool {
        self.position || self.size
    }

    /// Whether it depends on the focus in any way.
    pub fn focus(&self) -> bool {
        self.size || self.varies_by_item()
    }

    /// Whether it may differ between the items of one sequence.
    pub fn varies_by_item(&self) -> bool {
        self.item || self.position || self.inputs.iter().any(Input::follows_focus)
    }

    /// Whether it has one value for each context item, wherever it is evaluated.
    pub fn only_item(&self) -> bool {
        self.focus() && !self.position_or_size() && self.inputs.iter().all(Input::follows_focus)
    }

    /// Whether its value can be remembered for as long as its inputs stay the same.
    pub fn only_inputs(&self) -> bool {
        !self.item && !self.position_or_size() && self.inputs.len() <= MOST_INPUTS
    }

    fn of(kind: &Kind) -> Self {
        let input = |input| Self { inputs: vec![input], ..Self::default() };
        match kind {
            Kind::Step(step) if step.axis.is_upward() => input(nearest_ancestor(0, step)),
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

    /// Adds the dependencies of a subexpression, but for those that the whole binds itself.
    fn include(&mut self, part: &Self, role: OperandRole) {
        if role != OperandRole::Focused {
            self.item |= part.item;
            self.position |= part.position;
            self.size |= part.size;
        }
        for input in &part.inputs {
            let is_bound = match role {
                OperandRole::Operand => false,
                OperandRole::Focused => input.follows_focus(),
                OperandRole::Body(slot) => *input == Input::Local(slot),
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

fn nearest_ancestor(parents: usize, step: &Step) -> Input {
    Input::NearestAncestor { parents, axis: step.axis, test: step.test }
}

/// The number of steps in a path such as `../..`, or `None` for any other expression.
fn parents(expr: &Expr) -> Option<usize> {
    match &expr.kind {
        Kind::Step(Step { axis: Axis::Parent, test: NodeTest::ANY, predicates }) if predicates.is_empty() => Some(1),
        Kind::Path(left, right) => Some(parents(right)? + parents(left)?),
        _ => None,
    }
}

impl ResultType {
    pub fn of(atomic: Type) -> Self {
        match atomic {
            Type::Boolean => Self::Boolean,
            _ if atomic.is(Type::Numeric) => Self::Number,
            _ => Self::Text,
        }
    }

    fn common(mut shapes: impl Iterator<Item = Self>) -> Self {
        let first = shapes.next().unwrap_or(Self::Nodes);
        if shapes.all(|result_type| result_type == first) { first } else { Self::Unknown }
    }
}

impl Properties {
    /// Works out the properties of an expression from those of its subexpressions.
    pub fn of(kind: &mut Kind) -> Self {
        let mut properties = Self {
            dependencies: Dependencies::of(kind),
            costly: is_costly(kind),
            uses_session: uses_session(kind),
            ..Self::of_result(kind)
        };
        // The parts of these run while the first one is still on the stack, handing over an item.
        let is_pipeline =
            matches!(kind, Kind::Compare(..)) || kind.parts().iter().any(|(role, _)| *role != OperandRole::Operand);
        for (role, part) in kind.parts() {
            properties.dependencies.include(&part.properties.dependencies, role);
            properties.costly |= part.properties.costly;
            properties.uses_session |= part.properties.uses_session;
            properties.depth = if is_pipeline {
                properties.depth + part.properties.depth
            } else {
                properties.depth.max(part.properties.depth)
            };
        }
        properties.depth += 1;
        if let Kind::Path(left, right) = kind
            && let Some(step) = right.as_step().filter(|step| step.axis.is_upward())
            && let Some(parents) = parents(left)
        {
            properties.dependencies.inputs.retain(|input| !input.follows_focus());
            properties.dependencies.inputs.push(nearest_ancestor(parents, step));
        }
        properties
    }

    fn new(result_type: ResultType, single: bool) -> Self {
        let (ordered, unnested) = (single, single);
        Self {
            result_type,
            single,
            ordered,
            unnested,
            downward: false,
            costly: false,
            uses_session: false,
            depth: 0,
            dependencies: Dependencies::default(),
        }
    }

    fn of_result(kind: &Kind) -> Self {
        let like = |other: &Expr| {
            let Self { result_type, single, ordered, unnested, downward, .. } = other.properties;
            Self { ordered, unnested, downward, ..Self::new(result_type, single) }
        };
        let shapes = |all: &[Expr]| ResultType::common(all.iter().map(|part| part.properties.result_type));
        match kind {
            Kind::Literals(all) => {
                Self::new(ResultType::common(all.iter().map(Atomic::type_of).map(ResultType::of)), all.len() <= 1)
            }
            Kind::Sequence(all) => Self::new(shapes(all), false),
            Kind::Range(..) => Self::new(ResultType::Number, false),
            Kind::ContextItem => Self { downward: true, ..Self::new(ResultType::Unknown, true) },
            Kind::Root | Kind::Current => Self::new(ResultType::Nodes, true),
            Kind::Position | Kind::Last | Kind::Count(_) | Kind::Sign { .. } => Self::new(ResultType::Number, true),
            Kind::Local(_) | Kind::Declared(_) | Kind::CallDeclared(..) => Self::new(ResultType::Unknown, false),
            Kind::Step(step) => Self::of_step(step),
            Kind::Path(left, right) => {
                let (left, right) = (&left.properties, &right.properties);
                Self {
                    ordered: right.result_type == ResultType::Nodes,
                    unnested: right.unnested && (left.single || (left.unnested && right.downward)),
                    downward: left.downward && right.downward,
                    ..Self::new(right.result_type, left.single && right.single)
                }
            }
            Kind::Map(source, body) | Kind::For(_, source, body) => {
                Self::new(body.properties.result_type, source.properties.single && body.properties.single)
            }
            Kind::Filter(base, predicate) => {
                Self { single: base.properties.single || predicate.limit <= 1, ..like(base) }
            }
            Kind::Set(_, all) => {
                let downward = all.iter().all(|part| part.properties.downward);
                Self { ordered: true, downward, ..Self::new(ResultType::Nodes, false) }
            }
            Kind::Let(_, _, body) | Kind::Treat(body, _) | Kind::Memo(_, body) => like(body),
            Kind::If(all) => Self::new(shapes(&all[1..]), all[1].properties.single && all[2].properties.single),
            Kind::Some(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Exists(_) => {
                Self::new(ResultType::Boolean, true)
            }
            Kind::Compare(..) | Kind::InstanceOf(..) | Kind::Castable { .. } => Self::new(ResultType::Boolean, true),
            Kind::Arithmetic(..) => Self::new(ResultType::Unknown, true),
            Kind::Convert(_, to) => Self::new(ResultType::Unknown, to.most <= 1),
            Kind::Cast { to, .. } => Self::new(ResultType::of(*to), true),
            Kind::Call(function, _) => Self::new(function.result.0, function.result.1),
        }
    }

    fn of_step(step: &Step) -> Self {
        let single = matches!(step.axis, Axis::Itself | Axis::Parent)
            || (step.axis == Axis::Attribute && matches!(step.test.name, NameTest::Name(_)))
            || step.predicates.iter().any(|predicate| predicate.limit <= 1);
        Self {
            ordered: true,
            unnested: single || step.axis.is_level() || step.axis == Axis::Attribute,
            downward: step.axis.is_downward(),
            ..Self::new(ResultType::Nodes, single)
        }
    }
}

fn uses_session(kind: &Kind) -> bool {
    match kind {
        Kind::Call(function, _) => function.uses_session(),
        _ => matches!(kind, Kind::Declared(_) | Kind::CallDeclared(..)),
    }
}

fn is_costly(kind: &Kind) -> bool {
    match kind {
        Kind::Step(step) => step.axis.is_wide(),
        // As a stored list, a long enumeration gets a hash table.
        Kind::Literals(all) => all.len() > 16,
        Kind::Call(..) | Kind::CallDeclared(..) | Kind::Set(..) | Kind::Sequence(_) => true,
        Kind::For(..) | Kind::Some(..) | Kind::Filter(..) | Kind::Convert(..) => true,
        Kind::Path(left, _) | Kind::Map(left, _) => !left.properties.single,
        _ => false,
    }
}
