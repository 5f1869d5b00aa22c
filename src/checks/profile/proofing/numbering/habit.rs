//! Which departures from a series are slips, and which are the way in which the document numbers.

use rustc_hash::FxHashMap;

use super::series::{Boundary, Series, Unit};
use super::steps::{Slip, Step};

/// A leap over more numbers than this is mostly an excerpt.
const SHORT_LEAP: i64 = 2;
/// Verses whose numbers start above this are mostly a draft or a fragment, and have the numbers of the whole work.
const HIGHEST_START: i64 = 200;
/// How many regular steps of such verses count as one.
const FRAGMENT_DISCOUNT: usize = 40;

/// The steps across one kind of boundary.
#[derive(Clone, Copy, Default)]
struct Tally {
    regular: usize,
    restarts: usize,
    departures: usize,
}

/// The departures that are rare enough in their series to be mistakes, each with the index of its item.
pub fn slips(series: &Series<'_>, steps: &[Step]) -> Vec<(usize, Slip)> {
    let mut tallies: FxHashMap<Boundary, Tally> = FxHashMap::default();
    for (item, step) in series.items.iter().zip(steps) {
        let tally = tallies.entry(item.boundary).or_default();
        match step {
            Step::Regular => tally.regular += 1,
            Step::Restart => tally.restarts += 1,
            Step::Odd | Step::Slip(_) => tally.departures += 1,
            Step::Neutral | Step::Blank => {}
        }
    }
    let regular: usize = tallies.values().map(|tally| tally.regular).sum();
    let is_blank = |step: &&Step| matches!(step, Step::Blank | Step::Slip(Slip::Skipped { may_be_blank: true, .. }));
    let omits_blank_pages = steps.iter().filter(is_blank).count() > 1;
    // Editions name the page on which a text or a section starts, beside the breaks between its pages.
    let restates_page = |index: usize| {
        let is_same = |previous: usize| series.items[previous].label == series.items[index].label;
        series.unit == Unit::Page && index.checked_sub(1).is_some_and(|it| is_same(it) && steps[it] != Step::Regular)
    };
    let is_departure = |index: &usize| {
        let boundary = series.items[*index].boundary;
        match &steps[*index] {
            Step::Regular | Step::Restart | Step::Neutral | Step::Blank => false,
            Step::Slip(Slip::Skipped { may_be_blank: true, .. }) if omits_blank_pages => false,
            Step::Slip(_) if restates_page(*index) => false,
            Step::Slip(Slip::Mistyped(_)) => true,
            Step::Slip(Slip::LateStart(_)) => {
                boundary != Boundary::Part && is_firm(tallies[&boundary].restarts, tallies[&boundary])
            }
            Step::Odd | Step::Slip(_) => runs_across(boundary, tallies[&boundary], series.unit),
        }
    };
    let departures: Vec<usize> = (0..steps.len()).filter(is_departure).collect();
    let middle = series.items[series.items.len() / 2..].iter().find_map(|item| item.number);
    let mut numbers = series.items.iter().filter_map(|item| item.number);
    let start = numbers.find(|it| middle.and_then(|middle| it.distance_to(middle)).is_some()).map_or(0, |it| it.value);
    let is_fragment = series.unit == Unit::Verse && start > HIGHEST_START;
    let evidence = if is_fragment { regular / FRAGMENT_DISCOUNT } else { regular };
    if departures.len() > 1 + (evidence / 5).min(2 + evidence / 30) {
        return Vec::new();
    }
    let slips = departures.into_iter().filter_map(|index| match &steps[index] {
        Step::Slip(slip) => {
            let goes_on = steps.get(index + 1) == Some(&Step::Regular);
            let evidence = if matches!(slip, Slip::Mistyped(_)) { regular } else { evidence };
            (evidence >= evidence_needed(slip, series.unit, goes_on)).then(|| (index, slip.clone()))
        }
        _ => None,
    });
    slips.collect()
}

/// Whether the count is expected to run on across a kind of boundary.
fn runs_across(boundary: Boundary, tally: Tally, unit: Unit) -> bool {
    match boundary {
        Boundary::None => true,
        Boundary::Part => false,
        Boundary::Division(_) if unit != Unit::Page => is_firm(tally.regular, tally),
        _ => {
            let is_habit = tally.departures >= 2 && tally.departures * 2 >= tally.regular;
            !is_habit && tally.restarts <= tally.regular
        }
    }
}

/// Whether so many steps of one sort make it the rule for their kind of boundary.
fn is_firm(count: usize, tally: Tally) -> bool {
    count >= 2 && count * 4 >= (tally.regular + tally.restarts + tally.departures) * 3
}

/// How many regular steps a series must have before this slip stands out. If it `goes_on`, the next step is regular.
fn evidence_needed(slip: &Slip, unit: Unit, goes_on: bool) -> usize {
    match (slip, unit) {
        (Slip::Skipped { count, .. }, _) if *count > SHORT_LEAP => 10,
        (_, Unit::Other) => 8,
        (Slip::Mistyped(_), _) => 1,
        (Slip::Repeated(_), _) | (_, Unit::Break) => 2,
        // A short letter often has a blank page, but a page with the text of two has lost its break.
        (Slip::Skipped { may_be_blank: false, .. }, Unit::Page) => 2,
        (_, Unit::Page) => 4,
        _ => 3 + usize::from(!goes_on),
    }
}
