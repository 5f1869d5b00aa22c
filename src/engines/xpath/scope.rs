//! What the names in an expression mean.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::{Error, Result};
use super::{Declarations, Expression, Pattern, Variable, syntax};
use crate::xml::{Name, XML_NAMESPACE};

pub(super) const SCHEMA_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(super) const FUNCTION_NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions";
pub(super) const MATH_NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions/math";

/// The prefixes that an expression may use.
#[derive(Clone, Debug)]
pub struct Namespaces {
    /// The default namespace of elements has the empty prefix.
    bound: FxHashMap<Box<str>, Box<str>>,
}

impl Namespaces {
    /// Binds `xs`, `fn`, `math` and `xml`. The default namespace may be empty.
    pub fn new(default_element_namespace: &str) -> Self {
        Self { bound: FxHashMap::default() }
            .bind("", default_element_namespace)
            .bind("xml", XML_NAMESPACE)
            .bind("xs", SCHEMA_NAMESPACE)
            .bind("fn", FUNCTION_NAMESPACE)
            .bind("math", MATH_NAMESPACE)
    }

    pub fn bind(mut self, prefix: &str, uri: &str) -> Self {
        self.bound.insert(prefix.into(), uri.into());
        self
    }

    pub(super) fn resolve(&self, prefix: &str) -> Result<&str> {
        let uri = self.bound.get(prefix).map(AsRef::as_ref);
        uri.ok_or_else(|| Error::invalid(format!("the prefix {prefix} is not bound to a namespace")))
    }

    /// The name of a variable, function or key, to which the default namespace does not apply.
    pub fn name(&self, written: &str) -> Result<Name> {
        match written.split_once(':') {
            Some((prefix, local)) => Ok(Name::new(self.resolve(prefix)?, local)),
            None => Ok(Name::new("", written)),
        }
    }
}

/// The part of XPath's static context that all the expressions of one file share.
#[derive(Debug)]
pub struct StaticContext {
    pub namespaces: Namespaces,
    /// The URL against which `doc()` resolves; without one, that of the document at hand.
    pub base: Option<String>,
    /// XPath 1.0 compatibility: operands are converted, and a sequence stands for its first item.
    pub xpath1: bool,
}

/// Compiles expressions with the prefixes, variables and functions that are visible at one place in a schema.
#[derive(Clone)]
pub struct Scope<'a> {
    pub(super) statics: &'a Arc<StaticContext>,
    pub(super) declarations: &'a Declarations,
    /// Variables that hide the global ones of their names; the last one wins.
    pub(super) variables: &'a [(Name, Variable)],
}

impl<'a> Scope<'a> {
    pub fn new(statics: &'a Arc<StaticContext>, declarations: &'a Declarations) -> Self {
        Self { statics, declarations, variables: &[] }
    }

    pub fn with_variables(self, variables: &'a [(Name, Variable)]) -> Self {
        Self { variables, ..self }
    }

    pub fn expression(&self, text: &str) -> Result<Expression> {
        Ok(Expression::new(syntax::parse(text, self, None)?, self.statics))
    }

    /// Compiles an expression of which only the effective boolean value is wanted.
    pub fn condition(&self, text: &str) -> Result<Expression> {
        Ok(Expression::new(syntax::parse(text, self, None)?.into_condition(), self.statics))
    }

    /// Compiles the body of a function.
    pub fn function(&self, parameters: &[Name], text: &str) -> Result<Expression> {
        Ok(Expression::new(syntax::parse(text, self, Some(parameters))?, self.statics))
    }

    /// Compiles an XSLT pattern, as one [`Pattern`] for each alternative.
    pub fn patterns(&self, text: &str) -> Result<Vec<Pattern>> {
        Ok(Pattern::alternatives(syntax::parse(text, self, None)?, self.statics))
    }

    pub(super) fn variable(&self, name: Name) -> Option<Variable> {
        let near = self.variables.iter().rev().find(|(bound, _)| *bound == name);
        near.map(|(_, variable)| *variable).or_else(|| self.declarations.global(name))
    }
}
