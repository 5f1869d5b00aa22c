//! Parses a pattern and writes it again in the syntax of the `regex` crate.

use super::{MOST_COST, RegexError, TOO_LARGE, blocks, names};
use crate::xml::chars;

/// The deepest nesting of brackets. Each of our levels takes up to four of the 250 that the `regex` crate allows.
const MAX_DEPTH: usize = 50;

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

/// XPath takes its names from the fifth edition of XML 1.0.
const WIDE_NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}";
const WIDE_NAME_LATER: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

/// The syntax of a pattern, and the flags that change its meaning. The default is that of XML Schema.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    /// XPath's additions are allowed: anchors, reluctant quantifiers, capturing groups and back-references.
    pub xpath: bool,
    /// The flag `s`: a dot matches line ends too.
    pub dot_all: bool,
    /// The flag `m`: `^` and `$` match at each line.
    pub multi_line: bool,
    /// The flag `x`: white space outside square brackets is ignored.
    pub ignores_spaces: bool,
}

pub struct Translation {
    pub regex: String,
    /// Its rough size once compiled, with counted repetitions written out. A letter costs 1 and a category 100.
    pub cost: u64,
    /// It has a back-reference, and so is in the syntax of `fancy_regex`.
    pub has_back_reference: bool,
}

pub fn translate(pattern: &str, dialect: Dialect) -> Result<Translation, RegexError> {
    let mut translator = Translator {
        rest: pattern,
        dialect,
        depth: 0,
        in_class: false,
        regex: String::new(),
        groups: Vec::new(),
        has_back_reference: false,
    };
    let cost = translator.branches()?;
    if translator.peek().is_some() {
        return fail("a \")\" closes nothing");
    }
    if cost > MOST_COST {
        return fail(TOO_LARGE);
    }
    let regex = if dialect.xpath { translator.regex } else { format!(r"\A(?:{})\z", translator.regex) };
    Ok(Translation { regex, cost, has_back_reference: translator.has_back_reference })
}

fn fail<T>(reason: impl Into<String>) -> Result<T, RegexError> {
    Err(RegexError(reason.into()))
}

/// What an escape, or a member of a character class, stands for.
enum Item {
    Character(char),
    /// A set of characters, in the syntax of the `regex` crate.
    Class(String),
}

struct Translator<'a> {
    rest: &'a str,
    dialect: Dialect,
    depth: usize,
    in_class: bool,
    regex: String,
    /// For each capturing group so far, whether it has been closed.
    groups: Vec<bool>,
    has_back_reference: bool,
}

