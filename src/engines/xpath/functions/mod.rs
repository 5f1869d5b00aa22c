//! The function library. Each module lists its functions beside their code.

mod call;
mod documents;
mod format_date;
mod format_number;
mod names;
mod nodes;
mod numbers;
mod numerals;
mod regexes;
mod sequences;
mod strings;
mod times;

pub use call::Call;
pub use numerals::write as numeral;
pub use regexes::Regexes;

use super::error::Result;
use super::scope::{FUNCTION_NAMESPACE, MATH_NAMESPACE};
use super::syntax::Shape;
use super::value::Value;

type Run = for<'c, 'd> fn(&Call<'c, 'd>) -> Result<Value<'d>>;

/// What a function gives, and whether that is one item at most.
type Gives = (Shape, bool);

const BOOLEAN: Gives = (Shape::Boolean, true);
const NUMBER: Gives = (Shape::Number, true);
const NUMBERS: Gives = (Shape::Number, false);
const TEXT: Gives = (Shape::Text, true);
const TEXTS: Gives = (Shape::Text, false);
const NODE: Gives = (Shape::Nodes, true);
const NODES: Gives = (Shape::Nodes, false);
const ITEM: Gives = (Shape::Unknown, true);
const ITEMS: Gives = (Shape::Unknown, false);

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub least: usize,
    pub most: usize,
    pub result: Gives,
    pub implicit: Implicit,
    pub run: Run,
}

/// What stands in for the first optional argument when it is left out.
#[derive(Clone, Copy, Debug)]
pub enum Implicit {
    Nothing,
    Item,
    String,
    Root,
}

const fn function(name: &'static str, least: usize, most: usize, result: Gives, run: Run) -> Function {
    Function { name, least, most, result, implicit: Implicit::Nothing, run }
}

impl Function {
    /// Whether the same arguments may give another result in another session.
    pub fn is_situated(&self) -> bool {
        matches!(self.name, "key" | "generate-id" | "current-date" | "current-time" | "current-dateTime")
            || self.name.starts_with("accumulator-")
            || documents::FUNCTIONS.iter().any(|function| function.name == self.name)
    }

    const fn or(self, implicit: Implicit) -> Self {
        Self { implicit, ..self }
    }
}

const STANDARD: [&[Function]; 10] = [
    strings::FUNCTIONS,
    regexes::FUNCTIONS,
    nodes::FUNCTIONS,
    sequences::FUNCTIONS,
    numbers::FUNCTIONS,
    documents::FUNCTIONS,
    names::FUNCTIONS,
    times::FUNCTIONS,
    format_date::FUNCTIONS,
    format_number::FUNCTIONS,
];

pub fn find(namespace: &str, local: &str) -> Option<&'static Function> {
    let lists: &[&'static [Function]] = match namespace {
        FUNCTION_NAMESPACE => &STANDARD,
        MATH_NAMESPACE => &[numbers::MATH],
        _ => &[],
    };
    lists.iter().copied().flatten().find(|function| function.name == local)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    STANDARD.into_iter().flatten().map(|function| function.name)
}
