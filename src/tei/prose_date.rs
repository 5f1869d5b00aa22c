//! Years taken from prose such as "Before 1987".

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::Period;

const BEFORE: &[&str] = &["before", "ante", "until", "vor", "bis", "avant", "antes", "prima"];
const AFTER: &[&str] = &["after", "post", "since", "nach", "seit", "après", "depuis", "después", "dopo"];
const NOT: &[&str] = &["not", "nicht", "pas", "no", "non"];
/// Without their stops and spaces.
const BCE: &[&str] = &["bc", "bce", "vchr", "vuz", "avjc", "ac", "ane"];
const CE: &[&str] = &["ad", "ce", "nchr", "apjc", "aprjc", "dc"];
/// Of eras that start in another year than ours.
const OTHER_ERAS: &[&str] =
    &["ah", "h", "am", "ec", "vs", "auc", "bp", "hijri", "hijra", "hegira", "dh", "saka", "śaka", "samvat", "ه", "هـ"];
const ORDINAL_ENDINGS: &[&str] = &["st", "nd", "rd", "th", "e", "er", "ème"];
const LINKS: &[&str] = &["to", "or", "and", "early", "mid", "late", "bis", "oder", "und", "ou", "et"];
const CENTURY: &[&str] =
    &["century", "centuries", "cent", "siècles", "jahrhundert", "jahrhunderts", "jh", "siècle", "siglo", "secolo"];

impl Period {
    /// The range of the years that a text mentions, marked as inferred. Unless the text `is_common_era`, a year
    /// counts only if it is said to be of that era.
    pub fn from_prose(text: &str, is_common_era: bool) -> Option<Self> {
        let text = with_spans_in_full(&text.get(..text.floor_char_boundary(2000))?.to_lowercase());
        let words = words(&text);
        let mut found = Vec::new();
        let mut first = None;
        for (index, word) in words.iter().enumerate() {
            let Ok(number) = word.parse::<u16>() else { continue };
            let (before, after) = (&words[..index], &words[index + 1..]);
            if let Some(years) = years(i32::from(number), word.len(), before, after, is_common_era) {
                found.extend(years);
                first.get_or_insert(before);
            }
        }
        let (earliest, latest) = (*found.iter().min()?, *found.iter().max()?);
        // A single full date keeps its month and day.
        let exact = text.split([' ', ',', '(', ')']).filter_map(|it| Self::parse(it.trim_end_matches('.')));
        let exact = exact.filter(|_| earliest == latest).find(|period| period.year() == earliest);
        let period = exact.or_else(|| Self::years(earliest, latest));
        let open = ["not before", "not after"];
        let period = match bound(first?).filter(|_| earliest == latest) {
            Some(Bound::Upper) => Self::between(None, period, open),
            Some(Bound::Lower) => Self::between(period, None, open),
            None => period,
        };
        period.map(|period| Self { inferred: true, ..period })
    }
}

/// Writes out `1790-95` and `440–30 BC` with both years whole, and `1790s` as its first and last year.
fn with_spans_in_full(text: &str) -> String {
    static SPAN: LazyLock<Option<Regex>> = LazyLock::new(|| {
        Regex::new("([0-9]+)(?:( ?(?:-|–|—|/) ?)([0-9]+)([-/.][0-9])?|(?:'|’)?(?:s|er))([a-z]?)").ok()
    });
    let in_full = |span: &Captures<'_>| {
        let start = span.get(1)?.as_str();
        let first: i32 = start.parse().ok().filter(|_| (3..=4).contains(&start.len()) && span[5].is_empty())?;
        let is_bce = starts_with_era(&words(text.get(span.get(0)?.end()..)?), BCE);
        let Some(end) = span.get(3).map(|end| end.as_str()) else {
            let last = first + if first % 100 == 0 { 99 } else { 9 };
            return (first % 10 == 0)
                .then(|| if is_bce { format!("{last} {first}") } else { format!("{first} {last}") });
        };
        let kept = start.get(..start.len().checked_sub(end.len())?).filter(|_| end.len() <= 2)?;
        let last: i32 = format!("{kept}{end}").parse().ok()?;
        let is_month = span.get(4).is_some() || &span[2] == "-" && end.len() == 2 && last % 100 <= 12 && !is_bce;
        (!is_month && if is_bce { last < first } else { last > first }).then(|| format!("{first} {last}"))
    };
    let Some(spans) = SPAN.as_ref() else { return text.into() };
    spans.replace_all(text, |span: &Captures<'_>| in_full(span).unwrap_or_else(|| span[0].into())).into_owned()
}

enum Bound {
    Lower,
    Upper,
}

/// What the last few words before a year make of it. A day and a month may stand between.
fn bound(before: &[&str]) -> Option<Bound> {
    let index = before.iter().rposition(|word| BEFORE.contains(word) || AFTER.contains(word))?;
    let negated = index.checked_sub(1).is_some_and(|previous| NOT.contains(&before[previous]));
    let bound = if BEFORE.contains(&before[index]) == negated { Bound::Lower } else { Bound::Upper };
    (before.len() - index <= 3).then_some(bound)
}

