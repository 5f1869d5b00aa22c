//! What an editor has corrected, restored, expanded or given up, in either reading; for inscriptions, in Leiden brackets.

use super::page::Gap;
use super::structure::{Inherited, Walk};
use super::{Reading, TextStyle};
use crate::tei::lookup::{is, is_any, value};
use crate::xml::{Node, chars};

/// More lost letters than this are given as a number.
const MOST_DOTS: usize = 8;

impl<'d> Walk<'d> {
    /// Writes an element of transcription. Gives whether it was one.
    pub fn editorial(&mut self, element: Node<'d>, name: &str, inherited: Inherited) -> bool {
        let (is_edited, is_leiden) = (self.reading == Reading::Edited, self.is_inscription);
        let is_within = |parent| element.parent().is_some_and(|it| is(it, parent));
        match name {
            "choice" => self.choice(element, inherited),
            "app" => self.apparatus(element, inherited),
            "subst" => element.child_elements().for_each(|child| self.node(child, inherited)),
            "del" if is_edited && (!is_leiden || is_within("subst")) => {}
            "del" => self.bracketed("⟦", element, "⟧", inherited),
            "add" if !is_edited || is_leiden && !is_within("subst") => self.bracketed("\\", element, "/", inherited),
            "am" if is_edited && is_in_expansion(element) => {}
            "ex" if !is_edited => {}
            "ex" if is_leiden => self.bracketed("(", element, if is_doubted(element) { "?)" } else { ")" }, inherited),
            "corr" if is_edited && is_leiden => self.bracketed("⟨", element, "⟩", inherited),
            "surplus" | "secl" if is_edited => self.bracketed("{", element, "}", inherited),
            "supplied" => self.supplied(element, inherited),
            "unclear" if is_leiden => self.children(element, inherited.dotted()),
            "unclear" if is_edited => self.children(element, inherited.unclear()),
            "unclear" => self.bracketed("", element, "(?)", inherited.unclear()),
            "gap" => self.gap(element),
            "space" if is_leiden => {
                self.page.separate(Gap::Space);
                self.page.sign("(vac.)", element);
                self.page.separate(Gap::Space);
            }
            "rt" => self.bracketed("(", element, ")", inherited),
            "g" if element.first_child().is_none() => {
                let name = value(element, "ref").or_else(|| value(element, "type")).unwrap_or("sign");
                self.page.sign(&format!("(({}))", name.rsplit('#').next().unwrap_or(name)), element);
            }
            _ => return false,
        }
        true
    }

    fn bracketed(&mut self, open: &str, element: Node<'d>, close: &str, inherited: Inherited) {
        if element.first_child().is_some() {
            if !open.is_empty() {
                self.page.sign(open, element);
            }
            self.children(element, inherited);
            self.page.attach(close, element);
        }
    }

    fn choice(&mut self, element: Node<'d>, inherited: Inherited) {
        let wanted = match self.reading {
            Reading::Edited => ["corr", "reg", "expan", "ex"],
            Reading::Source => ["sic", "orig", "abbr", "am"],
        };
        let mut alternatives = element.child_elements();
        let chosen = alternatives.clone().find(|child| is_any(*child, &wanted)).or_else(|| alternatives.next());
        chosen.into_iter().for_each(|chosen| self.node(chosen, inherited));
    }

    /// The lemma stands in the text, and the other readings in a note.
    fn apparatus(&mut self, element: Node<'d>, inherited: Inherited) {
        let Some(lemma) = lemma(element) else { return self.block(element, Gap::Line, 0, inherited) };
        self.children(lemma, inherited);
        if parts(element).any(|part| part != lemma) {
            self.footnote(element);
        }
    }

