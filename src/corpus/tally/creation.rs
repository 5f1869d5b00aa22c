//! Histograms of the years in which documents were made.

use super::readable;
use crate::audit::entry::Entry;
use crate::tei::{DateSource, Period};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Histogram {
    /// In order, each starting where the one before ends.
    pub bins: Vec<Bin>,
    pub undated: usize,
}

/// A span of years.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bin {
    /// The first and the last year; -100 is 100 BCE.
    pub from: i64,
    pub to: i64,
    /// Those with a period that overlaps these years, as `created:FROM..TO` or `dated:FROM..TO` finds them.
    /// So a document may count in several bins, and one "before 1800" counts in all up to then.
    pub documents: usize,
    /// Stands for several bins in which no date falls, so that one ancient text does not squeeze the rest together.
    pub gap: bool,
}

impl Bin {
    /// `1797`, `1790–1799`, `300–201 BCE`.
    pub fn label(&self) -> String {
        // Historians have no year 0.
        match (if self.from == 0 && self.to > 0 { 1 } else { self.from }, self.to) {
            (from, to) if from == to && to < 0 => format!("{} BCE", -to),
            (from, to) if from == to => to.to_string(),
            (from, to) if to < 0 => format!("{}–{} BCE", -from, -to),
            (from, to) if from < 0 => format!("{} BCE–{to}", -from),
            (from, to) => format!("{from}–{to}"),
        }
    }
}

/// By `<creation>`, in at most `most` bins.
pub fn creation(entries: &[&Entry], most: usize) -> Histogram {
    histogram(entries, |years| bins_covering(&merged(years), most.max(1)), |entry| entry.facts.created())
}

/// By the date of the work, in at most `most` bins.
pub fn dates(entries: &[&Entry], most: usize) -> Histogram {
    histogram(entries, |years| bins_covering(&merged(years), most.max(1)), periods_of_work)
}

/// The same for a chart whose columns are all as wide, and so must mostly stand for as many years.
pub fn chart(entries: &[&Entry], most: usize) -> Histogram {
    histogram(entries, |years| even_bins(years, most), periods_of_work)
}

fn periods_of_work(entry: &Entry) -> Vec<Period> {
    entry.facts.dated().into_owned().map(|dated| dated.periods).unwrap_or_default()
}

/// How many documents have their date from each source, the best first. A source that dates none is left out.
pub fn date_sources(entries: &[&Entry]) -> Vec<(DateSource, usize)> {
    let source = |(_, entry): (usize, &Entry)| entry.facts.dated().as_ref().as_ref().map(|dated| dated.source);
    let sources: Vec<DateSource> = readable(entries).filter_map(source).collect();
    let counts = DateSource::ALL.map(|source| (source, sources.iter().filter(|it| **it == source).count()));
    counts.into_iter().filter(|(_, documents)| *documents > 0).collect()
}

/// Counts the documents in the bins that `bins` makes of their years.
fn histogram(
    entries: &[&Entry],
    bins: impl FnOnce(Vec<(i64, i64)>) -> Vec<Bin>,
    periods: impl Fn(&Entry) -> Vec<Period>,
) -> Histogram {
    let dated = || readable(entries).map(|(_, entry)| periods(entry));
    let known = dated().flatten().filter_map(|period| {
        let (first, last) = (period.earliest.or(period.latest)?.year, period.latest.or(period.earliest)?.year);
        Some((i64::from(first.min(last)), i64::from(first.max(last))))
    });
    let mut bins = bins(known.collect());
    let mut undated = 0;
    for periods in dated() {
        let overlapped: Vec<_> = periods.iter().map(|period| overlapped(&bins, period)).collect();
        undated += usize::from(overlapped.is_empty());
        for (start, end) in merged(overlapped) {
            bins.iter_mut().take(end).skip(start).for_each(|bin| bin.documents += 1);
        }
    }
    Histogram { bins, undated }
}

/// The index of the first bin that a period overlaps, and the one after the last.
fn overlapped(bins: &[Bin], period: &Period) -> (usize, usize) {
    let start = period.earliest.map_or(0, |day| bins.partition_point(|bin| bin.to < day.year.into()));
    let end = period.latest.map_or(bins.len(), |day| bins.partition_point(|bin| bin.from <= day.year.into()));
    (start, end.max(start))
}

/// Sorts ranges and joins those that meet.
fn merged<T: Ord + Copy>(mut ranges: Vec<(T, T)>) -> Vec<(T, T)> {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let meets = next.0 <= kept.1;
        if meets {
            kept.1 = kept.1.max(next.1);
        }
        meets
    });
    ranges
}

