//! Why a pointer can be called neither sound nor dead.

use super::unread::Gap;
use crate::base::phrase::quoted;

/// How many members of a corpus are searched for an id that its root lacks.
pub const SEARCHED_MEMBERS: usize = 100;

/// What keeps a pointer from being judged.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Obstacle {
    /// A part of the document was not read.
    Gap(Gap),
    GapInCorpus(Gap),
    /// A part of this other file was not read.
    GapIn(String),
    Malformed(String),
    Untrusted(String),
    TooManyMembers(String),
    /// A fragment takes its prefixes from wherever it is used.
    NoHeader,
}

impl Obstacle {
    pub fn reason(&self) -> String {
        let noun = |gap: &Gap| if *gap == Gap::Entity { "an entity" } else { "an include" };
        match self {
            Self::Gap(gap) => format!("what they name may be in {} that was not read", noun(gap)),
            Self::GapInCorpus(gap) => format!("what they name may be in {} of the corpus that was not read", noun(gap)),
            Self::GapIn(path) => format!("a part of {} was not read", quoted(path)),
            Self::Malformed(path) => format!("{} is malformed", quoted(path)),
            Self::Untrusted(path) => {
                format!("{} is outside the project; --allow-path lets teiscope read it", quoted(path))
            }
            Self::TooManyMembers(path) => format!("{} has more than {SEARCHED_MEMBERS} members", quoted(path)),
            Self::NoHeader => "this fragment has no header to declare their prefixes".into(),
        }
    }

    /// What the user can do, so that the pointer can be judged.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Gap(Gap::Unexpanded) | Self::GapInCorpus(Gap::Unexpanded) => {
                "Check without --no-xinclude and `xinclude = false`."
            }
            Self::Gap(Gap::Include) => "Mend the xi:include, or fetch what it names.",
            Self::Gap(Gap::Entity) => "Declare the entity, or keep a local copy of the file that does.",
            Self::GapInCorpus(_) => "The findings of the corpus's own file say what was not read.",
            Self::GapIn(_) | Self::Malformed(_) => "Check that file, and mend it first.",
            Self::Untrusted(_) => "If you trust it, name its folder with --allow-path.",
            Self::TooManyMembers(_) => "Point to the file of the member that has the id.",
            Self::NoHeader => "Check it together with the document that includes it.",
        }
    }

    /// What a baseline matches its finding by.
    pub fn subject(&self) -> &str {
        match self {
            Self::Gap(_) | Self::GapInCorpus(_) => "unread",
            Self::NoHeader => "prefixes",
            Self::GapIn(path) | Self::Malformed(path) | Self::Untrusted(path) | Self::TooManyMembers(path) => path,
        }
    }
}