impl Translator<'_> {
    fn peek(&mut self) -> Option<char> {
        if self.dialect.ignores_spaces && !self.in_class {
            self.rest = self.rest.trim_start_matches(chars::is_space);
        }
        self.rest.chars().next()
    }

    fn next(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.next().is_some()
    }

    fn descend(&mut self) -> Result<(), RegexError> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { fail(format!("brackets are nested more than {MAX_DEPTH} deep")) } else { Ok(()) }
    }

    fn literal(&mut self, character: char) {
        if character.is_ascii_alphanumeric() {
            self.regex.push(character);
        } else {
            self.regex.extend(character.escape_unicode());
        }
    }

    /// Translates up to the next `)` or the end, and returns the cost. So do `atom` and `group` for their parts.
    fn branches(&mut self) -> Result<u64, RegexError> {
        let mut cost = 0u64;
        while self.peek().is_some_and(|character| character != ')') {
            if self.eat('|') {
                self.regex.push('|');
            } else {
                cost = cost.saturating_add(self.atom()?.max(1).saturating_mul(self.quantifier()?));
            }
        }
        Ok(cost)
    }

    fn atom(&mut self) -> Result<u64, RegexError> {
        let Dialect { xpath, dot_all, multi_line, .. } = self.dialect;
        let start = self.regex.len();
        match self.next().unwrap_or_default() {
            '(' => return self.group(),
            '[' => {
                self.in_class = true;
                self.class()?;
                self.in_class = false;
            }
            '.' => self.regex.push_str(if dot_all { "(?s:.)" } else { r"[^\n\r]" }),
            '^' if xpath => self.regex.push_str(if multi_line { "(?m:^)" } else { "(?:^)" }),
            '$' if xpath => self.regex.push_str(if multi_line { "(?m:$)" } else { "(?:$)" }),
            '\\' if xpath && matches!(self.peek(), Some('1'..='9')) => self.back_reference()?,
            '\\' => match self.escape()? {
                Item::Character(character) => self.literal(character),
                // The flag `i` leaves `\p{Lu}` as it is.
                Item::Class(class) => self.regex.push_str(&format!("(?-i:{class})")),
            },
            sign @ ('?' | '*' | '+' | '{') => return fail(format!("\"{sign}\" has nothing to repeat")),
            sign @ (']' | '}') => return fail(format!("\"{sign}\" needs a backslash before it")),
            character => self.literal(character),
        }
        let atom = &self.regex[start..];
        Ok((1 + atom.len() / 8 + 100 * atom.matches(r"\p{").count()) as u64)
    }

    fn group(&mut self) -> Result<u64, RegexError> {
        self.descend()?;
        let captures = self.dialect.xpath && !self.eat('?');
        if self.dialect.xpath && !captures && !self.eat(':') {
            return fail("\"(?\" can only begin \"(?:\"; there is no look-ahead or look-behind");
        }
        self.regex.push_str(if captures { "(" } else { "(?:" });
        let number = self.groups.len();
        self.groups.extend(captures.then_some(false));
        let cost = self.branches()?;
        if !self.eat(')') {
            return fail("a \"(\" is never closed");
        }
        self.regex.push(')');
        if captures {
            self.groups[number] = true;
        }
        self.depth -= 1;
        Ok(cost)
    }

    /// Translates a back-reference. It takes as many digits as still name a group, but at least one.
    fn back_reference(&mut self) -> Result<(), RegexError> {
        let mut number = 0;
        while let Some(digit) = self.peek().and_then(|character| character.to_digit(10))
            && (number == 0 || 10 * number + digit as usize <= self.groups.len())
        {
            self.next();
            number = 10 * number + digit as usize;
        }
        if number.checked_sub(1).and_then(|index| self.groups.get(index)) != Some(&true) {
            return fail(format!("\\{number} refers to no group that ends before it"));
        }
        self.has_back_reference = true;
        // A group that took no part in the match counts as empty.
        self.regex.push_str(&format!(r"(?:(?({number})\{number}))"));
        Ok(())
    }

    /// Returns how many copies of the atom the quantifier makes.
    fn quantifier(&mut self) -> Result<u64, RegexError> {
        let Some(sign @ ('?' | '*' | '+' | '{')) = self.peek() else { return Ok(1) };
        self.next();
        self.regex.push(sign);
        let copies = if sign == '{' { self.counts()? } else { 1 };
        if self.dialect.xpath && self.eat('?') {
            self.regex.push('?');
        }
        Ok(copies)
    }

    fn counts(&mut self) -> Result<u64, RegexError> {
        let least = self.number();
        let most = if self.eat(',') { self.number() } else { least };
        match (least, most, self.eat('}')) {
            (Some(least), Some(most), true) if least <= most => self.regex.push_str(&format!("{least},{most}}}")),
            (Some(least), None, true) => self.regex.push_str(&format!("{least},}}")),
            _ => return fail("a count is written as {2}, {2,} or {2,5}, with the smaller number first"),
        }
        Ok(least.max(most).unwrap_or(0).max(1))
    }

    fn number(&mut self) -> Option<u64> {
        let mut number: Option<u64> = None;
        while let Some(digit) = self.peek().and_then(|character| character.to_digit(10)) {
            self.next();
            number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(digit.into()));
        }
        number
    }

    /// Translates a character class, from after its `[` to after its `]`.
    fn class(&mut self) -> Result<(), RegexError> {
        self.descend()?;
        let opening = if self.eat('^') { "[[^" } else { "[[" };
        self.regex.push_str(opening);
        self.range()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            self.range()?;
        }
        self.regex.push(']');
        if self.eat('-') && self.eat('[') {
            self.regex.push_str("--");
            self.class()?;
        }
        if !self.eat(']') {
            return fail("a subtraction must come last in its square brackets");
        }
        self.regex.push(']');
        self.depth -= 1;
        Ok(())
    }

    fn range(&mut self) -> Result<(), RegexError> {
        match self.class_item()? {
            Item::Class(class) => self.regex.push_str(&class),
            Item::Character(first) => {
                self.literal(first);
                if !["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end)) && self.eat('-') {
                    self.regex.push('-');
                    match self.class_item()? {
                        Item::Character(last) if first <= last => self.literal(last),
                        _ => return fail("a range must run from one character up to another"),
                    }
                }
            }
        }
        Ok(())
    }

    fn class_item(&mut self) -> Result<Item, RegexError> {
        match self.next() {
            None => fail("a \"[\" is never closed"),
            Some('\\') => self.escape(),
            Some(sign @ ('[' | ']')) => fail(format!("\"{sign}\" needs a backslash before it")),
            Some(character) => Ok(Item::Character(character)),
        }
    }

    fn escape(&mut self) -> Result<Item, RegexError> {
        let Some(letter) = self.next() else { return fail("the expression ends in a backslash") };
        // One escape can add kilobytes.
        if self.regex.len() as u64 > MOST_COST {
            return fail(TOO_LARGE);
        }
        let xpath = self.dialect.xpath;
        let members = match letter {
            'n' => return Ok(Item::Character('\n')),
            'r' => return Ok(Item::Character('\r')),
            't' => return Ok(Item::Character('\t')),
            _ if r"\|.?*+(){}-[]^".contains(letter) || (xpath && letter == '$') => return Ok(Item::Character(letter)),
            's' | 'S' => r" \t\n\r".into(),
            'd' | 'D' => r"\p{Nd}".into(),
            'w' | 'W' => r"\p{L}\p{M}\p{N}\p{S}".into(),
            'i' | 'I' if xpath => WIDE_NAME_START.into(),
            'c' | 'C' if xpath => [WIDE_NAME_START, WIDE_NAME_LATER].concat(),
            'i' | 'I' => class_members(names::START.iter().copied()),
            'c' | 'C' => class_members(names::START.iter().chain(names::LATER).copied()),
            'p' | 'P' => self.property()?,
            _ => return fail(format!("there is no escape \\{letter}")),
        };
        Ok(Item::Class(format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" })))
    }

    fn property(&mut self) -> Result<String, RegexError> {
        let Some((name, rest)) = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            return fail("\\p needs a name in braces, such as \\p{L}");
        };
        self.rest = rest;
        let name = &*if self.dialect.ignores_spaces && !self.in_class {
            name.replace(chars::is_space, "")
        } else {
            name.into()
        };
        if CATEGORIES.split(' ').any(|category| category == name) {
            return Ok(format!("\\p{{{name}}}"));
        }
        match name.strip_prefix("Is").map(|block| class_members(blocks::ranges(block))) {
            Some(ranges) if !ranges.is_empty() => Ok(ranges),
            _ => fail(format!("there is no Unicode category or block {}", crate::base::phrase::quoted(name))),
        }
    }
}

/// Writes ranges of code points as the members of a character class.
fn class_members(ranges: impl Iterator<Item = (u32, u32)>) -> String {
    ranges.map(|(first, last)| format!("\\x{{{first:x}}}-\\x{{{last:x}}}")).collect()
}
