//! Sorts the numbered elements of a document into series that are each counted by themselves.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::continues;
use super::number::Number;
use crate::tei::NAMESPACE;
use crate::xml::{Attribute, Document, Name, Node, NodeId, chars};

/// Elements that differ in one of these attributes are counted apart.
const DISTINGUISHING: [&str; 10] = ["type", "subtype", "unit", "ed", "edRef", "lang", "place", "resp", "source", "wit"];

/// What an element's `@n` is likely to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Page,
    /// A line, a column or another milestone.
    Break,
    Verse,
    /// A division, a paragraph, or something else that is commonly counted.
    Counted,
    /// Its `@n` is as likely a code as a number.
    Other,
}

impl Unit {
    fn of(name: &str) -> Self {
        match name {
            "pb" => Self::Page,
            "lb" | "cb" | "gb" | "milestone" => Self::Break,
            "l" => Self::Verse,
            "lg" | "p" | "ab" | "sp" | "u" | "s" | "seg" | "item" | "note" | "row" | "entry" | "sense" | "figure"
            | "table" | "formula" | "msItem" | "msPart" | "surface" | "line" | "text" => Self::Counted,
            _ if is_division(name) => Self::Counted,
            _ => Self::Other,
        }
    }

    pub fn is_milestone(self) -> bool {
        matches!(self, Self::Page | Self::Break)
    }
}

/// The strongest boundary between an element and the one before it in its series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Boundary {
    None,
    /// A page, a column or another milestone has begun.
    Milestone,
    Parent,
    /// With how many divisions lie around it.
    Division(usize),
    /// Another text, its front or back matter, or another note or quotation.
    Part,
}

/// An element that has `@n`.
pub struct Item<'d> {
    pub attribute: Attribute<'d>,
    pub label: &'d str,
    pub number: Option<Number<'d>>,
    pub boundary: Boundary,
    /// Its position among the numbered elements of the series. An inserted 12a has that of 12.
    pub rank: i64,
    /// Its position if the elements without `@n` are counted too.
    pub ordinal: i64,
    /// How many elements of its name, in whatever series, have come so far.
    pub namesakes: i64,
    /// How many bytes of text precede it.
    pub offset: usize,
}

impl<'d> Item<'d> {
    pub fn node(&self) -> Node<'d> {
        self.attribute.owner()
    }
}

/// The elements of one kind that share a count, such as the pages of one edition.
pub struct Series<'d> {
    pub unit: Unit,
    pub items: Vec<Item<'d>>,
    /// How many elements it has, with and without `@n`.
    length: i64,
    /// The division of the last item, and how many milestones there were up to it.
    last: (Option<NodeId>, usize),
}

/// What elements have in common if they are of one series.
#[derive(PartialEq, Eq, Hash)]
struct Kind<'d> {
    name: Name,
    values: [&'d str; DISTINGUISHING.len()],
    /// How many elements of the same name lie around them.
    depth: usize,
    aside: Option<Name>,
}

/// The series of a document, and what may account for a gap in one.
#[derive(Default)]
pub struct Survey<'d> {
    pub series: Vec<Series<'d>>,
    /// The places at which a passage is said to be lost or left out, in order.
    pub omissions: Vec<NodeId>,
    /// The offsets in the text at which divisions start and end, in order.
    pub edges: Vec<usize>,
}

/// A division, or an element whose content stands apart from the text around it.
struct Open<'d> {
    node: Node<'d>,
    boundary: Boundary,
    aside: Option<Name>,
}

#[derive(Default)]
struct Walk<'d> {
    survey: Survey<'d>,
    kinds: FxHashMap<Kind<'d>, usize>,
    /// For each name that has `@n` anywhere, how many such elements have come, and the ends of those that are open.
    names: FxHashMap<Name, (i64, Vec<NodeId>)>,
    open: Vec<Open<'d>>,
    milestones: usize,
    offset: usize,
}

impl<'d> Survey<'d> {
    pub fn of(document: &'d Document) -> Self {
        let n = Name::new("", "n");
        let numbered = document.root().descendant_elements().filter(|element| element.attribute_named(n).is_some());
        let names: FxHashSet<Name> = numbered.map(Node::name).collect();
        let names = names.into_iter().filter(|name| name.namespace() == NAMESPACE);
        let mut walk = Walk { names: names.map(|name| (name, Default::default())).collect(), ..Walk::default() };
        if !walk.names.is_empty() {
            document.root().descendants().for_each(|node| walk.visit(node, n));
        }
        walk.survey.series.iter_mut().for_each(Series::read_numbers);
        walk.survey
    }
}

