//! What one cell of a table means for one document.

use serde::{Deserialize, Serialize};

use crate::base::rule::Severity;

/// Whether a profile allows a construct. The variants are ordered from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Verdict {
    Allowed,
    /// The column does not speak of it, so it passes.
    Unlisted,
    /// Accepted, but not read.
    Ignored,
    Discouraged,
    /// Only for those who have an editorial model that the user did not name.
    NeedsModel,
    Refused,
}

impl Verdict {
    pub const ALL: [Self; 6] =
        [Self::Allowed, Self::Unlisted, Self::Ignored, Self::Discouraged, Self::NeedsModel, Self::Refused];

    /// A short word for a cell.
    pub fn name(self) -> &'static str {
        match self {
            Self::Allowed => "yes",
            Self::Unlisted => "unlisted",
            Self::Ignored => "ignored",
            Self::Discouraged => "discouraged",
            Self::NeedsModel => "model",
            Self::Refused => "no",
        }
    }

    /// The severity of the finding that a use of the construct gets, if it gets one.
    pub fn severity(self) -> Option<Severity> {
        match self {
            Self::Allowed | Self::Unlisted => None,
            Self::Ignored => Some(Severity::Info),
            Self::Discouraged | Self::NeedsModel => Some(Severity::Warning),
            Self::Refused => Some(Severity::Error),
        }
    }
}
