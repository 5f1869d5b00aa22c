//! The grammar from the top down to the operators.

use super::lexer::{Lexeme, Qualifier, Token, lexemes};
use super::{Comparison, Expr, Kind, SetOperator};
use crate::base::phrase::quoted;
use crate::engines::xpath::Scope;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::arithmetic::Operator;
use crate::engines::xpath::value::compare::Relation;
use crate::xml::Name;

const MOST_BYTES: usize = 1 << 20;
/// The deepest nesting of brackets and other expressions within expressions.
const MOST_NESTING: usize = 100;
/// The greatest depth of the tree, which a long chain of operators or steps deepens too.
const MOST_DEPTH: usize = 500;

/// Parses an expression. `parameters` are given if it is the body of a function.
pub fn parse(text: &str, scope: &Scope<'_>, parameters: Option<&[Name]>) -> Result<Expr> {
    if text.len() > MOST_BYTES {
        return Err(Error::limit("the expression is longer than 1 MB"));
    }
    let locals = parameters.unwrap_or_default().iter().map(|name| (*name, false)).collect();
    let mut parser =
        Parser { lexemes: lexemes(text, scope.statics.xpath1)?, next: 0, scope, locals, nesting: 0, refocused: false };
    let expr = parser.expression()?;
    if parser.peek() == Token::End { Ok(expr) } else { Err(parser.expected("an operator")) }
}

/// A recursive-descent parser. Its methods for paths, calls and types are in the files of those names.
pub(super) struct Parser<'a> {
    lexemes: Vec<Lexeme<'a>>,
    next: usize,
    pub scope: &'a Scope<'a>,
    /// The variables in scope by slot, and whether each is a single item.
    pub locals: Vec<(Name, bool)>,
    nesting: usize,
    /// The context item is no longer the one that the expression began with.
    pub refocused: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Infix {
    Or,
    And,
    Compare(Comparison),
    Concatenate,
    Range,
    Arithmetic(Operator),
    Set(SetOperator),
}