impl<'d> Walk<'d> {
    fn visit(&mut self, node: Node<'d>, n: Name) {
        while let Some(closed) = self.open.pop_if(|open| open.node.end() <= node.id()) {
            self.survey.edges.extend(closed.aside.is_none().then_some(self.offset));
        }
        if !node.is_element() {
            self.offset += if node.is_text() { node.text().trim_ascii().len() } else { 0 };
            return;
        }
        if node.is_stand_in() {
            return self.survey.omissions.push(node.id());
        }
        let name = node.name().local();
        let is_milestone = matches!(name, "pb" | "cb" | "gb" | "milestone");
        self.count(node, n, is_milestone);
        self.milestones += usize::from(is_milestone);
        let around = self.open.last().and_then(|open| open.aside);
        let (boundary, aside) = match name {
            "gap" | "space" | "ellipsis" => {
                return self.survey.omissions.extend(omits_passage(node).then(|| node.id()));
            }
            "text" | "front" | "body" | "back" | "sourceDoc" | "facsimile" | "teiHeader" => (Boundary::Part, around),
            "note" | "fw" | "quote" | "figure" | "rdg" | "del" | "add" => (Boundary::Part, Some(node.name())),
            "sic" | "orig" | "abbr" if node.parent().is_some_and(|parent| parent.name().local() == "choice") => {
                (Boundary::Part, Some(node.name()))
            }
            _ if is_division(name) || name == "surface" => (Boundary::Division(self.open.len()), around),
            _ => return,
        };
        self.survey.edges.extend(aside.is_none().then_some(self.offset));
        self.open.push(Open { node, boundary, aside });
    }

    /// Adds an element to its series.
    fn count(&mut self, node: Node<'d>, n: Name, is_milestone: bool) {
        let Some((namesakes, ends)) = self.names.get_mut(&node.name()) else { return };
        while ends.pop_if(|end| *end <= node.id()).is_some() {}
        let mut values = [""; DISTINGUISHING.len()];
        for attribute in node.attributes() {
            if let Some(index) = DISTINGUISHING.iter().position(|name| *name == attribute.name().local()) {
                values[index] = attribute.value();
            }
        }
        let kind =
            Kind { name: node.name(), values, depth: ends.len(), aside: self.open.last().and_then(|it| it.aside) };
        ends.push(node.end());
        let all = &mut self.survey.series;
        let index = *self.kinds.entry(kind).or_insert_with(|| {
            all.push(Series { unit: Unit::of(node.name().local()), items: Vec::new(), length: 0, last: (None, 0) });
            all.len() - 1
        });
        let (series, counts) = (&mut all[index], i64::from(!continues(node)));
        (series.length, *namesakes) = (series.length + counts, *namesakes + counts);
        let Some(attribute) = node.attribute_named(n).filter(|it| it.is_written() && !chars::is_blank(it.value()))
        else {
            return;
        };
        let division = self.open.last().map(|open| open.node.id());
        let boundary = series.items.last().map_or(Boundary::Part, |previous| {
            let entered = &self.open[self.open.partition_point(|open| open.node.id() < previous.node().id())..];
            match entered.first() {
                Some(_) if entered.iter().any(|open| open.boundary == Boundary::Part) => Boundary::Part,
                Some(outermost) => outermost.boundary,
                None if division != series.last.0 => Boundary::Division(self.open.len()),
                None if previous.node().parent() != node.parent() => Boundary::Parent,
                None if self.milestones != series.last.1 => Boundary::Milestone,
                None => Boundary::None,
            }
        });
        series.last = (division, self.milestones + usize::from(is_milestone));
        series.items.push(Item {
            attribute,
            label: chars::trim(attribute.value()),
            number: None,
            boundary,
            rank: 0,
            ordinal: series.length,
            namesakes: *namesakes,
            offset: self.offset,
        });
    }
}

impl Series<'_> {
    fn read_numbers(&mut self) {
        for index in 0..self.items.len() {
            let label = |index: usize| self.items.get(index).map_or("", |item| item.label);
            let number = Number::parse(label(index), [label(index.wrapping_sub(1)), label(index + 1)]);
            let rank = self.items.get(index.wrapping_sub(1)).map_or(0, |previous| {
                let is_level = previous.number.zip(number).and_then(|(before, it)| before.distance_to(it)) == Some(0);
                let is_inserted = is_level && (previous.label != label(index) || continues(self.items[index].node()));
                previous.rank + i64::from(!is_inserted)
            });
            (self.items[index].number, self.items[index].rank) = (number, rank);
        }
    }
}

fn is_division(name: &str) -> bool {
    matches!(name.as_bytes(), b"div" | [b'd', b'i', b'v', b'0'..=b'7'])
}

/// Whether a `gap` or a `space` may stand for more than a part of a line.
fn omits_passage(element: Node<'_>) -> bool {
    match element.value("unit") {
        Some(unit) => !["char", "letter", "word", "syll", "mm", "cm"].iter().any(|small| unit.starts_with(small)),
        None => element.name().local() != "space",
    }
}
