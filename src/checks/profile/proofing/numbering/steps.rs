//! What happens from each number of a series to the next.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::number::{Notation, Number};
use super::series::{Boundary, Item, Series, Survey, Unit};
use crate::xml::{Name, NodeId};

/// How many items ahead a missing number is looked for.
const LOOKAHEAD: usize = 200;

/// A way in which an item departs from its series.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slip {
    /// Its neighbours agree on another label for it.
    Mistyped(String),
    /// It has the label of the item with this index.
    Repeated(usize),
    /// The first and the last label that are missing before it, and how many those are.
    Skipped {
        first: String,
        last: String,
        count: i64,
        /// They are pages, and there is no more text in their place than one page has.
        may_be_blank: bool,
    },
    /// It starts the count again, but at its second number. This is the first.
    LateStart(String),
    OutOfOrder,
    /// Only some elements have a number, and counting them all gives this label.
    Miscounted(String),
}

/// How the number of an item relates to the one before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Regular,
    Restart,
    /// It tells nothing about the habit: the labels cannot be compared, or the document accounts for the gap.
    Neutral,
    /// A leap over pages that were probably blank.
    Blank,
    /// A departure that may well be meant. Many of them show that the numbers are no plain count.
    Odd,
    Slip(Slip),
}

/// The elements that have each value: among those of a name (`Ok`), and among the children of an element (`Err`).
type Holders = FxHashMap<(Result<Name, Option<NodeId>>, i64), Vec<NodeId>>;

/// Finds numbers in the other series of a document. Its index is built only if a number is missing.
pub struct NumberIndex<'s, 'd> {
    survey: &'s Survey<'d>,
    holders: OnceCell<Holders>,
}

impl<'s, 'd> NumberIndex<'s, 'd> {
    pub fn new(survey: &'s Survey<'d>) -> Self {
        Self { survey, holders: OnceCell::new() }
    }

    /// Whether an element of another series has the value between two items: a namesake, or a sibling of theirs.
    fn has_between(&self, from: &Item<'_>, to: &Item<'_>, value: i64, unit: Unit) -> bool {
        let holders = self.holders.get_or_init(|| {
            let mut holders = Holders::default();
            for (series, item) in self.survey.series.iter().flat_map(|it| it.items.iter().map(move |item| (it, item))) {
                let (Some(number), node) = (item.number, item.node()) else { continue };
                let as_sibling = (!series.unit.is_milestone()).then(|| Err(node.parent().map(|it| it.id())));
                for among in as_sibling.into_iter().chain([Ok(node.name())]) {
                    holders.entry((among, number.value)).or_default().push(node.id());
                }
            }
            holders.values_mut().for_each(|nodes| nodes.sort_unstable());
            holders
        });
        let as_sibling = (!unit.is_milestone()).then(|| Err(to.node().parent().map(|it| it.id())));
        let mut lists = as_sibling.into_iter().chain([Ok(to.node().name())]).filter_map(|it| holders.get(&(it, value)));
        lists.any(|nodes| any_within(nodes, from.node().end(), to.node().id()))
    }

    fn has_omission(&self, from: &Item<'_>, to: &Item<'_>, unit: Unit) -> bool {
        // A gap somewhere in a chapter does not account for the next chapter.
        let is_passage = unit != Unit::Verse && from.node().text().trim_ascii().len() > 100;
        any_within(
            &self.survey.omissions,
            if is_passage { from.node().end() } else { from.node().id() },
            to.node().id(),
        )
    }
}

fn any_within(sorted: &[NodeId], start: NodeId, end: NodeId) -> bool {
    sorted.get(sorted.partition_point(|id| *id < start)).is_some_and(|id| *id < end)
}

