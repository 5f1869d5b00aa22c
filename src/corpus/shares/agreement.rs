//! Do these parts make one whole run? If not, which shares must be run again?

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::Path;

use anyhow::bail;

use super::Share;
use super::part::About;
use crate::base::phrase::{listed, thousands};

/// How many faults are told one by one.
const TOLD: usize = 10;

/// A file that was given as a part, and what came of reading it.
pub struct Given<'a> {
    pub file: &'a Path,
    /// `None` if not even its first line can be read.
    pub share: Option<Share>,
    /// The error completes a sentence about the file.
    pub about: anyhow::Result<About>,
}

/// Fails with every fault that it finds, so that one more round of jobs mends them all.
pub fn require(given: &[Given<'_>]) -> anyhow::Result<()> {
    let count = commonest(given.iter().filter_map(|it| Some(it.share?.count)));
    let (mut faults, mut sound) = (Vec::new(), BTreeMap::<usize, (&Path, &About)>::new());
    for Given { file, share, about } in given {
        let name = share.map_or_else(|| file.display().to_string(), |it| format!("{} (share {it})", file.display()));
        match (share, about) {
            (_, Err(fault)) => faults.push(format!("{name} {fault:#}")),
            (Some(share), Ok(about)) if Some(share.count) == count => {
                if let Some((twin, _)) = sound.insert(share.number, (file, about)) {
                    let (first, second) = (twin.display(), file.display());
                    faults.push(format!("share {share} is given twice, as {first} and as {second}; leave one out"));
                }
            }
            _ => faults.push(format!("{name} is of a run with another number of shares")),
        }
    }
    let Some(count) = count else { bail!("the parts cannot be merged\n{}", told(&faults)) };
    let claimed: BTreeSet<usize> =
        given.iter().filter_map(|it| it.share).filter(|it| it.count == count).map(|it| it.number).collect();
    let missing: Vec<usize> = (1..=count).filter(|number| !claimed.contains(number)).collect();
    if !missing.is_empty() {
        faults.push(format!("no part is given for {}", named(&missing, count)));
    }
    let odd = odd_ones(&sound);
    // Nothing tells which side is up to date.
    let unless = if odd.is_empty() { "" } else { " If it is the others that are out of date, run those instead." };
    for (number, difference) in odd {
        let Some((file, _)) = sound.remove(&number) else { continue };
        faults.push(format!("{} (share {}) {difference}", file.display(), Share { number, count }));
    }
    let again: Vec<usize> = (1..=count).filter(|number| !sound.contains_key(number)).collect();
    match again[..] {
        _ if faults.is_empty() => Ok(()),
        [] => bail!("the parts cannot be merged\n{}", told(&faults)),
        _ => bail!("the parts cannot be merged\n{}\nRun {} again.{unless}", told(&faults), named(&again, count)),
    }
}

/// The shares that differ from most of the others, each with the end of a sentence that says how.
fn odd_ones(parts: &BTreeMap<usize, (&Path, &About)>) -> Vec<(usize, String)> {
    let abouts = || parts.iter().map(|(number, (_, about))| (*number, *about));
    let mut odd = Vec::new();
    let mut note = |numbers: Vec<usize>, how: &str| odd.extend(numbers.into_iter().map(|number| (number, how.into())));
    note(
        outvoted(abouts().map(|(number, it)| (number, &it.folder)).collect()),
        "was made in another folder than the others; every share must see the corpus at the same path",
    );
    note(
        outvoted(abouts().map(|(number, it)| (number, it.options_hash)).collect()),
        "was made with other settings than the others: its options, paths or baseline differ",
    );
    let mut inputs: BTreeMap<&OsString, Vec<(usize, Option<u64>)>> = BTreeMap::new();
    for (number, about) in abouts() {
        about.inputs.iter().for_each(|(file, content)| inputs.entry(file).or_default().push((number, *content)));
    }
    for (file, seen) in inputs.into_iter().filter(|(_, seen)| seen.len() > 1) {
        note(
            outvoted(seen),
            &format!("was made with other settings or sources than the others: {} differed", file.display()),
        );
    }
    note(
        outvoted(abouts().map(|(number, it)| (number, it.list)).collect()),
        "was made from another list of files than the others",
    );
    odd
}

/// The numbers of the shares whose value is not the commonest.
fn outvoted<T: Copy + Ord>(votes: Vec<(usize, T)>) -> Vec<usize> {
    let usual = commonest(votes.iter().map(|(_, vote)| *vote));
    votes.into_iter().filter(|(_, vote)| Some(*vote) != usual).map(|(number, _)| number).collect()
}

/// On a tie, the one that comes first.
fn commonest<T: Copy + Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts: BTreeMap<T, (usize, std::cmp::Reverse<usize>)> = BTreeMap::new();
    values.enumerate().for_each(|(place, value)| counts.entry(value).or_insert((0, std::cmp::Reverse(place))).0 += 1);
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(value, _)| value)
}

fn told(faults: &[String]) -> String {
    let more = faults.len().checked_sub(TOLD + 1).map(|more| format!("and {} more", thousands(more + 1)));
    faults.iter().take(TOLD).chain(&more).map(|fault| format!("  {fault}")).collect::<Vec<_>>().join("\n")
}

/// `share 3/8`, `shares 3/8 and 5/8`, or for many `shares 1-4,7 of 8`, which is how Slurm takes them.
fn named(numbers: &[usize], count: usize) -> String {
    if numbers.len() <= 4 {
        let shares = listed(numbers.iter().map(|&number| Share { number, count }.to_string()), "and");
        return format!("{} {shares}", if numbers.len() == 1 { "share" } else { "shares" });
    }
    let runs = numbers.chunk_by(|one, next| one + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(usize::to_string).collect(),
    });
    format!("shares {} of {count}", runs.collect::<Vec<_>>().join(","))
}
