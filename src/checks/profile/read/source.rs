//! Typed access to a profile's TOML, with mistakes that know where they are written.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::phrase::{nearest, quoted};
use crate::base::rule::Severity;
use crate::checks::profile::wording::{did_you_mean, some_of};

/// Something wrong in a profile's text.
#[derive(Debug)]
pub struct Mistake {
    /// Where it is, in bytes.
    pub offset: usize,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Mistake>;

/// A TOML value, with its key for messages.
#[derive(Clone, Copy)]
pub struct Value<'t> {
    key: &'t str,
    written: &'t Spanned<DeValue<'t>>,
}

/// A TOML table.
#[derive(Clone, Copy)]
pub struct Keys<'t> {
    pub table: &'t DeTable<'t>,
    pub offset: usize,
}

impl<'t> Value<'t> {
    pub fn offset(self) -> usize {
        self.written.span().start
    }

    pub fn mistake(self, message: impl Into<String>) -> Mistake {
        Mistake { offset: self.offset(), message: message.into() }
    }

    /// Fails if this would be one too many.
    pub fn check_limit(self, so_far: usize, most: usize, what: &str) -> Result<()> {
        if so_far < most { Ok(()) } else { Err(self.mistake(format!("a profile has at most {most} {what}"))) }
    }

    fn must_be(self, what: &str) -> Mistake {
        self.mistake(format!("{} must be {what}", quoted(self.key)))
    }

    pub fn text(self) -> Result<&'t str> {
        self.written.get_ref().as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn number(self) -> Result<u32> {
        let integer = self.written.get_ref().as_integer();
        let number = integer.and_then(|integer| u32::from_str_radix(integer.as_str(), integer.radix()).ok());
        number.ok_or_else(|| self.must_be("a whole number from 0 up, without quotes"))
    }

    pub fn flag(self) -> Result<bool> {
        self.written.get_ref().as_bool().ok_or_else(|| self.must_be("true or false, without quotes"))
    }

    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let (text, names) = (self.text()?, || choices.iter().map(|(name, _)| *name));
        let found = choices.iter().find(|(name, _)| *name == text).map(|(_, choice)| *choice);
        found.ok_or_else(|| self.mistake(unknown(&format!("value of {}:", quoted(self.key)), text, names())))
    }

    pub fn severity(self) -> Result<Severity> {
        self.choice(&Severity::ALL.map(|severity| (severity.name(), severity)))
    }

    /// The items of a list, which must have some; any other value is a list of one.
    pub fn items(self) -> Result<Vec<Self>> {
        match self.written.get_ref().as_array() {
            Some(items) if items.is_empty() => Err(self.must_be("a list that is not empty")),
            Some(items) => Ok(items.iter().map(|written| Self { written, ..self }).collect()),
            None => Ok(vec![self]),
        }
    }

    pub fn keys(self) -> Result<Keys<'t>> {
        let table = self.written.get_ref().as_table();
        table.map(|table| Keys { table, offset: self.offset() }).ok_or_else(|| self.must_be("a table of keys"))
    }
}

impl<'t> Keys<'t> {
    pub fn entries(self) -> impl Iterator<Item = (&'t str, Value<'t>)> {
        self.table.iter().map(|(key, written)| (&**key.get_ref(), Value { key: key.get_ref(), written }))
    }

    pub fn get(self, wanted: &str) -> Option<Value<'t>> {
        self.entries().find(|(key, _)| *key == wanted).map(|(_, value)| value)
    }

    pub fn mistake(self, message: impl Into<String>) -> Mistake {
        Mistake { offset: self.offset, message: message.into() }
    }

    pub fn text(self, key: &str) -> Result<Option<String>> {
        self.get(key).map(|value| value.text().map(String::from)).transpose()
    }

    /// Empty where the key is absent.
    pub fn items(self, key: &str) -> Result<Vec<Value<'t>>> {
        self.get(key).map_or(Ok(Vec::new()), Value::items)
    }

    /// The first key in the file that is not a known one.
    pub fn stray(self, known: &[&str]) -> Option<(&'t str, Value<'t>)> {
        self.entries().filter(|(key, _)| !known.contains(key)).min_by_key(|(_, value)| value.offset())
    }

    /// Fails if the table has any key but these.
    pub fn only(self, known: &[&str]) -> Result<()> {
        self.stray(known).map_or(Ok(()), |(key, value)| Err(value.mistake(unknown("key", key, known.iter().copied()))))
    }
}

/// Says that a word is unknown, and gives the nearest known one or else all of them.
pub fn unknown<'a>(what: &str, word: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    let remedy = match nearest(word, known.clone()) {
        Some(meant) => did_you_mean(Some(quoted(meant))),
        None => format!("; use {}", some_of(known.map(String::from))),
    };
    format!("unknown {what} {}{remedy}", quoted(word))
}
