//! The short paths by which a profile names constructs, such as `div[@type='review']/p` and `hi/@rend`.

use crate::base::phrase::{clipped, listed, quoted};
use crate::xml::{Name, Node, chars};

const LONGEST_CHAIN: usize = 32;
const DEEPEST_CONDITION: usize = 16;

/// One path or several alternatives.
#[derive(Clone, Default)]
pub struct Pattern {
    pub chains: Vec<Chain>,
    /// The attribute in which every chain ends, with its name as written.
    pub attribute: Option<(Name, String)>,
}

/// One path.
#[derive(Clone)]
pub struct Chain {
    pub text: String,
    /// Written with a leading `/`.
    pub from_root: bool,
    /// Empty for a bare attribute.
    pub steps: Vec<Step>,
}

#[derive(Clone, Default)]
pub struct Step {
    /// A child of the step before, and not any descendant.
    pub direct: bool,
    /// `None` for `*`.
    pub name: Option<Name>,
    pub conditions: Vec<Condition>,
}

/// A predicate in square brackets.
#[derive(Clone)]
pub enum Condition {
    Attribute(Name),
    /// The whole value, or one item of a list.
    Value(Name, String),
    Child(Name),
    Text,
    /// No element comes before it in its parent.
    First,
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

/// Turns written names into expanded ones, or says what is wrong with them.
pub trait Resolve {
    fn element(&self, written: &str) -> Result<Name, String>;
    fn attribute(&self, written: &str) -> Result<Name, String>;
}

impl Pattern {
    /// Adds the alternatives of `text`, which `|` parts.
    pub fn add(&mut self, text: &str, names: &dyn Resolve) -> Result<(), String> {
        let mut parser = Parser { rest: text, names };
        loop {
            let (chain, attribute) = parser.chain()?;
            if !self.chains.is_empty() && attribute != self.attribute {
                return Err("alternatives must all end in the same attribute, or all in an element".into());
            }
            self.chains.push(chain);
            self.attribute = attribute;
            if !parser.eat("|") {
                return if parser.rest.is_empty() { Ok(()) } else { Err(parser.expected("/, [ or the end")) };
            }
        }
    }

    /// As messages name it: `<note>`, or `hi/@rend or q/@rend`.
    pub fn in_words(&self) -> String {
        let words = self.chains.iter().map(|chain| match chars::is_name(&chain.text) {
            true => format!("<{}>", chain.text),
            false => chain.text.clone(),
        });
        clipped(&listed(words, "or"), 200).into()
    }

    /// The attribute at which a finding points: the one in which the path ends, or else one that selects its element.
    pub fn reported_attribute(&self) -> Option<Name> {
        let selecting = || self.chains.first()?.steps.last()?.conditions.iter().find_map(Condition::needed_attribute);
        self.attribute.as_ref().map(|(name, _)| *name).or_else(selecting)
    }
}

impl Condition {
    pub fn holds(&self, element: Node<'_>) -> bool {
        match self {
            Self::Attribute(name) => element.attribute_named(*name).is_some(),
            Self::Value(name, wanted) => {
                element.attribute_named(*name).map(|found| found.value()).is_some_and(|value| {
                    value.len() >= wanted.len()
                        && (chars::trim(value) == wanted || chars::tokens(value).any(|item| item == wanted))
                })
            }
            Self::Child(name) => element.child_elements().any(|child| child.name() == *name),
            Self::Text => element.children().any(|child| child.is_text() && !chars::is_blank(child.text())),
            Self::First => std::iter::successors(element.previous_sibling(), |node| node.previous_sibling())
                .find(|node| node.is_element())
                .is_none_or(Node::is_stand_in),
            // What a stand-in stands for is not known, so nothing can be said to be absent.
            Self::Not(inner) if matches!(**inner, Self::Child(_)) && element.children().any(Node::is_stand_in) => false,
            Self::Not(inner) => !inner.holds(element),
            Self::All(all) => all.iter().all(|condition| condition.holds(element)),
            Self::Any(any) => any.iter().any(|condition| condition.holds(element)),
        }
    }

