//! Which attributes of its context node an expression reads by name.

use super::tree::OperandRole;
use super::{Axis, Expr, Kind, NameTest, Step};
use crate::engines::xpath::Variable;
use crate::xml::Name;

/// What an expression reads of its context node. A failed Schematron test is reported with these attributes.
#[derive(Debug, Default)]
pub struct Reads {
    pub attributes: Vec<Name>,
    /// The variables that are computed at the same node, and so may read more attributes.
    pub variables: Vec<Variable>,
}

impl Reads {
    pub fn of_expression(expr: &mut Expr) -> Self {
        let mut reads = Self::default();
        reads.visit(expr, true);
        reads
    }

    /// What a pattern reads of the node at which its path ends.
    pub fn of_pattern(pattern: &mut Expr) -> Self {
        let mut reads = Self::default();
        reads.visit_end(pattern);
        reads
    }

    /// Notes what an expression reads. `is_at_node` says whether its focus is the context node, and the result whether
    /// its value is.
    fn visit(&mut self, expr: &mut Expr, is_at_node: bool) -> bool {
        let mut gives_node = match &expr.kind {
            Kind::ContextItem | Kind::Step(Step { axis: Axis::Itself, .. }) => is_at_node,
            Kind::Current => true,
            Kind::Step(step) if is_at_node => {
                self.attributes.extend(attribute(step));
                false
            }
            Kind::Declared(variable) if !variable.global => {
                self.variables.push(*variable);
                false
            }
            _ => false,
        };
        match &mut expr.kind {
            Kind::Path(left, right) | Kind::Map(left, right) => {
                let is_from_node = self.visit(left, is_at_node);
                gives_node = self.visit(right, is_from_node);
            }
            Kind::Filter(base, predicate) => {
                gives_node = self.visit(base, is_at_node);
                self.visit(&mut predicate.test, gives_node);
            }
            other => {
                for (role, part) in other.parts() {
                    self.visit(part, if role == OperandRole::Focused { gives_node } else { is_at_node });
                }
            }
        }
        gives_node
    }

    fn visit_end(&mut self, pattern: &mut Expr) {
        match &mut pattern.kind {
            Kind::Path(_, last) => self.visit_end(last),
            Kind::Set(_, parts) => parts.iter_mut().for_each(|part| self.visit_end(part)),
            Kind::Filter(base, predicate) => {
                self.visit_end(base);
                self.visit(&mut predicate.test, true);
            }
            Kind::Step(step) => {
                self.attributes.extend(attribute(step));
                for predicate in &mut step.predicates {
                    self.visit(&mut predicate.test, true);
                }
            }
            _ => {}
        }
    }
}

fn attribute(step: &Step) -> Option<Name> {
    if let (Axis::Attribute, NameTest::Name(name)) = (step.axis, step.test.name) { Some(name) } else { None }
}