/// The first and last year that a number stands for, if its length or its neighbours show it to be a date.
fn years(number: i32, digits: usize, before: &[&str], after: &[&str], is_common_era: bool) -> Option<[i32; 2]> {
    let is_number = |word: &&str| word.starts_with(|it: char| it.is_ascii_digit());
    let century = after_century(after).filter(|_| (1..=21).contains(&number));
    // In "106–43 BC" the era holds for both.
    let is_range = after.first().is_some_and(is_number);
    let era = century.unwrap_or(if is_range { &after[1..] } else { after });
    let [first, last] = if century.is_some() { [number * 100 - 99, number * 100] } else { [number; 2] };
    let counts_down = century.is_some() || !is_range || after[0].parse().is_ok_and(|next: i32| next < number);
    if starts_with_era(era, BCE) && counts_down {
        return Some([-last, -first]);
    }
    let lead = &before[..before.len() - usize::from(before.last().is_some_and(is_number))];
    let is_led_by =
        |eras: &[&str]| (1..=lead.len().min(2)).any(|it| eras.contains(&&*lead[lead.len() - it..].concat()));
    // Before a number, "am" is German, and an era that itself follows a number belongs to that one.
    let is_led_by_other = is_led_by(&["ah", "auc"]) && !lead.iter().rev().take(3).any(is_number);
    // A day of the month is not the start of a range.
    let has_era = starts_with_era(if digits > 2 && is_common_era { era } else { century.unwrap_or(after) }, CE)
        || before.last() == Some(&"ad");
    if !has_era && (!is_common_era || is_led_by_other || starts_with_other_era(era)) {
        return None;
    }
    let stands_alone = digits == 3 && before.len() <= 1 && after.len() == usize::from(is_range);
    (has_era || century.is_some() || stands_alone || (digits == 4 && number <= 2100)).then_some([first, last])
}

/// The words after "century", if it follows a number, perhaps by way of another: "15th or 16th century".
fn after_century<'a>(after: &'a [&'a str]) -> Option<&'a [&'a str]> {
    let is_between =
        |word: &str| ORDINAL_ENDINGS.contains(&word) || LINKS.contains(&word) || word.parse::<u8>().is_ok();
    let at = after.iter().take(6).position(|word| !is_between(word))?;
    CENTURY.contains(&after[at]).then(|| &after[at + 1..])
}

/// Whether the words after a year name another era. "am" must end the date, since it is also a German word.
fn starts_with_other_era(after: &[&str]) -> bool {
    let is_german =
        after.first() == Some(&"am") && after.get(1).is_some_and(|next| next.parse::<u16>().is_err() || next.len() < 3);
    starts_with_era(after, OTHER_ERAS) && !is_german
}

fn starts_with_era(words: &[&str], eras: &[&str]) -> bool {
    (1..=words.len().min(3)).any(|length| eras.contains(&words[..length].concat().as_str()))
}

/// Runs of digits and runs of letters.
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in text.split(|character: char| !character.is_alphanumeric()) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|it: char| it.is_ascii_digit() != first.is_ascii_digit()).unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            words.push(word);
            rest = after;
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn infers_years_and_nothing_else() {
        for (text, label) in [
            ("Before 1987", Some("not after 1987")),
            ("not before May 1800", Some("not before 1800")),
            ("10 July 1988", Some("1988")),
            ("Written on 1988-07-10.", Some("1988-07-10")),
            ("between 1790 and 1810", Some("1790–1810")),
            ("106–43 B.C.", Some("106 BCE–43 BCE")),
            ("AD 79", Some("79")),
            ("18th century", Some("1701–1800")),
            ("2. Jh. v. Chr.", Some("200 BCE–101 BCE")),
            ("1940年5月", Some("1940")),
            ("on 120 leaves, shelf 45678", None),
            ("1790-95", Some("1790–1795")),
            ("c. 1803–5", Some("1803–1805")),
            ("1803-05", Some("1803-05")),
            ("440-30 BC", Some("440 BCE–430 BCE")),
            ("the 1790s", Some("1790–1799")),
            ("1790er Jahre", Some("1790–1799")),
            ("late 15th or early 16th century", Some("1401–1600")),
            ("3rd — 1st century BCE", Some("300 BCE–1 BCE")),
            ("1st century BCE — 1st century CE", Some("100 BCE–100")),
            ("1250 AH (1834)", Some("1834")),
            ("A.H. 1250-55", None),
            ("7th century AH", None),
        ] {
            let period = Period::from_prose(text, true);
            assert!(period.iter().all(|period| period.inferred));
            assert_eq!(period.map(|period| period.label).as_deref(), label, "{text}");
        }
    }
}
