//! Evaluates an expression over places instead of nodes, and notes each time that it looks outside a partial tree.
//!
//! While nothing is noted, each part gives the same items in a partial tree as in the whole.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Boundary, Needs, Places, Reach};
use crate::engines::xpath::declarations::Definition;
use crate::engines::xpath::syntax::{Axis, Comparison, Expr, ItemType, Kind, NameTest, NodeKind, NodeTest, Slot, Step};
use crate::engines::xpath::{Declarations, Expression, Pattern, Variable};
use crate::xml::Name;

/// Past either limit, an expression is taken to need everything.
const MOST_VISITS: usize = 50_000;
const MOST_NESTING: usize = 250;

/// An abstract interpretation, in which the value of an expression is the set of places that its nodes may lie in.
pub struct Analysis<'a> {
    pub(super) boundary: &'a Boundary,
    pub(super) declarations: &'a Declarations,
    reach: Reach,
    /// What each use of a declaration is known to give so far.
    results: FxHashMap<Use, Places>,
    /// The uses that this round has begun to analyse.
    begun: FxHashSet<Use>,
    /// A result has grown in this round, so a recursive use may have seen too little of it.
    has_grown: bool,
    visits: usize,
    nesting: usize,
}

/// A declaration, with all that its value depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Variable(Variable, Places),
    Function(usize, Vec<Places>),
    /// A key, as it indexes another document.
    Key(Name),
}

/// The places of the context item, of `current()` and of each variable.
#[derive(Clone, Copy, Default)]
pub(super) struct ContextPlaces<'c> {
    item: Places,
    current: Places,
    /// The innermost variable, and the context in which it was bound.
    local: Option<(Slot, Places, &'c ContextPlaces<'c>)>,
}

impl ContextPlaces<'_> {
    fn starting(node: Places) -> Self {
        Self { item: node, current: node, local: None }
    }

    fn on(self, item: Places) -> Self {
        Self { item, ..self }
    }

    fn with(&self, slot: Slot, value: Places) -> ContextPlaces<'_> {
        ContextPlaces { local: Some((slot, value, self)), ..*self }
    }

    fn local(&self, wanted: Slot) -> Places {
        let mut locals = std::iter::successors(self.local, |(_, _, outer)| outer.local);
        locals.find(|(slot, ..)| *slot == wanted).map_or(Places::ALL, |(_, value, _)| value)
    }
}

impl<'a> Analysis<'a> {
    /// Repeats an analysis until the results of recursive declarations have settled.
    pub fn run(
        boundary: &'a Boundary,
        declarations: &'a Declarations,
        analyse: impl Fn(&mut Self) -> Places,
    ) -> (Reach, Places) {
        let (reach, results, begun) = Default::default();
        let mut analysis =
            Self { boundary, declarations, reach, results, begun, has_grown: false, visits: 0, nesting: 0 };
        loop {
            let places = analyse(&mut analysis);
            if !std::mem::take(&mut analysis.has_grown) {
                return (analysis.reach, places);
            }
            analysis.begun.clear();
        }
    }

    /// The places of an expression's value at a node in these places.
    pub fn at(&mut self, expression: &Expression, node: Places) -> Places {
        self.value(&expression.body, ContextPlaces::starting(node))
    }

    /// The same for an expression whose string value is read.
    pub fn text_at(&mut self, expression: &Expression, node: Places) -> Places {
        self.atomized([&expression.body], ContextPlaces::starting(node))
    }

    /// The nodes that an expression selects from the document node, when each tree is asked only for those that it has.
    pub fn selected(&mut self, expression: &Expression) -> Places {
        self.found(&expression.body, ContextPlaces::starting(Places::DOCUMENT), Places::ALL)
    }

    /// Those of some places in which a pattern may match.
    pub fn matched(&mut self, pattern: &Pattern, among: Places) -> Places {
        let context = ContextPlaces::starting(among).on(among.along(Axis::AncestorOrSelf));
        self.found(&pattern.expression.body, context, among)
    }

