//! The variables, keys and functions that a schema declares for its expressions.
//!
//! Each is declared before it is defined, so that they may refer to each other in any order. A definition that did
//! not compile keeps its error for whatever comes to use it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Error, Result};
use super::{Expression, Pattern};
use crate::xml::{Document, Name, NodeId, Resource};

/// A declared variable. It is computed when first used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    index: usize,
    /// It is computed once from the document node, and not from each context of a rule.
    pub(super) global: bool,
}

/// Where the value of a declared variable comes from.
pub(super) enum Definition {
    Computed(Expression),
    /// An element whose content is the value.
    Content(Resource<Document>, NodeId),
}

/// An `xsl:key`.
pub(super) struct Key {
    pub patterns: Vec<Pattern>,
    pub value: Expression,
}

/// An `xsl:accumulator`: a value that changes as a document is walked.
pub struct Accumulator {
    pub initial: Expression,
    pub rules: Vec<AccumulatorRule>,
}

/// One way in which an accumulator changes.
pub struct AccumulatorRule {
    pub patterns: Vec<Pattern>,
    /// It applies where a node ends, and not where it starts.
    pub is_for_end: bool,
    /// A function of the old value and the node.
    pub value: Expression,
}

/// All that the expressions of one schema may refer to by name.
#[derive(Default)]
pub struct Declarations {
    variables: Vec<Result<Definition>>,
    globals: FxHashMap<Name, Variable>,
    functions: Vec<Result<Expression>>,
    /// The index of each function, by its name and arity.
    signatures: FxHashMap<(Name, usize), usize>,
    keys: FxHashMap<Name, Vec<Result<Key>>>,
    accumulators: FxHashMap<Name, Result<Accumulator>>,
}

impl Declarations {
    /// Declares a variable, which only the scopes that list it can see.
    pub fn declare(&mut self, global: bool) -> Variable {
        self.variables.push(Err(Error::unable("a variable has no value")));
        Variable { index: self.variables.len() - 1, global }
    }

    /// Makes a variable visible in every scope, unless another has the name already.
    pub fn publish(&mut self, name: Name, variable: Variable) {
        self.globals.entry(name).or_insert(variable);
    }

    /// Gives a variable its expression, or the error of one that did not compile.
    pub fn define(&mut self, variable: Variable, name: &str, value: Result<Expression>) {
        self.variables[variable.index] =
            value.map(Definition::Computed).map_err(|error| error.within(&format!("${name}")));
    }

    /// Gives a variable the content of an element of the schema as its value.
    pub fn define_as_content(&mut self, variable: Variable, file: &Resource<Document>, element: NodeId) {
        self.variables[variable.index] = Ok(Definition::Content(file.clone(), element));
    }

    pub fn declare_function(&mut self, name: Name, arity: usize) {
        self.signatures.insert((name, arity), self.functions.len());
        self.functions.push(Err(Error::unable("a function has no body")));
    }

    pub fn define_function(&mut self, name: Name, arity: usize, body: Result<Expression>) {
        if let Some(index) = self.function_named(name, arity) {
            self.functions[index] = body.map_err(|error| error.within(&format!("{}()", name.local())));
        }
    }

    /// Adds one declaration of a key. A key may have several.
    pub fn define_key(&mut self, name: Name, patterns: Result<Vec<Pattern>>, value: Result<Expression>) {
        let key = patterns.and_then(|patterns| Ok(Key { patterns, value: value? }));
        let key = key.map_err(|error| error.within(&format!("the key {}", name.local())));
        self.keys.entry(name).or_default().push(key);
    }

    pub fn define_accumulator(&mut self, name: Name, accumulator: Result<Accumulator>) {
        let accumulator = accumulator.map_err(|error| error.within(&format!("the accumulator {}", name.local())));
        self.accumulators.insert(name, accumulator);
    }

    pub(super) fn accumulator(&self, (namespace, local): (&str, &str)) -> Result<(Name, &Accumulator)> {
        let found = self.accumulators.iter().find(|(name, _)| name.is(namespace, local));
        let (name, accumulator) = found.ok_or_else(|| Error::unable(format!("there is no accumulator {local}")))?;
        Ok((*name, accumulator.as_ref().map_err(Clone::clone)?))
    }

    /// The errors of all definitions that did not compile.
    #[cfg(test)]
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        let variables = self.variables.iter().filter_map(|variable| variable.as_ref().err());
        let functions = self.functions.iter().filter_map(|function| function.as_ref().err());
        variables.chain(functions).chain(self.keys.values().flatten().filter_map(|key| key.as_ref().err()))
    }

    /// The attributes of a node that a pattern and a test read by name, directly or through the variables of a rule.
    pub fn attributes_read(&self, pattern: &Pattern, test: &Expression) -> Vec<Name> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![test, &pattern.expression];
        while let Some(Expression { reads, .. }) = pending.pop() {
            names.extend_from_slice(&reads.attributes);
            for variable in reads.variables.iter().filter(|variable| seen.insert(**variable)) {
                if let Ok(Definition::Computed(value)) = self.definition(*variable) {
                    pending.push(value);
                }
            }
        }
        names.sort_unstable_by_key(|name| (name.local(), name.namespace()));
        names.dedup();
        names
    }

    pub(super) fn global(&self, name: Name) -> Option<Variable> {
        self.globals.get(&name).copied()
    }

    pub(super) fn definition(&self, variable: Variable) -> Result<&Definition> {
        self.variables[variable.index].as_ref().map_err(Clone::clone)
    }

    pub(super) fn function_named(&self, name: Name, arity: usize) -> Option<usize> {
        self.signatures.get(&(name, arity)).copied()
    }

    pub(super) fn function(&self, index: usize) -> Result<&Expression> {
        self.functions[index].as_ref().map_err(Clone::clone)
    }

    pub(super) fn all_keys(&self) -> impl Iterator<Item = (Name, &[Result<Key>])> {
        self.keys.iter().map(|(name, keys)| (*name, keys.as_slice()))
    }

    pub(super) fn keys(&self, namespace: &str, local: &str) -> Option<(Name, &[Result<Key>])> {
        self.all_keys().find(|(name, _)| name.is(namespace, local))
    }
}
