//! Years taken from prose such as "Before 1987".

use super::Period;

const BEFORE: &[&str] = &["before", "ante", "until", "vor", "bis", "avant", "antes", "prima"];
const AFTER: &[&str] = &["after", "post", "since", "nach", "seit", "après", "depuis", "después", "dopo"];
const NOT: &[&str] = &["not", "nicht", "pas", "no", "non"];
/// Without their stops and spaces.
const BCE: &[&str] = &["bc", "bce", "vchr", "vuz", "avjc", "ac", "ane"];
const CE: &[&str] = &["ad", "ce", "nchr", "apjc", "aprjc", "dc"];
const CENTURY: &[&str] = &["century", "jahrhundert", "jahrhunderts", "jh", "siècle", "siglo", "secolo"];

impl Period {
    /// The range of the years that a text mentions, marked as inferred.
    pub(super) fn from_prose(text: &str) -> Option<Self> {
        let text = text.get(..text.floor_char_boundary(2000))?.to_lowercase();
        let words = words(&text);
        let mut found = Vec::new();
        let mut first = None;
        for (index, word) in words.iter().enumerate() {
            let Ok(number) = word.parse::<u16>() else { continue };
            let (before, after) = (&words[..index], &words[index + 1..]);
            if let Some(years) = years(i32::from(number), word.len(), before, after) {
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
fn years(number: i32, digits: usize, before: &[&str], after: &[&str]) -> Option<[i32; 2]> {
    let is_number = |word: &&str| word.starts_with(|it: char| it.is_ascii_digit());
    if let Some(at) = after.iter().take(2).position(|word| CENTURY.contains(word))
        && (1..=21).contains(&number)
        && !after.first().is_some_and(is_number)
    {
        let (first, last) = (number * 100 - 99, number * 100);
        return Some(if starts_with_era(&after[at + 1..], BCE) { [-last, -first] } else { [first, last] });
    }
    // In "106–43 BC" the era holds for both.
    let is_range = after.first().is_some_and(|next| is_number(next) && next.parse().is_ok_and(|it: i32| it < number));
    let after_range = if is_range { &after[1..] } else { after };
    if starts_with_era(after_range, BCE) {
        return Some([-number; 2]);
    }
    let has_era = starts_with_era(after, CE) || before.last() == Some(&"ad");
    let stands_alone = digits == 3 && before.len() <= 1 && after.is_empty();
    (has_era || stands_alone || (digits == 4 && number <= 2100)).then_some([number; 2])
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
        ] {
            let period = Period::from_prose(text);
            assert!(period.iter().all(|period| period.inferred));
            assert_eq!(period.map(|period| period.label).as_deref(), label, "{text}");
        }
    }
}
