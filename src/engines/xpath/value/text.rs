//! Strings that are cheap to copy: most are slices of the document.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// A slice of the session's own document, or a string of its own.
#[derive(Clone, Debug)]
pub enum Text<'d> {
    Borrowed(&'d str),
    Shared(Arc<str>),
}

impl<'d> Text<'d> {
    pub const EMPTY: Self = Self::Borrowed("");

    pub fn copied(text: &str) -> Self {
        Self::Shared(text.into())
    }

    /// A string made from this one, which still borrows from the document where it can.
    pub fn map(&self, change: impl for<'a> FnOnce(&'a str) -> Cow<'a, str>) -> Self {
        match self {
            Self::Borrowed(text) => change(text).into(),
            Self::Shared(text) => match change(text) {
                Cow::Borrowed(part) if part.len() == text.len() => self.clone(),
                changed => Self::copied(&changed),
            },
        }
    }

    /// A copy that borrows from no document.
    pub fn detached(&self) -> Text<'static> {
        match self {
            Self::Borrowed(text) => Text::copied(text),
            Self::Shared(text) => Text::Shared(text.clone()),
        }
    }

    /// The bytes that it holds on the heap.
    pub fn weight(&self) -> usize {
        match self {
            Self::Borrowed(_) => 0,
            Self::Shared(text) => text.len() + 2 * size_of::<usize>(),
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<'d> From<&'d str> for Text<'d> {
    fn from(text: &'d str) -> Self {
        Self::Borrowed(text)
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self::Shared(text.into())
    }
}

impl<'d> From<Cow<'d, str>> for Text<'d> {
    fn from(text: Cow<'d, str>) -> Self {
        match text {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(text) => text.into(),
        }
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq::<str>(&**self, &**other) || **self == **other
    }
}

impl Eq for Text<'_> {}

impl Hash for Text<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