    /// An attribute without which the condition cannot hold.
    pub fn needed_attribute(&self) -> Option<Name> {
        match self {
            Self::Attribute(name) | Self::Value(name, _) => Some(*name),
            Self::All(all) => all.iter().find_map(Self::needed_attribute),
            Self::Any(any) => any.iter().map(Self::needed_attribute).reduce(|a, b| a.filter(|_| a == b)).flatten(),
            Self::Child(_) | Self::Text | Self::First | Self::Not(_) => None,
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a dyn Resolve,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), String> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(sign)) }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("the path ends where {what} is expected"),
            rest if rest.starts_with('<') => "write the names in a path without angle brackets".into(),
            rest => format!("{what} is expected before {}", quoted(rest)),
        }
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let word;
        (word, self.rest) = rest.split_at(rest.find(|sign| !chars::is_name_char(sign)).unwrap_or(rest.len()));
        word
    }

    fn eat_word(&mut self, wanted: &str) -> bool {
        let before = self.rest;
        let found = self.word() == wanted;
        if !found {
            self.rest = before;
        }
        found
    }

    fn name(&mut self) -> Result<&'a str, String> {
        match self.word() {
            "" => Err(self.expected("a name")),
            name if chars::is_name(name) => Ok(name),
            word => Err(format!("{} is not a name; positions and functions need an XPath test", quoted(word))),
        }
    }

    fn chain(&mut self) -> Result<(Chain, Option<(Name, String)>), String> {
        let start = self.rest.trim_start();
        let from_root = !self.eat("//") && self.eat("/");
        let (mut steps, mut attribute, mut direct) = (Vec::new(), None, from_root);
        loop {
            if (steps.is_empty() != direct) && self.eat("@") {
                let written = self.name()?;
                attribute = Some((self.names.attribute(written)?, written.into()));
                break;
            }
            steps.push(self.step(direct)?);
            if steps.len() > LONGEST_CHAIN {
                return Err(format!("a path has at most {LONGEST_CHAIN} steps"));
            }
            direct = !self.eat("//");
            if direct && !self.eat("/") {
                break;
            }
        }
        let text = start[..start.len() - self.rest.len()].trim_end().into();
        Ok((Chain { text, from_root, steps }, attribute))
    }

    fn step(&mut self, direct: bool) -> Result<Step, String> {
        let name = if self.eat("*") { None } else { Some(self.names.element(self.name()?)?) };
        let mut conditions = Vec::new();
        while self.eat("[") {
            conditions.push(self.any(0)?);
            self.expect("]")?;
        }
        Ok(Step { direct, name, conditions })
    }

    fn any(&mut self, depth: usize) -> Result<Condition, String> {
        if depth > DEEPEST_CONDITION {
            return Err(format!("conditions nest at most {DEEPEST_CONDITION} deep"));
        }
        self.joined("or", Condition::Any, |parser| parser.joined("and", Condition::All, |parser| parser.single(depth)))
    }

    fn joined(
        &mut self,
        conjunction: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: impl Fn(&mut Self) -> Result<Condition, String>,
    ) -> Result<Condition, String> {
        let mut parts = vec![part(self)?];
        while self.eat_word(conjunction) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn single(&mut self, depth: usize) -> Result<Condition, String> {
        if self.eat("@") {
            let name = self.names.attribute(self.name()?)?;
            return Ok(if self.eat("=") {
                Condition::Value(name, self.value()?.into())
            } else {
                Condition::Attribute(name)
            });
        }
        let name = if self.rest.starts_with('(') { "" } else { self.name()? };
        if !self.eat("(") {
            return Ok(Condition::Child(self.names.element(name)?));
        }
        let condition = match name {
            "" => self.any(depth + 1)?,
            "not" => Condition::Not(Box::new(self.any(depth + 1)?)),
            "text" => Condition::Text,
            "first" => Condition::First,
            _ => return Err(format!("a path knows only not(), text() and first(); {name}() needs an XPath test")),
        };
        self.expect(")").map(|()| condition)
    }

    fn value(&mut self) -> Result<&'a str, String> {
        let Some(quote) = ["'", "\""].into_iter().find(|quote| self.eat(quote)) else {
            return Some(self.word()).filter(|word| !word.is_empty()).ok_or_else(|| self.expected("a value"));
        };
        let value;
        (value, self.rest) = self.rest.split_once(quote).ok_or("a value in the path lacks its closing quote")?;
        Ok(value)
    }
}