/// The step that leads to each item of a series.
pub fn steps(series: &Series<'_>, context: &NumberIndex<'_, '_>) -> Vec<Step> {
    let mut finder = StepFinder::new(series, context);
    let mut steps: Vec<Step> = Vec::with_capacity(series.items.len());
    let mut is_bridged = false;
    for (index, item) in series.items.iter().enumerate() {
        // The item after a stray one has been compared with the one before that.
        let step = if std::mem::take(&mut is_bridged) {
            Step::Neutral
        } else if index > 0 && finder.fits(index - 1, index) {
            if series.items[index - 1].rank < item.rank { Step::Regular } else { Step::Neutral }
        } else if let Some(step) = finder.stray(index) {
            is_bridged = true;
            step
        } else if index > 0 {
            finder.departure(index)
        } else {
            Step::Neutral
        };
        if step == Step::Restart || finder.is_new_count(index) {
            finder.seen = FxHashMap::default();
        }
        if let Some(number) = item.number.filter(|_| !matches!(step, Step::Slip(Slip::Mistyped(_)))) {
            finder.seen.entry(number.value).or_insert(index);
        }
        steps.push(step);
    }
    steps
}

struct StepFinder<'a, 'd> {
    context: &'a NumberIndex<'a, 'd>,
    items: &'a [Item<'d>],
    unit: Unit,
    /// By how much the numbers mostly rise.
    stride: i64,
    /// The elements without a number are counted too, as where every fifth line has one.
    counts_all: bool,
    /// The first item with each value, since the count last started.
    seen: FxHashMap<i64, usize>,
    /// How many bytes of text mostly lie between two items.
    usual_length: OnceCell<usize>,
}

impl<'a, 'd> StepFinder<'a, 'd> {
    fn new(series: &'a Series<'d>, context: &'a NumberIndex<'a, 'd>) -> Self {
        let (items, unit, (seen, usual_length)) = (&series.items[..], series.unit, Default::default());
        let mut finder = Self { context, items, unit, stride: 1, counts_all: false, seen, usual_length };
        let rises =
            (1..items.len()).filter_map(|index| Some((index, finder.delta(index - 1, index).filter(|it| *it > 0)?)));
        let mut rises: Vec<(usize, i64)> = rises.collect();
        rises.sort_unstable_by_key(|(_, rise)| *rise);
        let is_habit = |count: usize| count >= 2 && count * 2 > rises.len() && unit != Unit::Other;
        let median = rises.get(rises.len() / 2).map_or(1, |(_, rise)| *rise);
        let counted =
            rises.iter().filter(|(it, rise)| *rise > 1 && *rise == items[*it].ordinal - items[it - 1].ordinal);
        finder.counts_all = is_habit(counted.count());
        if is_habit(rises.iter().filter(|(_, rise)| *rise == median).count()) {
            finder.stride = median;
        }
        finder
    }

