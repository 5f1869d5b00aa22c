//! A function's arguments, converted to the types that it asks for.

use super::Function;
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::{Atomic, Item, NodeRef, Text, Type, Value, cast};
use crate::engines::xpath::{Session, Statics};

pub(super) const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

pub struct Call<'c, 'd> {
    pub session: &'c Session<'d>,
    pub function: &'static Function,
    pub arguments: &'c [Value<'d>],
    pub statics: &'c Statics,
}

impl<'c, 'd> Call<'c, 'd> {
    pub(super) fn has(&self, index: usize) -> bool {
        index < self.arguments.len()
    }

    /// Empty if the argument was left out.
    pub(super) fn items(&self, index: usize) -> &'c [Item<'d>] {
        self.arguments.get(index).map_or(&[], |value| value)
    }

    pub(super) fn atoms(&self, index: usize) -> impl Iterator<Item = Result<Atomic<'d>>> {
        self.items(index).iter().map(|item| self.session.atomize(item))
    }

    pub(super) fn texts(&self, index: usize) -> impl Iterator<Item = Result<Text<'d>>> {
        self.atoms(index).map(move |value| self.as_text(index, value?))
    }

    pub(super) fn item(&self, index: usize) -> Result<Option<&'c Item<'d>>> {
        match self.items(index) {
            several @ [_, _, ..] if !self.statics.xpath1 => {
                Err(self.misfit(index, format!("one item is needed, not {}", several.len())))
            }
            items => Ok(items.first()),
        }
    }

    pub(super) fn node(&self, index: usize) -> Result<Option<NodeRef>> {
        self.item(index)?.map(Item::node).transpose().map_err(|error| self.misfit(index, error))
    }

    pub(super) fn atom(&self, index: usize) -> Result<Option<Atomic<'d>>> {
        self.item(index)?.map(|item| self.session.atomize(item)).transpose()
    }

    pub(super) fn typed(&self, index: usize, wanted: Type) -> Result<Option<Atomic<'d>>> {
        let value = self.atom(index)?;
        if self.statics.xpath1 && matches!(wanted, Type::Double | Type::Numeric) {
            return Ok(Some(Atomic::Double(value.map_or(f64::NAN, |value| value.to_number()))));
        }
        let converted = value.map(|value| cast::convert(value, wanted)).transpose();
        converted.map_err(|error| if error.is_invalid() { self.misfit(index, error) } else { error })
    }

    pub(super) fn optional_text(&self, index: usize) -> Result<Option<Text<'d>>> {
        self.atom(index)?.map(|value| self.as_text(index, value)).transpose()
    }

    /// A string, for which nothing counts as the empty one.
    pub(super) fn text(&self, index: usize) -> Result<Text<'d>> {
        Ok(self.optional_text(index)?.unwrap_or(Text::EMPTY))
    }

    /// The same, at the lower price of one that is only searched.
    pub(super) fn searched_text(&self, index: usize) -> Result<Text<'d>> {
        self.atom(index)?.map_or(Ok(Text::EMPTY), |value| self.unread_text(index, value))
    }

    /// A string that must be there, unless the whole argument is left out.
    pub(super) fn required_text(&self, index: usize) -> Result<Text<'d>> {
        if self.statics.xpath1 || !self.has(index) {
            self.text(index)
        } else {
            self.required(index, self.optional_text(index)?)
        }
    }

    pub(super) fn double(&self, index: usize) -> Result<f64> {
        self.required(index, self.typed(index, Type::Double)?.and_then(|number| number.as_double()))
    }

    pub(super) fn integer(&self, index: usize) -> Result<i128> {
        self.required(index, self.typed(index, Type::Integer)?.and_then(|number| number.as_integer()))
    }

    pub(super) fn required<T>(&self, index: usize, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.misfit(index, "one item is needed, not 0"))
    }

    /// Checks the argument that names a collation.
    pub(super) fn collation(&self, index: usize) -> Result<()> {
        match self.has(index).then(|| self.required_text(index)).transpose()? {
            Some(uri) if &*uri != CODEPOINT_COLLATION => {
                Err(Error::unable(format!("the collation {} is not supported", quoted(&uri))))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn collect<T: Into<Item<'d>>>(&self, items: impl IntoIterator<Item = T>) -> Result<Value<'d>> {
        self.session.budget.collect(items)
    }

    pub(super) fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::invalid(format!("in {}(), {problem}", self.function.name))
    }

    fn misfit(&self, index: usize, problem: impl std::fmt::Display) -> Error {
        Error::invalid(format!("in argument {} of {}(), {problem}", index + 1, self.function.name))
    }

    fn as_text(&self, index: usize, value: Atomic<'d>) -> Result<Text<'d>> {
        let text = self.unread_text(index, value)?;
        self.session.budget.spend_on(&text).map(|()| text)
    }

    fn unread_text(&self, index: usize, value: Atomic<'d>) -> Result<Text<'d>> {
        match value {
            Atomic::Text(_, text) => Ok(text),
            _ if self.statics.xpath1 => Ok(value.to_text()),
            _ => Err(self.misfit(index, format!("a string is needed, not {}", value.described()))),
        }
    }
}
