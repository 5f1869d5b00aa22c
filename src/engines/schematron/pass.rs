//! The passes into which the work on a collection is divided.

use crate::engines::xpath::Boundary;

/// One pass over a collection, and the part of the rules that it applies.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub boundary: &'a Boundary,
    pub mode: Mode,
    pub standalone: Standalone,
}

/// Which tests a pass makes. `Local` on every partial tree and `NonLocal` on the whole tree together find what `All` finds on
/// the whole tree, each fault once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    All,
    /// The tests that a partial tree can decide.
    Local,
    /// The tests that `Local` leaves out.
    NonLocal,
}

/// Whether a pass applies the patterns that are written for a standalone document, and so take a member for the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standalone {
    Included,
    LeftOut,
    Only,
}

impl Standalone {
    pub(super) fn admits(self, is_standalone: bool) -> bool {
        match self {
            Self::Included => true,
            Self::LeftOut => !is_standalone,
            Self::Only => is_standalone,
        }
    }
}
