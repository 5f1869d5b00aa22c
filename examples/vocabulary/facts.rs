//! What the table says of an element, and how the facts of two releases unite.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

#[derive(Clone, Default)]
pub struct Element {
    pub module: &'static str,
    pub attributes: BTreeMap<String, Attribute>,
    pub children: BTreeSet<String>,
}

#[derive(Clone, Default)]
pub struct Attribute {
    pub required: bool,
    pub list: bool,
    pub values: BTreeSet<String>,
    /// The names of the datatypes that it accepts besides `values`.
    pub datatypes: BTreeSet<String>,
}

impl Element {
    /// Allows what either allows, and requires what both require.
    pub fn widen(&mut self, other: &Self) {
        self.children.extend(other.children.iter().cloned());
        for (name, attribute) in &mut self.attributes {
            attribute.required &= other.attributes.get(name).is_some_and(|other| other.required);
        }
        for (name, other) in &other.attributes {
            let attribute = self.attributes.entry(name.clone()).or_default();
            attribute.list |= other.list;
            attribute.values.extend(other.values.iter().cloned());
            attribute.datatypes.extend(other.datatypes.iter().cloned());
        }
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", if self.required { "!" } else { "" }, if self.list { "*" } else { "" })?;
        let values: Vec<&str> = self.values.iter().map(String::as_str).collect();
        let datatypes: Vec<&str> = self.datatypes.iter().map(String::as_str).collect();
        match (&datatypes[..], &values[..]) {
            ([], [_, ..]) if !values.concat().contains([' ', '|']) => write!(formatter, "={}", values.join("|")),
            (["language"], [] | [""]) => write!(formatter, "~language"),
            (["date", "dateTime", "gDay", "gMonth", "gMonthDay", "gYear", "gYearMonth", "time"], []) => {
                write!(formatter, "~date")
            }
            _ => Ok(()),
        }
    }
}
