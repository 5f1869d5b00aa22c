//! The shares into which the work on a collection is divided.

use crate::engines::xpath::Boundary;

/// One share of the work on a collection.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub boundary: &'a Boundary,
    pub mode: Mode,
    pub lone: Lone,
}

/// `Near` on every partial tree and `Far` on the whole tree find, each fault once, what `All` finds on the whole tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    All,
    /// What a partial tree can decide.
    Near,
    /// What `Near` leaves out.
    Far,
}

/// What becomes of the patterns that take a member for the root of its document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lone {
    Included,
    LeftOut,
    Only,
}

impl Lone {
    pub(super) fn admits(self, is_lone: bool) -> bool {
        match self {
            Self::Included => true,
            Self::LeftOut => !is_lone,
            Self::Only => is_lone,
        }
    }
}
