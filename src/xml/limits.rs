//! The limits that keep a hostile or runaway file from exhausting the machine.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::markup::{self, Token};
use super::{Fault, Span};
use crate::base::phrase::thousands;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const MEGABYTE: usize = 1 << 20;
/// The most bytes in one file.
pub const FILE_SIZE: usize = 512 * MEGABYTE;
/// The most bytes in all the files of a corpus together, where a rule needs them in one tree.
pub const EXPANDED_SIZE: usize = 256 * MEGABYTE;
/// The deepest nesting of elements.
pub const DEPTH: usize = 2_000;
/// The most attributes on one element. roxmltree's work grows with the square of their number, and of that of prefixes.
const ATTRIBUTES: usize = 1_000;
const PREFIXES: usize = 256;
/// The deepest nesting of entities, and of includes.
pub const NESTING: usize = 40;
/// The deepest nesting of groups in a content model of a DTD.
pub const GROUPS: usize = 128;
/// The most steps for all the `xpointer()` expressions of one document.
pub const POINTER_STEPS: u64 = 500_000_000;
/// The most includes in one document, the members of a corpus apart.
pub const INCLUDES: usize = 100_000;

pub const LIMIT: Rule = Rule {
    id: "xml/limit-exceeded",
    layer: Layer::Xml,
    defect: Defect::Malformed,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The file is past one of teiscope's limits.",
    explanation: "So that a hostile or runaway file cannot exhaust the machine, a file may have 512 MB, elements \
        2,000 deep, 1,000 attributes on an element and 256 namespace prefixes. Entities and includes may each nest \
        40 deep, and each add 32 MB plus four times the size of the files read. A document may make 100,000 \
        includes, the members of a corpus apart.\n\nA file past a limit is not checked at all. Split it, or look for \
        the fault in the program that wrote it.",
};

pub fn exceeded(span: Span, message: impl Into<String>) -> Box<Fault> {
    Fault::new(&LIMIT, span, message).help("`teiscope explain xml/limit-exceeded` lists the limits.".to_owned()).into()
}

pub fn too_deep(span: Span) -> Box<Fault> {
    exceeded(span, format!("elements are nested past the depth limit of {}", thousands(DEPTH)))
}

/// How many more bytes entities or includes may add. It grows with what is read, so that only repetition runs out.
pub struct ExpansionBudget {
    left: usize,
    spent: usize,
}

impl ExpansionBudget {
    /// The budget for a document of which `read` bytes have been read.
    pub fn new(read: usize) -> Self {
        let mut budget = Self { left: 32 * MEGABYTE, spent: 0 };
        budget.earn(read);
        budget
    }

    /// Raises the budget for a further file of this size.
    pub fn earn(&mut self, read: usize) {
        self.left = self.left.saturating_add(read.saturating_mul(4));
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Takes bytes from the budget, and tells whether there were enough. The total is capped as well, so that offsets
    /// fit in 32 bits.
    pub fn spend(&mut self, bytes: usize) -> bool {
        self.spent = self.spent.saturating_add(bytes);
        self.left = self.left.saturating_sub(bytes);
        self.left > 0 && self.spent <= 2 * FILE_SIZE
    }
}

/// Refuses a text that roxmltree would take too long to parse. `place` finds a range of it in the source.
pub fn check_before_parsing(text: &str, place: impl Fn(Range<usize>) -> Span) -> Result<(), Box<Fault>> {
    if let Some(at) = prefix_too_many(text) {
        return Err(exceeded(place(at), format!("the file is past the limit of {PREFIXES} namespace prefixes")));
    }
    // A crowded tag is longer than two of these blocks. The depth of a small file is seen soon enough in its tree.
    let has_long_run =
        || text.as_bytes().chunks_exact(2 * ATTRIBUTES).any(|block| memchr::memchr(b'<', block).is_none());
    if text.len() < 4 * MEGABYTE && !has_long_run() {
        return Ok(());
    }
    let mut depth = 0;
    for (token, range) in markup::tokens(text, 0) {
        let is_crowded = || markup::attributes(&text[range.clone()]).nth(ATTRIBUTES).is_some();
        match token {
            Token::StartTag | Token::EmptyTag | Token::Other if range.len() > 4 * ATTRIBUTES && is_crowded() => {
                let message = format!("an element is past the limit of {} attributes", thousands(ATTRIBUTES));
                return Err(exceeded(place(range.start..range.start + 1), message));
            }
            Token::StartTag if depth == DEPTH => return Err(too_deep(place(range))),
            Token::StartTag => depth += 1,
            Token::EndTag => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn prefix_too_many(text: &str) -> Option<Range<usize>> {
    let mut prefixes = FxHashSet::default();
    let mut next = 0;
    memchr::memmem::find_iter(text.as_bytes(), "xmlns:").find_map(|at| {
        if at >= next {
            let name = markup::split_name(&text[at..]).0;
            prefixes.insert(name);
            next = at + name.len();
        }
        (prefixes.len() > PREFIXES).then_some(at..next)
    })
}
