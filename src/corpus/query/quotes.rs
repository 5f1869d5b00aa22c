//! Quotation marks and dashes, as keyboards and word processors make them.

/// The hyphen, and what autocorrection and other keyboards put in its place.
pub(super) const MINUS: [char; 8] = ['-', '‐', '‑', '‒', '–', '−', '﹣', '－'];

/// Each also serves as an apostrophe, so it opens a quotation only at the start of a value, and if another closes it.
const SINGLE: &str = "'‘’‚‛`´";

/// The marks that open a quotation, and those that then close it. Languages differ on which way round they go.
const PAIRS: [(&str, &str); 6] =
    [("\"", "\""), ("“”„‟＂", "“”‟＂\""), ("«»", "«»"), ("‹›", "‹›"), ("「『", "」』"), (SINGLE, SINGLE)];

/// What a character is to the quotation that it stands in, if any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Bare,
    Opens,
    Quoted,
    /// A backslash that protects the next character.
    Protects,
    Closes,
}

/// Each character with its offset and its role.
pub(super) fn scan(text: &str) -> impl Iterator<Item = (usize, char, Role)> {
    let (mut closers, mut protected) = (None, false);
    text.char_indices().map(move |(offset, character)| {
        let (before, after) = (&text[..offset], &text[offset + character.len_utf8()..]);
        let role = match closers {
            None => {
                let may_open = !SINGLE.contains(character) || starts_value(before) && is_closed(after);
                closers = closers_of(character).filter(|_| may_open);
                if closers.is_some() { Role::Opens } else { Role::Bare }
            }
            Some(_) if std::mem::take(&mut protected) => Role::Quoted,
            Some("\"") if character == '\\' && after.starts_with(['"', '\\']) => {
                protected = true;
                Role::Protects
            }
            Some(marks) if marks.contains(character) && (marks != SINGLE || ends_value(after)) => {
                closers = None;
                Role::Closes
            }
            Some(_) => Role::Quoted,
        };
        (offset, character, role)
    })
}

fn closers_of(opener: char) -> Option<&'static str> {
    PAIRS.iter().find(|(openers, _)| openers.contains(opener)).map(|(_, closers)| *closers)
}

fn starts_value(before: &str) -> bool {
    before.is_empty() || before.trim_end().ends_with([':', '=', '@', '<', '>'])
}

fn ends_value(after: &str) -> bool {
    after.chars().next().is_none_or(|next| next.is_whitespace() || ")]*@<>=".contains(next))
}

/// Looks only so far ahead, so that a query full of apostrophes is still read in linear time.
fn is_closed(after: &str) -> bool {
    let mut near = after.char_indices().take(1000).take_while(|(_, character)| *character != '"');
    near.any(|(offset, character)| SINGLE.contains(character) && ends_value(&after[offset + character.len_utf8()..]))
}

/// What follows a first quotation mark of a kind that a shell may have left on: any but the straight double quote.
pub(super) fn after_loose_quote(text: &str) -> Option<&str> {
    text.strip_prefix(|first| first != '"' && closers_of(first).is_some())
}

/// What stands between such a mark at the start and its partner at the end.
pub(super) fn within_loose_quotes(text: &str) -> Option<&str> {
    let closers = closers_of(text.chars().next()?)?;
    after_loose_quote(text)?.strip_suffix(|last| closers.contains(last))
}

/// A query less the quotes that were meant for the shell: cmd.exe passes single ones on, and every shell curly ones.
/// With a space inside, they may mark a phrase instead.
pub(super) fn within_shell_quotes(query: &str) -> Option<&str> {
    within_loose_quotes(query).filter(|inner| !inner.is_empty() && !inner.contains(char::is_whitespace))
}

/// A value less its quotes. Within straight double ones, a backslash protects a quote or another backslash.
pub(super) fn unquoted(text: &str) -> String {
    scan(text)
        .filter(|(.., role)| matches!(role, Role::Bare | Role::Quoted))
        .map(|(_, character, _)| character)
        .collect()
}

/// Splits before the first of these signs that stands outside quotes.
pub(super) fn split_at_sign<'a>(text: &'a str, signs: &str) -> (&'a str, &'a str) {
    let found = scan(text).find(|(_, character, role)| *role == Role::Bare && signs.contains(*character));
    text.split_at(found.map_or(text.len(), |(offset, ..)| offset))
}