/// The binary operator that is written so, and its precedence.
fn infix(written: &str) -> Option<(Infix, u8)> {
    let general = |relation| (Infix::Compare(Comparison::General(relation)), 3);
    let value = |relation| (Infix::Compare(Comparison::Value(relation)), 3);
    let node = |relation| (Infix::Compare(Comparison::Node(relation)), 3);
    Some(match written {
        "or" => (Infix::Or, 1),
        "and" => (Infix::And, 2),
        "=" => general(Relation::Equal),
        "!=" => general(Relation::Unequal),
        "<" => general(Relation::Less),
        "<=" => general(Relation::LessOrEqual),
        ">" => general(Relation::Greater),
        ">=" => general(Relation::GreaterOrEqual),
        "eq" => value(Relation::Equal),
        "ne" => value(Relation::Unequal),
        "lt" => value(Relation::Less),
        "le" => value(Relation::LessOrEqual),
        "gt" => value(Relation::Greater),
        "ge" => value(Relation::GreaterOrEqual),
        "is" => node(Relation::Equal),
        "<<" => node(Relation::Less),
        ">>" => node(Relation::Greater),
        "||" => (Infix::Concatenate, 4),
        "to" => (Infix::Range, 5),
        "+" => (Infix::Arithmetic(Operator::Add), 6),
        "-" => (Infix::Arithmetic(Operator::Subtract), 6),
        "*" => (Infix::Arithmetic(Operator::Multiply), 7),
        "div" => (Infix::Arithmetic(Operator::Divide), 7),
        "idiv" => (Infix::Arithmetic(Operator::IntegerDivide), 7),
        "mod" => (Infix::Arithmetic(Operator::Modulo), 7),
        "|" | "union" => (Infix::Set(SetOperator::Union), 8),
        "intersect" => (Infix::Set(SetOperator::Intersect), 9),
        "except" => (Infix::Set(SetOperator::Except), 9),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    fn lexeme(&self, ahead: usize) -> &Lexeme<'a> {
        &self.lexemes[(self.next + ahead).min(self.lexemes.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.lexeme(0).token
    }

    /// The text of the next token, or of one further on.
    pub fn written(&self, ahead: usize) -> &'a str {
        self.lexeme(ahead).written
    }

    pub fn offset(&self) -> usize {
        self.lexeme(0).offset
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    /// Passes over these symbols or keywords, if they all come next.
    pub fn eat_all(&mut self, words: &[&str]) -> bool {
        let found = words.iter().enumerate().all(|(ahead, word)| self.written(ahead) == *word);
        self.next += if found { words.len() } else { 0 };
        found
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.eat_all(&[word])
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&quoted(word))) }
    }

    /// The error that the next token is not `what` was expected.
    pub fn expected(&self, what: &str) -> Error {
        self.error(match self.written(0) {
            "" => format!("expected {what}, but the expression ends"),
            "?" | "#" | "{" => "maps, arrays and functions as values are not supported".into(),
            found => format!("expected {what}, found {}", quoted(found)),
        })
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::invalid(message).at(self.offset())
    }

    /// Refuses a tree that has grown too deep to walk.
    pub fn bounded(&self, expr: Expr) -> Result<Expr> {
        if expr.properties.depth > MOST_DEPTH { Err(self.too_deep()) } else { Ok(expr) }
    }

    fn too_deep(&self) -> Error {
        Error::limit("the expression is nested too deeply").at(self.offset())
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if self.nesting >= MOST_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let expr = parse(self)?;
        self.nesting -= 1;
        self.bounded(expr)
    }

    pub fn namespace(&self, qualifier: Qualifier<'a>, default: &'a str) -> Result<&'a str> {
        match qualifier {
            Qualifier::Prefix(prefix) => {
                self.scope.statics.namespaces.resolve(prefix).map_err(|error| error.at(self.offset()))
            }
            Qualifier::Uri(uri) => Ok(uri),
            Qualifier::None | Qualifier::Any => Ok(default),
        }
    }

    /// A name without wildcards.
    pub fn name(&mut self, default_namespace: &'a str) -> Result<Name> {
        match self.peek() {
            Token::Name(qualifier, local) if qualifier != Qualifier::Any && local != "*" => {
                let name = Name::new(self.namespace(qualifier, default_namespace)?, local);
                self.advance();
                Ok(name)
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Parses an `Expr`: one expression, or several with commas between them.
    pub fn expression(&mut self) -> Result<Expr> {
        let mut parts = vec![self.single()?];
        while self.eat(",") {
            parts.push(self.single()?);
        }
        Ok(Expr::sequence(parts))
    }

    /// Parses an `ExprSingle`.
    pub fn single(&mut self) -> Result<Expr> {
        self.nested(|parser| match (parser.written(0), parser.written(1)) {
            (keyword @ ("for" | "let" | "some" | "every"), "$") => {
                parser.advance();
                parser.binding(keyword)
            }
            ("if", "(") => parser.conditional(),
            _ => parser.binary(0),
        })
    }

    /// Parses a `for`, `let`, `some` or `every` expression, from the `$` of one variable to the end of the body.
    fn binding(&mut self, keyword: &str) -> Result<Expr> {
        self.expect("$")?;
        let name = self.name("")?;
        let declared = if keyword == "let" && self.eat("as") { Some(self.sequence_type()?) } else { None };
        self.expect(if keyword == "let" { ":=" } else { "in" })?;
        let mut source = Box::new(self.single()?);
        if let Some(declared) = declared {
            source = Box::new(Expr::new(Kind::Convert(source, declared)));
        }
        let slot = self.locals.len();
        self.locals.push((name, keyword != "let" || source.properties.single));
        let body = if self.eat(",") {
            self.nested(|parser| parser.binding(keyword))?
        } else {
            self.expect(if matches!(keyword, "for" | "let") { "return" } else { "satisfies" })?;
            self.single()?
        };
        self.locals.pop();
        Ok(match keyword {
            "for" => Expr::new(Kind::For(slot, source, Box::new(body))),
            "let" => Expr::new(Kind::Let(slot, source, Box::new(body))),
            "some" => Expr::new(Kind::Some(slot, source, Box::new(body.into_condition()))),
            _ => Expr::new(Kind::Some(slot, source, Box::new(body.negation()))).negation(),
        })
    }

    fn conditional(&mut self) -> Result<Expr> {
        self.eat_all(&["if", "("]);
        let condition = self.expression()?.into_condition();
        self.expect(")")?;
        self.expect("then")?;
        let then = self.single()?;
        self.expect("else")?;
        Ok(Expr::new(Kind::If(Box::new([condition, then, self.single()?]))))
    }

    /// Parses operands that are joined by operators of a higher precedence than `above`.
    fn binary(&mut self, above: u8) -> Result<Expr> {
        let mut left = self.typed()?;
        while let Some((operator, precedence)) = infix(self.written(0)).filter(|(_, precedence)| *precedence > above) {
            left = match operator {
                Infix::Or => Expr::new(Kind::Or(conditions(self.operands(left, operator)?))),
                Infix::And => Expr::new(Kind::And(conditions(self.operands(left, operator)?))),
                Infix::Set(set) => Expr::new(Kind::Set(set, self.operands(left, operator)?)),
                Infix::Concatenate => Expr::call("concat", self.operands(left, operator)?)?,
                Infix::Arithmetic(operator) => {
                    Expr::new(Kind::Arithmetic(operator, Box::new(left), self.right(precedence)?))
                }
                Infix::Compare(comparison) => {
                    Expr::comparison(comparison, left, *self.right(precedence)?, self.locals.len())
                }
                Infix::Range => Expr::new(Kind::Range(Box::new(left), self.right(precedence)?)),
            };
            let chains = !matches!(operator, Infix::Compare(_) | Infix::Range) || self.scope.statics.xpath1;
            if !chains && infix(self.written(0)).is_some_and(|(_, next)| next == precedence) {
                return Err(self.error(format!("{} needs brackets around what precedes it", quoted(self.written(0)))));
            }
            left = self.bounded(left)?;
        }
        Ok(left)
    }

    fn right(&mut self, precedence: u8) -> Result<Box<Expr>> {
        self.advance();
        self.binary(precedence).map(Box::new)
    }

    /// Parses a whole run of one operator, which would otherwise make a tree as deep as it is long.
    fn operands(&mut self, first: Expr, operator: Infix) -> Result<Vec<Expr>> {
        let mut operands = vec![first];
        while let Some((_, precedence)) = infix(self.written(0)).filter(|(next, _)| *next == operator) {
            operands.push(*self.right(precedence)?);
        }
        Ok(operands)
    }

    /// Parses signs, and then paths that are joined by `!`.
    pub fn unary(&mut self) -> Result<Expr> {
        let mut negative = None;
        while let sign @ ("+" | "-") = self.written(0) {
            negative = Some(negative.unwrap_or(false) != (sign == "-"));
            self.advance();
        }
        let mut operand = self.path()?;
        while self.eat("!") {
            let body = self.refocused(Self::path)?;
            operand = self.bounded(Expr::new(Kind::Map(Box::new(operand), Box::new(body))))?;
        }
        Ok(match negative {
            Some(negative) => Expr::new(Kind::Sign { negative, operand: Box::new(operand) }),
            None => operand,
        })
    }

    /// Parses a subexpression that is evaluated with a focus of its own.
    pub fn refocused(&mut self, parse: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let before = std::mem::replace(&mut self.refocused, true);
        let expr = parse(self);
        self.refocused = before;
        expr
    }
}

fn conditions(operands: Vec<Expr>) -> Vec<Expr> {
    operands.into_iter().map(Expr::into_condition).collect()
}
