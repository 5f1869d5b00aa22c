//! Functions on strings.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::call::CODEPOINT_COLLATION;
use super::{BOOLEAN, Call, Function, Implicit, NUMBER, NUMBERS, TEXT, function};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::Result;
use crate::engines::xpath::value::number::round_double;
use crate::engines::xpath::value::{Atomic, Text, Type, Value, cast};
use crate::xml::chars;

pub const FUNCTIONS: &[Function] = &[
    function("string", 0, 1, TEXT, |call| Ok(call.atom(0)?.map_or(Text::EMPTY, |value| value.to_text()).into()))
        .or(Implicit::Item),
    function("string-length", 0, 1, NUMBER, |call| Ok(call.text(0)?.chars().count().into())).or(Implicit::String),
    function("normalize-space", 0, 1, TEXT, |call| Ok(call.text(0)?.map(chars::collapse).into())).or(Implicit::String),
    function("concat", 2, usize::MAX, TEXT, concat),
    function("string-join", 1, 2, TEXT, string_join),
    function("substring", 2, 3, TEXT, substring),
    function("contains", 2, 3, BOOLEAN, |call| test(call, |text, part| text.contains(part))),
    function("starts-with", 2, 3, BOOLEAN, |call| test(call, |text, part| text.starts_with(part))),
    function("ends-with", 2, 3, BOOLEAN, |call| test(call, |text, part| text.ends_with(part))),
    function("substring-before", 2, 3, TEXT, |call| split(call, |(before, _)| before)),
    function("substring-after", 2, 3, TEXT, |call| split(call, |(_, after)| after)),
    function("contains-token", 2, 3, BOOLEAN, contains_token),
    function("upper-case", 1, 1, TEXT, |call| Ok(call.text(0)?.to_uppercase().into())),
    function("lower-case", 1, 1, TEXT, |call| Ok(call.text(0)?.to_lowercase().into())),
    function("translate", 3, 3, TEXT, translate),
    function("normalize-unicode", 1, 2, TEXT, normalize_unicode),
    function("compare", 2, 3, NUMBER, |call| {
        Ok(both(call)?.map(|(a, b)| Atomic::integer((*a).cmp(&b) as i128)).into())
    }),
    function("codepoint-equal", 2, 2, BOOLEAN, |call| Ok(both(call)?.map(|(a, b)| a == b).into())),
    function("default-collation", 0, 0, TEXT, |_| Ok(Text::from(CODEPOINT_COLLATION).into())),
    function("string-to-codepoints", 1, 1, NUMBERS, |call| call.collect(call.text(0)?.chars().map(|it| it as usize))),
    function("codepoints-to-string", 1, 1, TEXT, codepoints_to_string),
    function("encode-for-uri", 1, 1, TEXT, |call| {
        escape(call, |byte| byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte))
    }),
    function("iri-to-uri", 1, 1, TEXT, |call| {
        escape(call, |byte| byte.is_ascii_graphic() && !b"<>\"{}|\\^`".contains(&byte))
    }),
    function("escape-html-uri", 1, 1, TEXT, |call| escape(call, |byte| (b' '..=b'~').contains(&byte))),
];

fn concat<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let mut text = String::new();
    for index in 0..call.arguments.len() {
        if let Some(item) = call.item(index)? {
            call.session.budget.append(&mut text, &call.session.string_of(item))?;
        }
    }
    Ok(text.into())
}

fn string_join<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let (mut text, separator) = (String::new(), call.required_text(1)?);
    for (index, item) in call.items(0).iter().enumerate() {
        call.session.budget.append(&mut text, if index > 0 { &separator } else { "" })?;
        call.session.budget.append(&mut text, &call.session.string_of(item))?;
    }
    Ok(text.into())
}

