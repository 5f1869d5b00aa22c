//! The `teiHeader` as a tree.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};
use unicode_width::UnicodeWidthStr;

use crate::audit::entry::Entry;
use crate::base::phrase::{clipped, printable};
use crate::frontend::report::excerpt::head;
use crate::frontend::report::style::{self, ACCENT, FAINT, paint};
use crate::tei::{self, Field, Header};
use crate::xml::{Document, Node, chars};

/// Mixed content is shown again at each level, so its length is bounded.
const MIXED_BYTES: usize = 4000;

#[derive(Serialize)]
pub struct Tree<'d> {
    #[serde(skip)]
    element: Node<'d>,
    name: String,
    /// `None` for what is written in another file.
    line: Option<u32>,
    attributes: Map<String, Value>,
    /// All the text within, for an element that has some of its own.
    text: Option<String>,
    children: Vec<Tree<'d>>,
}

impl<'d> Tree<'d> {
    fn of(element: Node<'d>) -> Self {
        let children: Vec<_> = element.child_elements().map(Self::of).collect();
        let has_text = element.children().any(|child| child.is_text() && !chars::is_blank(child.text()));
        let text = has_text.then(|| {
            let kept = if children.is_empty() { element.text() } else { head(element.text(), MIXED_BYTES) };
            format!("{}{}", chars::collapse(kept), if kept.len() < element.text().len() { "…" } else { "" })
        });
        let attributes = element.attributes().map(|it| (it.written_name().into_owned(), it.value().into())).collect();
        let line = element.is_own().then(|| element.line());
        Self { element, name: element.written_name().into_owned(), line, attributes, text, children }
    }
}

/// The document's own header, and then those of the members that are written in it.
pub fn trees(document: &Document) -> Vec<Tree<'_>> {
    tei::headers(document).into_iter().map(Tree::of).collect()
}

pub fn fields(header: &Header) -> Value {
    let custom = header.custom.iter().map(|(field, _)| *field);
    Field::ALL.into_iter().chain(custom).map(|field| (field.name(), header.values(field).collect::<Value>())).collect()
}

pub fn write(entry: &Entry, document: Option<&Document>, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let Some(document) = document else { return writeln!(out, "The file could not be read as XML.") };
    let trees = trees(document);
    if trees.is_empty() {
        writeln!(out, "It has no <teiHeader>.")?;
    }
    for tree in &trees {
        if let Some(member) = tree.element.parent_element().filter(|parent| parent.parent_element().is_some()) {
            writeln!(out, "\n{}", paint(FAINT, format!("Member {}", printable(&member.xpath()))))?;
        }
        Writer { entry, width, out }.branch(tree, "", "")?;
    }
    Ok(())
}

struct Writer<'a> {
    entry: &'a Entry,
    width: usize,
    out: &'a mut dyn Write,
}

impl Writer<'_> {
    /// `lead` precedes the element's own line, and `trunk` every line beneath it.
    fn branch(&mut self, tree: &Tree<'_>, lead: &str, trunk: &str) -> io::Result<()> {
        self.element(tree, lead, trunk)?;
        for (index, child) in tree.children.iter().enumerate() {
            let (twig, stem) = if index + 1 == tree.children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            self.branch(child, &format!("{trunk}{twig}"), &format!("{trunk}{stem}"))?;
        }
        Ok(())
    }

    fn element(&mut self, tree: &Tree<'_>, lead: &str, trunk: &str) -> io::Result<()> {
        let attributes = tree
            .attributes
            .iter()
            .map(|(name, value)| format!(" {name}=\"{}\"", printable(&clipped(value.as_str().unwrap_or(""), 200))));
        let attributes: String = attributes.collect();
        write!(self.out, "{}{}{}", paint(FAINT, lead), paint(ACCENT, &tree.name), paint(FAINT, &attributes))?;

        let text = printable(tree.text.as_deref().unwrap_or(""));
        let fits = lead.width() + tree.name.width() + attributes.width() + 2 + text.width() <= self.width;
        if fits && !text.is_empty() {
            write!(self.out, "  {text}")?;
        }
        self.marks(tree.element)?;
        writeln!(self.out)?;
        let stem = format!("{trunk}{}", if tree.children.is_empty() { "   " } else { "│  " });
        for line in style::wrapped(if fits { "" } else { &text }, self.width.saturating_sub(stem.width())) {
            writeln!(self.out, "{}{line}", paint(FAINT, &stem))?;
        }
        Ok(())
    }

    /// Names the rules that the element's tags break.
    fn marks(&mut self, element: Node<'_>) -> io::Result<()> {
        let findings = &self.entry.findings;
        let mut named = Vec::new();
        for tag in [element.start_tag(), element.end_tag()].into_iter().filter(|_| element.is_own()) {
            let (start, end) = element.document().locate(tag);
            let from = findings.partition_point(|finding| finding.start < start);
            for finding in findings[from..].iter().take_while(|finding| finding.start < end) {
                if !named.contains(&&finding.rule) {
                    named.push(&finding.rule);
                    let mark = format!("← {} {}", finding.severity.name(), printable(&finding.rule));
                    write!(self.out, "  {}", paint(style::of_severity(finding.severity), mark))?;
                }
            }
        }
        Ok(())
    }
}
