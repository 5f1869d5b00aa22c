//! Evaluation. Each subexpression pushes its items into a sink, which says when it has had enough.

mod accumulators;
mod axis;
mod budget;
mod comparison;
mod context;
mod declared;
mod documents;
mod evaluate;
mod filter;
mod join;
mod matching;
mod memo;
mod nodes;
mod operators;
mod path;
mod session;
mod shared;

pub use nodes::{NodeView, namespaces};
pub use session::Session;

use super::error::Result;
use super::value::Item;

/// Whether a sink wants further items.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    More,
    Enough,
}

impl Flow {
    fn until(found: bool) -> Self {
        if found { Self::Enough } else { Self::More }
    }
}

/// The result of pushing items. It is [`Flow::Enough`] if, and only if, the sink said so.
type Pushed = Result<Flow>;

type Sink<'s, 'd> = &'s mut dyn FnMut(Item<'d>) -> Pushed;

/// In which order a sink needs its items.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Exact,
    /// The sink minds neither the order of items nor repeats, so nothing need be sorted.
    Any,
}

fn push_each<T>(items: impl IntoIterator<Item = T>, mut push: impl FnMut(T) -> Pushed) -> Pushed {
    for item in items {
        if push(item)? == Flow::Enough {
            return Ok(Flow::Enough);
        }
    }
    Ok(Flow::More)
}