    /// Like [`Self::value`], but only whether a given node in the `wanted` places is selected has to be the same.
    ///
    /// A path that leads down to a node passes through its ancestors alone, and every tree with the node has those.
    fn found(&mut self, expr: &Expr, context: ContextPlaces<'_>, wanted: Places) -> Places {
        match &expr.kind {
            Kind::Memo(_, inner) => self.found(inner, context, wanted),
            Kind::Step(step) if step.axis.is_downward() && !step.is_positional() => self.step(step, context, wanted),
            Kind::Path(left, right)
                if right.properties.downward && !right.properties.dependencies.position_or_size() =>
            {
                let back = match right.as_step().map(|step| step.axis) {
                    Some(Axis::Child | Axis::Attribute) => Axis::Parent,
                    _ => Axis::AncestorOrSelf,
                };
                let origins = self.found(left, context, wanted.along(back));
                self.found(right, context.on(origins), wanted)
            }
            // A pattern that counts is tried from every node, which makes no difference to one that starts at the root.
            Kind::Path(left, right) if is_every_node(left) && is_absolute(right) => self.found(right, context, wanted),
            Kind::Filter(base, predicate) if !predicate.positional => {
                let places = self.found(base, context, wanted);
                self.value_for_nodes(&predicate.test, context.on(places));
                places
            }
            Kind::Set(_, parts) => parts.iter().fold(Places::NONE, |all, it| all | self.found(it, context, wanted)),
            _ => self.value(expr, context) & wanted,
        }
    }

    pub(super) fn value(&mut self, expr: &Expr, context: ContextPlaces<'_>) -> Places {
        if self.visits >= MOST_VISITS || self.nesting >= MOST_NESTING {
            self.need(Needs::Everything);
            return Places::ALL | Places::FOREIGN;
        }
        self.visits += 1;
        self.nesting += 1;
        let places = self.value_by_kind(expr, context);
        self.nesting -= 1;
        places
    }

    fn value_by_kind(&mut self, expr: &Expr, context: ContextPlaces<'_>) -> Places {
        match &expr.kind {
            Kind::Literals(_) | Kind::Position | Kind::Last => Places::NONE,
            Kind::ContextItem => context.item,
            Kind::Root => context.item.roots(),
            Kind::Current => context.current,
            Kind::Local(slot) => context.local(*slot),
            Kind::Declared(variable) => self.variable(*variable, context),
            Kind::Step(step) => {
                self.need(self.needs_of(step.axis, step.test, context.item));
                self.step(step, context, Places::ALL | Places::FOREIGN)
            }
            Kind::Path(left, right) => {
                let origins = self.value(left, context);
                self.value_for_nodes(right, context.on(origins))
            }
            Kind::Map(left, right) => {
                let items = self.value(left, context);
                self.value(right, context.on(items))
            }
            Kind::Filter(base, predicate) => {
                let items = self.value(base, context);
                self.value(&predicate.test, context.on(items));
                items
            }
            Kind::Sequence(parts) | Kind::Set(_, parts) => self.values(parts, context),
            Kind::For(slot, source, body) | Kind::Let(slot, source, body) | Kind::Some(slot, source, body) => {
                let bound = self.value(source, context);
                let result = self.value(body, context.with(*slot, bound));
                if matches!(expr.kind, Kind::Some(..)) { Places::NONE } else { result }
            }
            Kind::If(parts) => {
                self.value(&parts[0], context);
                self.values(&parts[1..], context)
            }
            Kind::And(parts) | Kind::Or(parts) => self.observed(parts, context),
            Kind::Not(operand) | Kind::Exists(operand) | Kind::Count(operand) | Kind::InstanceOf(operand, _) => {
                self.observed([&**operand], context)
            }
            Kind::Compare(Comparison::Node(_), left, right) => self.observed([&**left, right], context),
            Kind::Compare(_, left, right) | Kind::Arithmetic(_, left, right) | Kind::Range(left, right) => {
                self.atomized([&**left, right], context)
            }
            Kind::Sign { operand, .. } | Kind::Cast { operand, .. } | Kind::Castable { operand, .. } => {
                self.atomized([&**operand], context)
            }
            Kind::Convert(operand, to) if matches!(to.item, ItemType::Atomic(_)) => {
                self.atomized([&**operand], context)
            }
            Kind::Convert(operand, _) | Kind::Treat(operand, _) | Kind::Memo(_, operand) => {
                self.value(operand, context)
            }
            Kind::Call(function, arguments) => self.call(function, arguments, context),
            Kind::CallDeclared(index, arguments) => {
                let arguments: Vec<Places> = arguments.iter().map(|it| self.value(it, context)).collect();
                let Ok(function) = self.declarations.function(*index) else { return Places::NONE };
                self.used(Use::Function(*index, arguments.clone()), |analysis| {
                    analysis.applied(&function.body, &arguments, ContextPlaces::default())
                })
            }
        }
    }

    /// For a part that is evaluated at each of some nodes, and so never if there can be none.
    fn value_for_nodes(&mut self, expr: &Expr, context: ContextPlaces<'_>) -> Places {
        if context.item.is_empty() { Places::NONE } else { self.value(expr, context) }
    }

