//! Marks the subexpressions whose values stay the same while the rest changes, so that they are computed once.

use super::tree::OperandRole;
use super::{Expr, Input, Kind, fresh_id};

/// Wraps each such subexpression in a [`Kind::Memo`].
pub fn hoist(expr: &mut Expr) {
    hoist_parts(expr, false);
    remember(expr, false);
}

/// Does the same in the predicates of a pattern. Its steps are followed backwards, and never evaluated.
pub fn hoist_predicates(pattern: &mut Expr) {
    match &mut pattern.kind {
        Kind::Path(left, right) => [left, right].into_iter().for_each(|part| hoist_predicates(part)),
        Kind::Set(_, parts) => parts.iter_mut().for_each(hoist_predicates),
        Kind::Filter(base, predicate) => {
            hoist_predicates(base);
            hoist(&mut predicate.test);
        }
        _ => hoist_parts(pattern, false),
    }
}

fn hoist_parts(expr: &mut Expr, in_loop: bool) {
    let has_source = expr.source().is_some();
    let whole = &expr.properties.dependencies;
    for (role, part) in expr.kind.parts() {
        let in_loop = in_loop || role != OperandRole::Operand;
        hoist_parts(part, in_loop);
        let dependencies = &part.properties.dependencies;
        let outlasts_whole = match role {
            OperandRole::Operand => dependencies != whole || (!has_source && part.source().is_some()),
            OperandRole::Focused => true,
            OperandRole::Body(slot) => !dependencies.inputs.contains(&Input::Local(slot)),
        };
        if outlasts_whole {
            remember(part, in_loop);
        }
    }
}

/// Wraps an expression in a [`Kind::Memo`], if that is possible and likely to pay.
fn remember(expr: &mut Expr, in_loop: bool) {
    // current() is another node each time, so it stays the same only within a loop.
    let may_recur = in_loop || !expr.properties.dependencies.inputs.contains(&Input::Current);
    if may_recur && expr.properties.costly && expr.properties.dependencies.only_inputs() {
        let body =
            Expr { kind: std::mem::replace(&mut expr.kind, Kind::ContextItem), properties: expr.properties.clone() };
        expr.kind = Kind::Memo(fresh_id(), Box::new(body));
    }
}
