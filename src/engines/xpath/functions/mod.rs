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
use super::syntax::ResultType;
use super::value::Value;

type Run = for<'c, 'd> fn(&Call<'c, 'd>) -> Result<Value<'d>>;

/// The kind of items that a function returns, and whether it returns one at most.
type ReturnType = (ResultType, bool);

const BOOLEAN: ReturnType = (ResultType::Boolean, true);
const NUMBER: ReturnType = (ResultType::Number, true);
const NUMBERS: ReturnType = (ResultType::Number, false);
const TEXT: ReturnType = (ResultType::Text, true);
const TEXTS: ReturnType = (ResultType::Text, false);
const NODE: ReturnType = (ResultType::Nodes, true);
const NODES: ReturnType = (ResultType::Nodes, false);
const ITEM: ReturnType = (ResultType::Unknown, true);
const ITEMS: ReturnType = (ResultType::Unknown, false);

/// A function of the library.
#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    /// The fewest arguments that it takes.
    pub least: usize,
    /// The most arguments that it takes.
    pub most: usize,
    pub result: ReturnType,
    pub implicit: Implicit,
    pub run: Run,
}

/// What stands in for the first optional argument when it is left out.
#[derive(Clone, Copy, Debug)]
pub enum Implicit {
    Nothing,
    /// The context item.
    Item,
    /// The string value of the context item.
    String,
    /// The document node above the context node.
    Root,
}

const fn function(name: &'static str, least: usize, most: usize, result: ReturnType, run: Run) -> Function {
    Function { name, least, most, result, implicit: Implicit::Nothing, run }
}

impl Function {
    /// Whether the same arguments may give another result in another session.
    pub fn uses_session(&self) -> bool {
        matches!(self.name, "key" | "generate-id" | "current-date" | "current-time" | "current-dateTime")
            || self.name.starts_with("accumulator-")
            || documents::FUNCTIONS.iter().any(|function| function.name == self.name)
    }

    /// Gives the function a default for its first optional argument.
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

/// The names of the standard functions, for suggesting one in a message.
pub fn names() -> impl Iterator<Item = &'static str> {
    STANDARD.into_iter().flatten().map(|function| function.name)
}