    fn number(&self, index: usize) -> Option<Number<'d>> {
        self.items.get(index)?.number
    }

    fn delta(&self, from: usize, to: usize) -> Option<i64> {
        self.number(from)?.distance_to(self.number(to)?)
    }

    /// How far the numbers should rise from one item to a later one.
    fn due(&self, from: usize, to: usize) -> i64 {
        let (from, to) = (&self.items[from], &self.items[to]);
        if self.counts_all && to.rank > from.rank {
            to.ordinal - from.ordinal
        } else {
            (to.rank - from.rank) * self.stride
        }
    }

    fn fits(&self, from: usize, to: usize) -> bool {
        self.delta(from, to).is_some_and(|delta| {
            // An element without a number may be counted, or not, as a plate among pages.
            let (due, elements) = (self.due(from, to), self.items[to].ordinal - self.items[from].ordinal);
            delta == due || self.stride == 1 && !self.counts_all && (due..=elements).contains(&delta)
        })
    }

    /// Whether the numbers before an item say nothing about those from it on.
    fn is_new_count(&self, index: usize) -> bool {
        let (item, delta) = (&self.items[index], self.delta(index.wrapping_sub(1), index));
        item.boundary > Boundary::Parent && delta.is_none_or(|delta| delta < 0)
            || delta.is_none() && item.number.is_some_and(|number| number.value <= self.stride)
    }

    /// Editors transpose verses on purpose, and leave them their numbers.
    fn out_of_order(&self) -> Step {
        if self.unit == Unit::Verse { Step::Odd } else { Step::Slip(Slip::OutOfOrder) }
    }

    /// The step to an item that does not fit, where the series goes on after it as if it did or were not there.
    fn stray(&self, index: usize) -> Option<Step> {
        let meant = self.label_between(index).or_else(|| self.first_label(index));
        meant.map(|meant| Step::Slip(Slip::Mistyped(meant))).or_else(|| self.intruder(index))
    }

    /// The label on which the items before and after this one agree, if its own is a slip for that.
    fn label_between(&self, index: usize) -> Option<String> {
        let [previous, item, next] = self.items.get(index.checked_sub(1)?..index + 2)? else { return None };
        // A break that stands beside another marks a blank page, or names a page a second time.
        let is_beside_break = |index, other: &Item<'_>| self.follows_empty_page(index) && item.label == other.label;
        if self.delta(index - 1, index + 1)? != self.due(index - 1, index + 1)
            || item.rank == next.rank
            || item.boundary.max(next.boundary) == Boundary::Part
            || is_beside_break(index, next)
            || is_beside_break(index + 1, previous)
        {
            return None;
        }
        let meant = previous.number?.label_of(next.number?.value - self.due(index, index + 1));
        // A word, a range or another spelling of the right number is no slip.
        let is_garbled = item.label.len() <= meant.len() + 1 && ![digits(&meant), ""].contains(&digits(item.label));
        (is_garbled || self.delta(index - 1, index).is_some()).then_some(meant)
    }

    /// The first label of a count, if this item stands in its place before the second, the third and the fourth.
    fn first_label(&self, index: usize) -> Option<String> {
        let (item, next) = (&self.items[index], self.items.get(index + 1)?);
        let is_first =
            item.boundary > Boundary::None && next.boundary <= Boundary::Parent && next.ordinal == item.ordinal + 1;
        let goes_on = (1..3).all(|ahead| self.delta(index + ahead, index + ahead + 1) == Some(1));
        let second = next.number.filter(|number| number.value == 2)?;
        (is_first && goes_on && self.delta(index, index + 1)? < 0).then(|| second.label_of(1))
    }

    /// The step to an item that stands between two that follow each other.
    fn intruder(&self, index: usize) -> Option<Step> {
        let [_, item, next] = self.items.get(index.checked_sub(1)?..index + 2)? else { return None };
        let is_intruder = self.delta(index - 1, index + 1)? == self.stride
            && !(0..=self.stride).contains(&self.delta(index - 1, index)?)
            && item.boundary.max(next.boundary) <= Boundary::Milestone
            && next.number?.value > 2;
        is_intruder.then(|| self.repeat(index).unwrap_or_else(|| self.out_of_order()))
    }

    /// The step to an item whose very label has been used since the count last started.
    fn repeat(&self, index: usize) -> Option<Step> {
        let mut candidates = [index - 1].into_iter().chain(self.seen.get(&self.number(index)?.value).copied());
        let first = candidates.find(|first| self.items[*first].label == self.items[index].label)?;
        Some(Step::Slip(Slip::Repeated(first)))
    }

    /// The step to an item that does not follow from the one before it.
    fn departure(&self, index: usize) -> Step {
        let (previous, item) = (&self.items[index - 1], &self.items[index]);
        let (Some(delta), Some(number)) = (self.delta(index - 1, index), item.number) else { return Step::Neutral };
        if delta > 0 {
            return self.leap(index, number, delta);
        }
        let is_repeat = delta == 0 && item.boundary == Boundary::None;
        let is_shared_verse = self.unit == Unit::Verse && delta == 0 && speech_of(previous) != speech_of(item);
        if number.value <= self.stride && !is_repeat {
            Step::Restart
        } else if is_shared_verse || delta == 0 && index + 1 < self.items.len() && self.follows_empty_page(index + 1) {
            Step::Neutral
        } else if delta < 0
            && item.boundary > Boundary::None
            && number.value == 2
            && item.ordinal == previous.ordinal + 1
        {
            Step::Slip(Slip::LateStart(number.label_of(1)))
        } else if delta < 0 && item.boundary > Boundary::Parent {
            Step::Odd
        } else if let Some(repeat) = self.repeat(index) {
            repeat
        } else if self.seen.len() == 1 {
            self.out_of_order()
        } else {
            // It fills a gap, which has been judged where it opened.
            Step::Neutral
        }
    }

    /// The step to an item whose number has risen by more or less than is due.
    fn leap(&self, index: usize, number: Number<'d>, delta: i64) -> Step {
        let (previous, item) = (&self.items[index - 1], &self.items[index]);
        let (start, elements) = (number.value - delta, item.ordinal - previous.ordinal);
        let missing = start + self.stride..=number.value - self.stride;
        if self.context.has_omission(previous, item, self.unit) {
            return Step::Neutral;
        }
        if self.counts_all {
            return match (delta - elements).abs() {
                _ if item.namesakes - previous.namesakes != elements => Step::Neutral,
                // A song or a letter within the verse is often left out of the count.
                3.. if delta == self.stride => Step::Odd,
                _ => Step::Slip(Slip::Miscounted(number.label_of(start + elements))),
            };
        }
        if delta % self.stride != 0 {
            return if start <= 1 { Step::Neutral } else { Step::Odd };
        }
        let (first, last) = (number.label_of(*missing.start()), number.label_of(*missing.end()));
        // Old alphabets do without these letters.
        let is_spare_letter = matches!(number.notation, Notation::Letter { .. }) && "juvwJUVW".contains(&first);
        if is_spare_letter
            || [missing.start(), missing.end()].iter().any(|value| self.seen.contains_key(value))
            || self.context.has_between(previous, item, *missing.start(), self.unit)
        {
            return Step::Neutral;
        }
        let may_be_blank = self.unit == Unit::Page && self.length(index) * 2 <= self.usual_length() * 3;
        let starts_division = self.context.survey.edges.binary_search(&item.offset).is_ok();
        if self.follows_empty_page(index) || may_be_blank && starts_division && self.usual_length() > 0 {
            return Step::Blank;
        }
        let later = (index + 1..self.items.len()).take(LOOKAHEAD).filter_map(|later| self.delta(index - 1, later));
        if later.take_while(|delta| *delta > 0).any(|delta| delta == self.stride) {
            return self.out_of_order();
        }
        Step::Slip(Slip::Skipped { first, last, count: delta / self.stride - 1, may_be_blank })
    }

    /// How many bytes of text lie between an item and the one before.
    fn length(&self, index: usize) -> usize {
        self.items[index].offset - self.items[index - 1].offset
    }

    fn usual_length(&self) -> usize {
        *self.usual_length.get_or_init(|| {
            let mut lengths: Vec<usize> = (1..self.items.len()).map(|index| self.length(index)).collect();
            lengths.sort_unstable();
            lengths[lengths.len() / 2]
        })
    }

    fn follows_empty_page(&self, index: usize) -> bool {
        self.unit == Unit::Page && self.length(index) == 0 && self.usual_length() > 0
    }
}

/// A label from its first significant digit to its last digit.
fn digits(label: &str) -> &str {
    label.trim_matches(|it: char| !it.is_ascii_digit()).trim_start_matches('0')
}

fn speech_of(item: &Item<'_>) -> Option<NodeId> {
    item.node().ancestors().take(3).find(|it| it.name().local() == "sp").map(|speech| speech.id())
}
