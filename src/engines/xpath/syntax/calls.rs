//! The grammar of function calls, and what each name calls.

use super::parser::Parser;
use super::paths::suggestion;
use super::{Expr, Kind, Predicate};
use crate::base::phrase::counted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::functions::{self, Function, Implicit};
use crate::engines::xpath::scope::{FUNCTION_NAMESPACE, SCHEMA_NAMESPACE};
use crate::engines::xpath::value::{Atomic, Type};
use crate::xml::Name;

/// The functions that look at the focus or need not see all of their argument, with their arities. Each becomes its own
/// kind of expression, and not a call.
const SPECIAL_FORMS: [(&str, usize); 11] = [
    ("true", 0),
    ("false", 0),
    ("position", 0),
    ("last", 0),
    ("current", 0),
    ("not", 1),
    ("boolean", 1),
    ("exists", 1),
    ("empty", 1),
    ("count", 1),
    ("head", 1),
];

impl Parser<'_> {
    /// Parses a function call. `arguments` holds the first one already if `=>` supplies it.
    pub(super) fn call(&mut self, mut arguments: Vec<Expr>) -> Result<Expr> {
        let (offset, written) = (self.offset(), self.written(0));
        if matches!(written, "function" | "map" | "array") {
            return Err(self.error("maps, arrays and functions as values are not supported"));
        }
        let name = self.name(FUNCTION_NAMESPACE)?;
        self.expect("(")?;
        if !self.eat(")") {
            arguments.push(self.single()?);
            while self.eat(",") {
                arguments.push(self.single()?);
            }
            self.expect(")")?;
        }
        self.resolve(name, written, arguments).map_err(|error| error.at(offset))
    }

    /// Finds what a name calls: a declared function, a type's constructor, a special form or a library function.
    fn resolve(&self, name: Name, written: &str, mut arguments: Vec<Expr>) -> Result<Expr> {
        if let Some(index) = self.scope.declarations.function_named(name, arguments.len()) {
            return Ok(Expr::new(Kind::CallDeclared(index, arguments)));
        }
        let constructed = Type::named(name.local()).filter(|of| !matches!(of, Type::AnyAtomic | Type::Notation));
        if let Some(to) = constructed.filter(|_| name.namespace() == SCHEMA_NAMESPACE) {
            check_arity(written, 1, 1, &arguments)?;
            return Ok(Expr::new(Kind::Cast { operand: Box::new(arguments.remove(0)), to, optional: true }));
        }
        if let Some((form, arity)) = SPECIAL_FORMS.into_iter().find(|(form, _)| name.is(FUNCTION_NAMESPACE, form)) {
            check_arity(written, arity, arity, &arguments)?;
            return Ok(self.form(form, arguments.pop()));
        }
        let Some(function) = functions::find(name.namespace(), name.local()) else {
            let hint = match name.namespace() {
                SCHEMA_NAMESPACE => suggestion(name.local(), Type::names(), "xs:", "()"),
                FUNCTION_NAMESPACE => {
                    let forms = SPECIAL_FORMS.into_iter().map(|(form, _)| form);
                    suggestion(name.local(), forms.chain(functions::names()).chain(["text", "node"]), "", "()")
                }
                _ => String::new(),
            };
            return Err(Error::invalid(format!("there is no function {written}(){hint}")));
        };
        check_arity(written, function.least, function.most, &arguments)?;
        Expr::call_of(function, arguments)
    }

    fn form(&self, name: &str, argument: Option<Expr>) -> Expr {
        let exists = |argument| Expr::new(Kind::Exists(Box::new(argument)));
        match (name, argument) {
            ("position", _) => Expr::new(Kind::Position),
            ("last", _) => Expr::new(Kind::Last),
            ("current", _) => Expr::new(if self.refocused { Kind::Current } else { Kind::ContextItem }),
            (_, None) => Expr::literal(Atomic::Boolean(name == "true")),
            ("not", Some(argument)) => argument.negation(),
            ("boolean", Some(argument)) => argument.negation().negation(),
            ("exists", Some(argument)) => exists(argument),
            ("empty", Some(argument)) => exists(argument).negation(),
            ("count", Some(argument)) => Expr::new(Kind::Count(Box::new(argument))),
            (_, Some(argument)) => argument.filtered(Predicate::new(Expr::literal(Atomic::integer(1)))),
        }
    }
}

impl Expr {
    /// A call of the standard function of this name.
    pub(super) fn call(local: &str, arguments: Vec<Self>) -> Result<Self> {
        let function = functions::find(FUNCTION_NAMESPACE, local);
        Self::call_of(function.ok_or_else(|| Error::invalid(format!("there is no function {local}()")))?, arguments)
    }

    /// Writes out the argument that defaults to the focus, so that no function depends on it unseen.
    fn call_of(function: &'static Function, mut arguments: Vec<Self>) -> Result<Self> {
        if arguments.len() == function.least {
            match function.implicit {
                Implicit::Nothing => {}
                Implicit::Item => arguments.push(Self::new(Kind::ContextItem)),
                Implicit::String => arguments.push(Self::call("string", Vec::new())?),
                Implicit::Root => arguments.push(Self::new(Kind::Root)),
            }
        }
        Ok(Self::new(match arguments.as_slice() {
            [Self { kind: Kind::ContextItem, .. }] if function.name == "root" => Kind::Root,
            _ => Kind::Call(function, arguments),
        }))
    }
}

fn check_arity(name: &str, least: usize, most: usize, arguments: &[Expr]) -> Result<()> {
    let takes = match most {
        _ if (least..=most).contains(&arguments.len()) => return Ok(()),
        usize::MAX => format!("at least {}", counted(least, "argument")),
        _ if least == most => counted(most, "argument"),
        _ => format!("{least} to {}", counted(most, "argument")),
    };
    Err(Error::invalid(format!("{name}() takes {takes}, not {}", arguments.len())))
}