fn bins_covering(years: &[(i64, i64)], most: usize) -> Vec<Bin> {
    let mut sizes = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    sizes.find_map(|size| bins_of_size(years, size, most)).unwrap_or_else(|| {
        // Round bins always part at the start of the era, so one bin for both sides of it is not round.
        let whole = years.first().zip(years.last());
        whole.map(|(first, last)| Bin { from: first.0, to: last.1, documents: 0, gap: false }).into_iter().collect()
    })
}

/// Years, decades or centuries for the bulk of the dates, with few gaps, and one bin at each end for the stragglers.
fn even_bins(years: Vec<(i64, i64)>, most: usize) -> Vec<Bin> {
    const STRAGGLERS: usize = 50;
    const GAPS: usize = 2;
    let (mut firsts, mut lasts): (Vec<i64>, Vec<i64>) = years.iter().copied().unzip();
    firsts.sort_unstable();
    lasts.sort_unstable_by(|one, other| other.cmp(one));
    let (Some(&low), Some(&high)) = (firsts.get(years.len() / STRAGGLERS), lasts.get(years.len() / STRAGGLERS)) else {
        return Vec::new();
    };
    let bulk =
        merged(years.iter().map(|(first, last)| (low.max(*first).min(high), high.min(*last).max(low))).collect());
    let sizes = [1, 5, 10, 20, 50, 100, 200, 500, 1000].into_iter();
    let mut fitting = sizes.filter_map(|size| bins_of_size(&bulk, size, most.saturating_sub(2)));
    let Some(bins) = fitting.find(|bins| bins.iter().filter(|bin| bin.gap).count() <= GAPS) else {
        return bins_covering(&merged(years), most.max(1));
    };
    let end = |from, to| (from <= to).then_some(Bin { from, to, documents: 0, gap: true });
    let before = bins.first().and_then(|bin| end(firsts[0], bin.from - 1));
    let after = bins.last().and_then(|bin| end(bin.to + 1, lasts[0]));
    before.into_iter().chain(bins).chain(after).collect()
}

fn bins_of_size(years: &[(i64, i64)], size: i64, most: usize) -> Option<Vec<Bin>> {
    let mut bins: Vec<Bin> = Vec::new();
    for &(first, last) in years {
        let start = first.div_euclid(size) * size;
        let mut from = bins.last().map_or(start, |bin| bin.to + 1);
        while from <= last {
            if bins.len() == most {
                return None;
            }
            let next = start.max(from + size);
            bins.push(Bin { from, to: next - 1, documents: 0, gap: next > from + size });
            from = next;
        }
    }
    Some(bins)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;
    use crate::tei::{Creation, Day};

    fn created(periods: Vec<Period>) -> Entry {
        with_facts(entry("a", []), |facts| {
            facts.provenance.creations = vec![Creation { periods, ..Creation::default() }]
        })
    }

    #[test]
    fn a_chart_gives_its_stragglers_one_column() {
        let years = (0..99).map(|year| (year * 8, year * 8 + 50)).chain([(900, 1850)]).collect();
        let labels: Vec<_> = even_bins(years, 12).iter().map(Bin::label).collect();
        assert_eq!((labels.len(), &*labels[1], &*labels[9]), (10, "100–199", "900–1850"));
    }

    #[test]
    fn an_outlier_leaves_the_other_bins_narrow() {
        let mut entries = [-250, 1791, 1797, 1803, 1822].map(|when| created(vec![year(when)])).to_vec();
        entries.push(entry("undated", []));
        let histogram = creation(&all(&entries), 6);
        let bins: Vec<_> =
            histogram.bins.iter().map(|bin| format!("{} {} {}", bin.label(), bin.documents, bin.gap)).collect();
        let expected = [
            "250–241 BCE 1 false",
            "240 BCE–1789 0 true",
            "1790–1799 2 false",
            "1800–1809 1 false",
            "1810–1819 0 false",
            "1820–1829 1 false",
        ];
        assert_eq!(bins, expected);
        assert_eq!(histogram.undated, 1);
    }

    #[test]
    fn each_bin_counts_what_its_years_overlap() {
        let entries = [
            created(vec![years(Some(-40), Some(30)), years(Some(20), Some(90)), year(400)]),
            created(vec![years(None, Some(200))]),
            created(vec![years(Some(150), None)]),
            created(vec![years(Some(95), Some(60))]),
            created(vec![year(i32::MIN), year(i32::MAX)]),
        ];
        for most in 0..40 {
            let bins = creation(&all(&entries), most).bins;
            assert!((1..=most.max(1)).contains(&bins.len()));
            for bin in bins {
                let day = |year: i64, month, day| year.try_into().ok().map(|year| Day { year, month, day });
                let overlaps = |period: &Period| period.overlaps(day(bin.from, 1, 1), day(bin.to, 12, 31));
                assert_eq!(
                    bin.documents,
                    entries.iter().filter(|entry| entry.facts.created().iter().any(overlaps)).count(),
                    "{bin:?}"
                );
            }
        }
    }
}
