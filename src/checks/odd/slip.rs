//! What can be wrong with an ODD, and where it is written.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use crate::base::phrase::nearest;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Node, Position, Source, Span};

pub const UNUSABLE: Rule = Rule {
    id: "odd/unusable",
    layer: Layer::Tei,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "No schema can be made of this ODD.",
    explanation: "Its sources, groups or classes form a cycle, a file that it includes cannot be read, it has no \
        element to start from, or a content model breaks a rule of RELAX NG. Documents that name it stay partial. \
        In a file that has no .odd in its name, this is only a warning.",
};

pub const NOT_COMPILED: Rule = Rule {
    id: "odd/not-compiled",
    layer: Layer::Tei,
    defect: Defect::MissingFile,
    severity: Severity::Info,
    mends: Mends::None,
    summary: "An ODD was not searched for slips, because a file that it needs is not at hand.",
    explanation: "Most ODDs need the specifications of P5, which teiscope does not ship. Download them once, or name \
        a copy of p5subset.xml with --odd-source:\n\n    teiscope schema fetch p5",
};

pub const UNKNOWN_NAME: Rule = Rule {
    id: "odd/unknown-name",
    layer: Layer::Tei,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "An ODD refers to something that is not where it says.",
    explanation: "An element is listed under a module that does not have it, or a name is defined neither in the ODD \
        nor in its source. The reference is left out, so the schema allows less or more than was meant.",
};

pub const NO_EFFECT: Rule = Rule {
    id: "odd/no-effect",
    layer: Layer::Tei,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "A declaration of an ODD does not do what it says.",
    explanation: "It changes, replaces or deletes what the schema does not have, adds what it has already, or is \
        written in a way that cannot be applied. Correct the name or the mode, or bring in what it is about.",
};

pub const UNREACHABLE: Rule = Rule {
    id: "odd/unreachable",
    layer: Layer::Tei,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "An ODD asks for an element that no document could use.",
    explanation: "No content model that can be reached from the start allows the element. Bring in an element that \
        may hold it, or make it a member of a model class:\n\n    <classes><memberOf key=\"model.pPart.data\"/></classes>",
};

/// A start tag in one of the files of an ODD.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    pub fn of(node: Node<'_>) -> Self {
        Self { source: node.document().source(node.span().source).clone(), span: node.span() }
    }

    pub fn position(&self) -> Position {
        self.source.position(self.span.start)
    }
}

impl fmt::Display for Place {
    /// Never a whole path, which would differ between machines.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.source.path().file_name().unwrap_or_default().display(), self.position().line)
    }
}

/// One thing that is wrong with an ODD.
#[derive(Clone, Debug)]
pub struct Slip {
    pub rule: &'static Rule,
    pub place: Place,
    /// The name that it is about.
    pub subject: String,
    pub message: String,
    pub help: Option<String>,
    /// The name that the subject is likely to be a slip for.
    pub meant: Option<Box<str>>,
}

/// How to mend a slip: in words, and by the name that was meant if one is near.
pub struct Advice {
    pub help: String,
    pub meant: Option<Box<str>>,
}

impl<T: Into<String>> From<T> for Advice {
    fn from(help: T) -> Self {
        Self { help: help.into(), meant: None }
    }
}

impl Slip {
    pub fn new(rule: &'static Rule, node: Node<'_>, message: impl Into<String>) -> Self {
        Self::at(rule, Place::of(node), message)
    }

    pub fn at(rule: &'static Rule, place: Place, message: impl Into<String>) -> Self {
        Self { rule, place, subject: String::new(), message: message.into(), help: None, meant: None }
    }

    /// Whether the ODD may be sound, and only a file that it needs is not at hand.
    pub fn lacks_file(&self) -> bool {
        self.rule.defect == Defect::MissingFile
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.place, self.message)
    }
}

/// The error that ends a compilation.
pub fn refuse<T>(node: Node<'_>, message: impl Into<String>) -> Result<T, Slip> {
    Err(Slip::new(&UNUSABLE, node, message))
}

pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<Advice> {
    nearest(name, known).map(|meant| Advice { help: format!("Did you mean {meant}?"), meant: Some(meant.into()) })
}

/// Past this many, an ODD is not one that a person wrote, and looking for suggestions would take long.
const MOST_SLIPS: usize = 1000;

/// Collects the slips of the customisation. Those of its sources are not its author's to mend.
#[derive(Default)]
pub struct Slips<'d> {
    own: RefCell<Vec<&'d Document>>,
    found: RefCell<Vec<Slip>>,
}

impl<'d> Slips<'d> {
    /// Counts the file of this node as part of the customisation.
    pub fn adopt(&self, node: Node<'d>) {
        if !self.is_own(node) {
            self.own.borrow_mut().push(node.document());
        }
    }

    pub fn is_own(&self, node: Node<'_>) -> bool {
        self.own.borrow().iter().any(|own| std::ptr::eq(*own, node.document()))
    }

    /// Notes a slip, if it is in the customisation itself. `wording` gives the message and the help.
    pub fn add(
        &self,
        rule: &'static Rule,
        node: Node<'_>,
        subject: &str,
        wording: impl FnOnce() -> (String, Option<Advice>),
    ) {
        if self.is_own(node) && self.found.borrow().len() < MOST_SLIPS {
            let (message, advice) = wording();
            let (help, meant) = advice.map_or((None, None), |it| (Some(it.help), it.meant));
            self.found.borrow_mut().push(Slip {
                subject: subject.into(),
                help,
                meant,
                ..Slip::new(rule, node, message)
            });
        }
    }

    pub fn take(&self) -> Vec<Slip> {
        self.found.take()
    }
}
