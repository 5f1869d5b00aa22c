//! A function's arguments, converted to the types that it asks for.

use super::Function;
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::{Atomic, Item, NodeRef, Text, Type, Value, cast};
use crate::engines::xpath::{Session, StaticContext};

pub(super) const CODEPOINT_COLLATION: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";

/// One call of a library function. Its methods take the index of an argument, counted from 0.
pub struct Call<'c, 'd> {
    pub session: &'c Session<'d>,
    pub function: &'static Function,
    pub arguments: &'c [Value<'d>],
    pub statics: &'c StaticContext,
}

impl<'c, 'd> Call<'c, 'd> {
    /// Whether the argument is written at all.
    pub(super) fn has(&self, index: usize) -> bool {
        index < self.arguments.len()
    }

    /// The items of an argument, of which there are none if it was left out.
    pub(super) fn items(&self, index: usize) -> &'c [Item<'d>] {
        self.arguments.get(index).map_or(&[], |value| value)
    }

    /// The atomized items of an argument.
    pub(super) fn atoms(&self, index: usize) -> impl Iterator<Item = Result<Atomic<'d>>> {
        self.items(index).iter().map(|item| self.session.atomize(item))
    }

    pub(super) fn texts(&self, index: usize) -> impl Iterator<Item = Result<Text<'d>>> {
        self.atoms(index).map(move |value| self.as_text(index, value?))
    }

    /// The only item of an argument, if it has any. XPath 1.0 takes the first of several.
    pub(super) fn item(&self, index: usize) -> Result<Option<&'c Item<'d>>> {
        match self.items(index) {
            several @ [_, _, ..] if !self.statics.xpath1 => {
                Err(self.argument_error(index, format!("one item is needed, not {}", several.len())))
            }
            items => Ok(items.first()),
        }
    }

    pub(super) fn node(&self, index: usize) -> Result<Option<NodeRef>> {
        self.item(index)?.map(Item::node).transpose().map_err(|error| self.argument_error(index, error))
    }

    pub(super) fn atom(&self, index: usize) -> Result<Option<Atomic<'d>>> {
        self.item(index)?.map(|item| self.session.atomize(item)).transpose()
    }

    /// The only item of an argument, converted to a type by the function conversion rules.
    pub(super) fn typed(&self, index: usize, wanted: Type) -> Result<Option<Atomic<'d>>> {
        let value = self.atom(index)?;
        if self.statics.xpath1 && matches!(wanted, Type::Double | Type::Numeric) {
            return Ok(Some(Atomic::Double(value.map_or(f64::NAN, |value| value.to_number()))));
        }
        let converted = value.map(|value| cast::convert(value, wanted)).transpose();
        converted.map_err(|error| if error.is_invalid() { self.argument_error(index, error) } else { error })
    }

    pub(super) fn optional_text(&self, index: usize) -> Result<Option<Text<'d>>> {
        self.atom(index)?.map(|value| self.as_text(index, value)).transpose()
    }

    /// A string argument. An empty sequence counts as the empty string.
    pub(super) fn text(&self, index: usize) -> Result<Text<'d>> {
        Ok(self.optional_text(index)?.unwrap_or(Text::EMPTY))
    }

    /// The same for a string that is only searched, which costs fewer steps than reading each character.
    pub(super) fn searched_text(&self, index: usize) -> Result<Text<'d>> {
        self.atom(index)?.map_or(Ok(Text::EMPTY), |value| self.as_text_unmetered(index, value))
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

    /// The value of an argument, or the error that it is empty.
    pub(super) fn required<T>(&self, index: usize, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.argument_error(index, "one item is needed, not 0"))
    }

    /// Refuses an argument that names any collation but that of code points.
    pub(super) fn collation(&self, index: usize) -> Result<()> {
        match self.has(index).then(|| self.required_text(index)).transpose()? {
            Some(uri) if &*uri != CODEPOINT_COLLATION => {
                Err(Error::unable(format!("the collation {} is not supported", quoted(&uri))))
            }
            _ => Ok(()),
        }
    }

    /// Makes the result of these items, within the session's limit on memory.
    pub(super) fn collect<T: Into<Item<'d>>>(&self, items: impl IntoIterator<Item = T>) -> Result<Value<'d>> {
        self.session.budget.collect(items)
    }

    pub(super) fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::invalid(format!("in {}(), {problem}", self.function.name))
    }

    fn argument_error(&self, index: usize, problem: impl std::fmt::Display) -> Error {
        Error::invalid(format!("in argument {} of {}(), {problem}", index + 1, self.function.name))
    }

    /// An atomic value as a string, with the steps for reading it spent.
    fn as_text(&self, index: usize, value: Atomic<'d>) -> Result<Text<'d>> {
        let text = self.as_text_unmetered(index, value)?;
        self.session.budget.spend_on(&text).map(|()| text)
    }

    fn as_text_unmetered(&self, index: usize, value: Atomic<'d>) -> Result<Text<'d>> {
        match value {
            Atomic::Text(_, text) => Ok(text),
            _ if self.statics.xpath1 => Ok(value.to_text()),
            _ => Err(self.argument_error(index, format!("a string is needed, not {}", value.described()))),
        }
    }
}