/// The range of indexes that the second and third arguments of `substring` or `subsequence` choose.
pub(super) fn index_range(call: &Call<'_, '_>) -> Result<Range<usize>> {
    let start = round_double(call.double(1)?);
    let end = if call.has(2) { start + round_double(call.double(2)?) } else { f64::INFINITY };
    Ok(if start < end { (start - 1.0) as usize..(end - 1.0) as usize } else { 0..0 })
}

fn substring<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    fn split(text: &str, characters: usize) -> (&str, &str) {
        let offset = || text.char_indices().nth(characters).map(|(offset, _)| offset);
        text.split_at((characters < text.len()).then(offset).flatten().unwrap_or(text.len()))
    }
    let index_range = index_range(call)?;
    Ok(call.text(0)?.map(|text| split(split(text, index_range.start).1, index_range.len()).0.into()).into())
}

fn test<'d>(call: &Call<'_, 'd>, holds: fn(&str, &str) -> bool) -> Result<Value<'d>> {
    call.collation(2)?;
    Ok(holds(&call.searched_text(0)?, &call.text(1)?).into())
}

fn split<'d>(call: &Call<'_, 'd>, side: for<'a> fn((&'a str, &'a str)) -> &'a str) -> Result<Value<'d>> {
    call.collation(2)?;
    let separator = call.text(1)?;
    Ok(call.text(0)?.map(|text| text.split_once(&*separator).map_or("", side).into()).into())
}

fn both<'d>(call: &Call<'_, 'd>) -> Result<Option<(Text<'d>, Text<'d>)>> {
    call.collation(2)?;
    Ok(call.optional_text(0)?.zip(call.optional_text(1)?))
}

fn contains_token<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    call.collation(2)?;
    let wanted = call.required_text(1)?;
    for text in call.texts(0) {
        if chars::tokens(&text?).any(|token| token == chars::trim(&wanted)) {
            return Ok(true.into());
        }
    }
    Ok(false.into())
}

fn translate<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let (text, from, to) = (call.text(0)?, call.required_text(1)?, call.required_text(2)?);
    call.session.budget.spend((text.len() + from.len()) / 4)?;
    let mut replacements = to.chars();
    let mut table = FxHashMap::default();
    for character in from.chars() {
        table.entry(character).or_insert(replacements.next());
    }
    Ok(text.chars().filter_map(|it| table.get(&it).copied().unwrap_or(Some(it))).collect::<String>().into())
}

fn normalize_unicode<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let text = call.text(0)?;
    call.session.budget.spend(text.len() / 2)?;
    let form = if call.has(1) { chars::trim(&call.required_text(1)?).to_uppercase() } else { "NFC".into() };
    let normal: String = match form.as_str() {
        "" => return Ok(text.into()),
        "NFC" => text.nfc().collect(),
        "NFD" => text.nfd().collect(),
        "NFKC" => text.nfkc().collect(),
        "NFKD" => text.nfkd().collect(),
        _ => return Err(call.error(format!("there is no normalization form {}", quoted(&form)))),
    };
    Ok(normal.into())
}

fn codepoints_to_string<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    let character = |value: Result<Atomic<'d>>| {
        let number = cast::convert(value?, Type::Integer)?;
        let character =
            number.as_integer().and_then(|code| char::from_u32(code.try_into().ok()?)).filter(|it| chars::is_char(*it));
        character.ok_or_else(|| call.error(format!("{} is no character of XML", &*number.to_text())))
    };
    Ok(call.atoms(0).map(character).collect::<Result<String>>()?.into())
}

fn escape<'d>(call: &Call<'_, 'd>, is_kept: fn(u8) -> bool) -> Result<Value<'d>> {
    let text = call.text(0)?;
    call.session.budget.spend(text.len() / 2)?;
    let written = |byte| match is_kept(byte) {
        true => Cow::Owned(char::from(byte).to_string()),
        false => Cow::Borrowed(percent_encoding::percent_encode_byte(byte)),
    };
    Ok(text.bytes().map(written).collect::<String>().into())
}
