//! Marks the parts that may come out the same when the rest does not, so that they are computed once.

use super::tree::Role;
use super::{Expr, Input, Kind, fresh_id};

pub fn hoist(expr: &mut Expr) {
    hoist_parts(expr);
    remember(expr);
}

/// For a pattern, whose own steps are followed backwards and never evaluated.
pub fn hoist_predicates(pattern: &mut Expr) {
    match &mut pattern.kind {
        Kind::Path(left, right) => [left, right].into_iter().for_each(|part| hoist_predicates(part)),
        Kind::Set(_, parts) => parts.iter_mut().for_each(hoist_predicates),
        Kind::Filter(base, predicate) => {
            hoist_predicates(base);
            hoist(&mut predicate.test);
        }
        _ => hoist_parts(pattern),
    }
}

fn hoist_parts(expr: &mut Expr) {
    let whole = &expr.facts.needs;
    for (role, part) in expr.kind.parts() {
        hoist_parts(part);
        let needs = &part.facts.needs;
        let outlasts_whole = match role {
            Role::Operand => needs != whole,
            Role::Focused => true,
            Role::Body(slot) => !needs.inputs.contains(&Input::Local(slot)),
        };
        if outlasts_whole {
            remember(part);
        }
    }
}

fn remember(expr: &mut Expr) {
    if expr.facts.heavy && expr.facts.needs.only_inputs() {
        let body = Expr { kind: std::mem::replace(&mut expr.kind, Kind::ContextItem), facts: expr.facts.clone() };
        expr.kind = Kind::Memo(fresh_id(), Box::new(body));
    }
}
