//! Numbers in `@n` that are repeated, skipped or mistyped.
//!
//! [`series`] sorts the elements by what they count, [`steps`] says what happens from each number to the next, and
//! [`habit`] keeps the departures that are rare in their series.

mod habit;
mod number;
mod series;
mod steps;

use series::{Item, Survey};
use steps::{NumberIndex, Slip};

use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fault, Mend};

pub const REPEATED: Rule = Rule {
    id: "proofing/number-repeated",
    layer: Layer::Proofing,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "Two elements of one count have the same @n.",
    explanation: "A reference to that page, line or chapter then leads to two places. It mostly comes of copying a tag.\n\n\
        Renumber the second, or give it a letter, as in 12a. If the two are parts of one line or paragraph, say so with \
        @part or @prev. If they belong to different editions or kinds, tell them apart with @ed or @type. A count may \
        start again at 1, and a document that repeats its numbers throughout is left alone.",
};

pub const SEQUENCE: Rule = Rule {
    id: "proofing/number-sequence",
    layer: Layer::Proofing,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "An @n is skipped, mistyped or out of order in a count that is otherwise regular.",
    explanation: "Either the number is wrong, or a page break, a line or a whole passage has been lost. Compare the \
        place with the source. If something is left out on purpose, a <gap> there says so.\n\n\
        The rule knows inserted numbers such as 12a, roman numerals, letters, folios, a number on every fifth line, and \
        counts that start again. It allows for blank pages between divisions and for transposed verses. A document \
        whose numbers often leap, as in excerpts, is left alone.",
};

pub fn check(document: &Document) -> Vec<Fault> {
    let survey = Survey::of(document);
    let (context, mut faults) = (NumberIndex::new(&survey), Vec::new());
    for series in survey.series.iter().filter(|series| series.items.len() > 2) {
        let slips = habit::slips(series, &steps::steps(series, &context));
        faults.extend(slips.into_iter().map(|(index, slip)| fault(&series.items, index, slip)));
    }
    faults
}

fn fault(items: &[Item<'_>], index: usize, slip: Slip) -> Fault {
    let (item, previous) = (&items[index], &items[index.saturating_sub(1)]);
    let element = format!("<{}> {}", item.node().written_name(), quoted(item.label));
    let before = quoted(previous.label);
    let repeated = |first: &Item<'_>, advice: &str| {
        Fault::new(&REPEATED, item.attribute, format!("{element} repeats an earlier number"))
            .related(first.attribute.span(), "the first use of this number")
            .help(advice.to_owned())
    };
    let out_of_sequence = |complaint: String, advice: &str| {
        let fault = Fault::new(&SEQUENCE, item.attribute, format!("{element} {complaint}")).help(advice.to_owned());
        if index > 0 { fault.related(previous.attribute.span(), "the number before it") } else { fault }
    };
    let lost = "Supply what is missing, or correct the numbers. If it is left out on purpose, say so with <gap>.";
    match slip {
        Slip::Mistyped(meant) => {
            let advice = format!("By its neighbours it should be {}.", quoted(&meant));
            let fault = match index > 0 && previous.label == item.label {
                true => repeated(previous, &advice),
                false => out_of_sequence(format!("stands where {} is due", quoted(&meant)), &advice),
            };
            // The source itself may be misnumbered, and others may cite the number as it stands.
            fault.mend(Mend::new(false, format!("Write {}", quoted(&meant)), [item.attribute.set(&meant)]))
        }
        Slip::Repeated(first) => repeated(&items[first], "Correct the numbers, or remove a tag that was copied."),
        Slip::Skipped { first, count: 1, .. } => {
            out_of_sequence(format!("follows {before}, so {} is missing", quoted(&first)), lost)
        }
        Slip::Skipped { first, last, .. } => {
            out_of_sequence(format!("follows {before}, so {} to {} are missing", quoted(&first), quoted(&last)), lost)
        }
        Slip::LateStart(first) => {
            out_of_sequence(format!("starts a new count, so {} is missing", quoted(&first)), lost)
        }
        Slip::OutOfOrder => out_of_sequence(
            format!("is out of order after {before}"),
            "Correct the numbers, or move what is misplaced.",
        ),
        Slip::Miscounted(counted) => out_of_sequence(
            format!("is {} when counted from {before}", quoted(&counted)),
            "One between the two is lost or is too many. The parts of a divided line count as one if they have @part.",
        ),
    }
}