    /// The note on an entry of the apparatus: each rejected reading with its witnesses.
    pub fn variants(&mut self, element: Node<'d>, inherited: Inherited) {
        let lemma = lemma(element);
        for (index, part) in parts(element).filter(|part| Some(*part) != lemma).enumerate() {
            if index > 0 {
                self.page.attach(";", part);
            }
            self.page.separate(Gap::Space);
            if is(part, "rdg") && part.first_child().is_none() {
                self.page.sign("omitted", part);
            }
            self.children(part, inherited);
            if let Some(witnesses) = value(part, "wit") {
                self.page.separate(Gap::Space);
                self.page.sign(&format!("({})", witnesses.replace('#', "")), part);
            }
        }
    }

    fn supplied(&mut self, element: Node<'d>, inherited: Inherited) {
        let reason = value(element, "reason");
        let doubt = if is_doubted(element) { "?" } else { "" };
        match (self.reading, reason) {
            // The source never had these words.
            (Reading::Source, Some("omitted" | "subaudible")) => {}
            (Reading::Source, None) if !self.is_inscription => {}
            (Reading::Source, _) => {
                let letters = element.text().chars().filter(|letter| letter.is_alphanumeric()).count();
                self.lacuna(element, Some(letters));
                let breaks = element.descendant_elements().filter(|inner| is(*inner, "lb"));
                for line_break in breaks {
                    self.node(line_break, inherited);
                    self.lacuna(element, None);
                }
            }
            (Reading::Edited, Some("omitted")) => self.bracketed("⟨", element, &format!("{doubt}⟩"), inherited),
            (Reading::Edited, Some("subaudible")) => self.bracketed("(", element, &format!("{doubt})"), inherited),
            (Reading::Edited, _) => {
                self.page.open_lacuna(element);
                self.children(element, inherited);
                self.page.attach(&format!("{doubt}]"), element);
            }
        }
    }

    fn gap(&mut self, element: Node<'d>) {
        let letters = value(element, "quantity").and_then(|number| number.parse().ok());
        match (value(element, "reason"), value(element, "unit"), letters) {
            _ if !self.is_inscription => self.lacuna(element, None),
            (_, Some("line"), _) => self.page.sign("[------]", element),
            (Some("illegible"), Some("character"), Some(count @ 1..=MOST_DOTS)) => {
                self.page.sign(&"+".repeat(count), element);
            }
            (Some("illegible"), ..) => self.page.sign("+?+", element),
            (Some("ellipsis"), ..) => self.page.sign("…", element),
            (_, Some("character"), _) => self.lacuna(element, letters),
            _ => self.lacuna(element, None),
        }
    }

    fn lacuna(&mut self, element: Node<'d>, letters: Option<usize>) {
        let extent = match letters {
            _ if !self.is_inscription => "…".into(),
            Some(count @ 1..=MOST_DOTS) => ".".repeat(count),
            Some(0) | None => "---".into(),
            Some(count) => format!("--{count}--"),
        };
        self.page.open_lacuna(element);
        self.page.sign(&format!("{extent}]"), element);
    }
}

impl Inherited {
    fn dotted(mut self) -> Self {
        self.is_dotted = true;
        self
    }

    fn unclear(mut self) -> Self {
        self.style = TextStyle::Unclear;
        self
    }
}

fn is_doubted(element: Node<'_>) -> bool {
    value(element, "cert") == Some("low")
}

fn is_in_expansion(element: Node<'_>) -> bool {
    element.ancestors().take(4).any(|above| is(above, "expan"))
}

/// The readings and notes of an entry of the apparatus, whether or not they are grouped.
fn parts(entry: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    let parts = entry.child_elements().flat_map(|child| {
        let grouped = child.child_elements().filter(move |_| is(child, "rdgGrp"));
        std::iter::once(child).chain(grouped)
    });
    parts.filter(|part| is_any(*part, &["lem", "rdg"]) || is(*part, "note") && !chars::is_blank(part.text()))
}

fn lemma(entry: Node<'_>) -> Option<Node<'_>> {
    parts(entry).find(|part| is(*part, "lem")).or_else(|| parts(entry).find(|part| is(*part, "rdg")))
}