    fn values<'e>(&mut self, parts: impl IntoIterator<Item = &'e Expr>, context: ContextPlaces<'_>) -> Places {
        parts.into_iter().fold(Places::NONE, |all, part| all | self.value(part, context))
    }

    /// Analyses operands whose nodes are counted or told apart, but whose content is not read.
    fn observed<'e>(&mut self, parts: impl IntoIterator<Item = &'e Expr>, context: ContextPlaces<'_>) -> Places {
        self.values(parts, context);
        Places::NONE
    }

    /// Analyses operands whose content is read.
    fn atomized<'e>(&mut self, parts: impl IntoIterator<Item = &'e Expr>, context: ContextPlaces<'_>) -> Places {
        let places = self.values(parts, context);
        self.forbid(places, Places::INCOMPLETE);
        Places::NONE
    }

    fn step(&mut self, step: &Step, context: ContextPlaces<'_>, wanted: Places) -> Places {
        if let (Axis::Child, Places::DOCUMENT, NameTest::Name(name)) = (step.axis, context.item, step.test.name) {
            let is_container = self.boundary.containers.contains(&name);
            self.reach.expects_container_as_root |= is_container;
            self.reach.expects_member_as_root |= !is_container && self.boundary.members.contains(&name);
        }
        let places = context.item.along(step.axis).passing(step.test, self.boundary) & wanted;
        for predicate in &step.predicates {
            self.value_for_nodes(&predicate.test, context.on(places));
        }
        places
    }

    /// What a partial tree may lack of the nodes that a step selects.
    fn needs_of(&self, axis: Axis, test: NodeTest, from: Places) -> Needs {
        let searches = match axis {
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                return self.needs_of(Axis::Child, test, from.along(Axis::Parent));
            }
            Axis::Child if test.kind == Some(NodeKind::Element) => {
                let mut absent = self.boundary.members.iter().chain(&self.boundary.containers);
                from.meets(Places::INCOMPLETE - Places::DOCUMENT) && absent.any(|name| test.name.accepts(*name))
            }
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf => from.meets(Places::INCOMPLETE),
            Axis::Following | Axis::Preceding => from.meets(Places::ALL),
            Axis::Itself | Axis::Attribute | Axis::Namespace => false,
            Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => false,
        };
        match (test.kind, test.name) {
            _ if !searches => Needs::Nothing,
            (Some(NodeKind::Element), NameTest::Name(name)) => Needs::Elements(vec![name]),
            _ => Needs::Everything,
        }
    }

    fn variable(&mut self, variable: Variable, context: ContextPlaces<'_>) -> Places {
        let node = if variable.global { Places::DOCUMENT } else { context.current };
        match self.declarations.definition(variable) {
            Ok(Definition::Computed(value)) => self.used(Use::Variable(variable, node), |it| it.at(value, node)),
            Ok(Definition::Content(..)) => Places::FOREIGN,
            Err(_) => Places::NONE,
        }
    }

    fn applied(&mut self, body: &Expr, arguments: &[Places], context: ContextPlaces<'_>) -> Places {
        match arguments.split_last() {
            Some((last, before)) if before.len() < MOST_NESTING => {
                self.nesting += 1;
                let places = self.applied(body, before, context.with(before.len(), *last));
                self.nesting -= 1;
                places
            }
            // A parameter that is left unbound may be anything.
            _ => self.value(body, context),
        }
    }

    /// Analyses a use once in each round.
    pub(super) fn used(&mut self, used: Use, analyse: impl FnOnce(&mut Self) -> Places) -> Places {
        let known = self.results.get(&used).copied().unwrap_or_default();
        if !self.begun.insert(used.clone()) {
            return known;
        }
        let places = known | analyse(self);
        self.has_grown |= places != known;
        self.results.insert(used, places);
        places
    }

    /// Notes that everything is needed if any of the `places` is `forbidden`.
    pub(super) fn forbid(&mut self, places: Places, forbidden: Places) {
        if places.meets(forbidden) {
            self.need(Needs::Everything);
        }
    }

    fn need(&mut self, needs: Needs) {
        self.reach.needs.include(&needs);
    }
}

/// Whether it is `/descendant-or-self::node()`.
fn is_every_node(expr: &Expr) -> bool {
    let is_all = |step: &Step| step.axis == Axis::DescendantOrSelf && step.predicates.is_empty();
    match &expr.kind {
        Kind::Memo(_, inner) => is_every_node(inner),
        Kind::Path(left, right) => {
            matches!(left.kind, Kind::Root) && right.as_step().is_some_and(|it| is_all(it) && it.test == NodeTest::ANY)
        }
        _ => false,
    }
}

fn is_absolute(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Root => true,
        Kind::Memo(_, start) | Kind::Path(start, _) | Kind::Filter(start, _) => is_absolute(start),
        _ => false,
    }
}
