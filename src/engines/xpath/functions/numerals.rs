//! Whole numbers as digits, letters, Roman numerals or English words.

/// Writes a number as a format token such as `01`, `i`, `A` or `Ww` asks.
pub fn write(number: u128, token: &str, ordinal: bool) -> String {
    match token {
        "i" | "I" if (1..4000).contains(&number) => cased(&roman(number), token),
        "a" | "A" if number > 0 => cased(&letters(number), token),
        "w" | "W" | "Ww" if number < 1_000_000_000_000 => {
            cased(&if ordinal { ordinal_words(number) } else { words(number) }, token)
        }
        _ => {
            let suffix = match (number % 100 / 10, number % 10) {
                _ if !ordinal => "",
                (1, _) | (_, 0 | 4..) => "th",
                (_, 1) => "st",
                (_, 2) => "nd",
                _ => "rd",
            };
            let is_digits = token.contains(|it: char| it.is_ascii_digit());
            grouped(&number.to_string(), if is_digits { token } else { "1" }) + suffix
        }
    }
}

/// Lower-case text in the case that a token shows: `n`, `N` or `Nn`.
pub fn cased(text: &str, token: &str) -> String {
    let capital = |word: &str| match word.split_at_checked(1).filter(|_| word != "and ") {
        Some((first, rest)) => first.to_uppercase() + rest,
        None => word.into(),
    };
    match token.chars().filter(char::is_ascii_uppercase).count() {
        0 => text.into(),
        capitals if capitals == token.len() => text.to_uppercase(),
        _ => text.split_inclusive([' ', '-']).map(capital).collect(),
    }
}

/// Pads digits with zeros and puts separators between them, as a picture such as `#,##0` shows. Evenly spaced
/// separators repeat.
pub fn grouped(digits: &str, picture: &str) -> String {
    let (mut separators, mut places) = (std::collections::BTreeMap::new(), 0_usize);
    for sign in picture.chars().rev() {
        if sign == '#' || sign.is_ascii_digit() {
            places += 1;
        } else {
            separators.insert(places, sign);
        }
    }
    let regular = separators.first_key_value().filter(|&(&size, first)| {
        let is_even = separators.iter().zip(1..).all(|((place, sign), nth)| *place == size * nth && sign == first);
        size > 0 && is_even && places <= size * (separators.len() + 1)
    });
    let padding = picture.chars().filter(char::is_ascii_digit).count().saturating_sub(digits.len());
    let mut text = Vec::new();
    for (place, digit) in digits.chars().rev().chain(std::iter::repeat_n('0', padding)).enumerate() {
        let separator = match regular {
            Some((size, sign)) => (place % size == 0).then_some(sign),
            None => separators.get(&place),
        };
        text.extend(separator.filter(|_| place > 0));
        text.push(digit);
    }
    text.into_iter().rev().collect()
}

fn roman(mut number: u128) -> String {
    let values = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut text = String::new();
    for (value, sign) in values.into_iter().zip("m cm d cd c xc l xl x ix v iv i".split(' ')) {
        text += &sign.repeat((number / value) as usize);
        number %= value;
    }
    text
}

fn letters(number: u128) -> String {
    number
        .checked_sub(1)
        .map(|rest| format!("{}{}", letters(rest / 26), char::from(b'a' + (rest % 26) as u8)))
        .unwrap_or_default()
}

fn words(number: u128) -> String {
    const SMALL: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen \
                         fifteen sixteen seventeen eighteen nineteen";
    const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
    const UNITS: [(u128, &str); 4] =
        [(1_000_000_000, "billion"), (1_000_000, "million"), (1000, "thousand"), (100, "hundred")];
    let nth = |list: &str, index: u128| list.split(' ').nth(index as usize).unwrap_or_default().to_owned();
    let (head, joint, rest) = match UNITS.into_iter().find(|(unit, _)| number >= *unit) {
        Some((unit, name)) => {
            (format!("{} {name}", words(number / unit)), if number % unit < 100 { " and " } else { " " }, number % unit)
        }
        None if number < 20 => return nth(SMALL, number),
        None => (nth(TENS, number / 10 - 2), " ", number % 10),
    };
    if rest == 0 { head } else { format!("{head}{joint}{}", words(rest)) }
}

fn ordinal_words(number: u128) -> String {
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("ve", "fth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("y", "ieth"),
        ("", "th"),
    ];
    let words = words(number);
    let mut ordinal = ENDINGS
        .into_iter()
        .find_map(|(from, to)| Some(format!("{}{to}", words.strip_suffix(from)?)))
        .unwrap_or_default();
    if number % 100 > 20
        && !number.is_multiple_of(10)
        && let Some(space) = ordinal.rfind(' ')
    {
        ordinal.replace_range(space..=space, "-");
    }
    ordinal
}
