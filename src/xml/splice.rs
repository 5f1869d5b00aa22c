//! How to change a value, a text or a name where it is written, and nothing around it.
//!
//! Each function gives `None` for what an entity or a DTD brings in, since that is written elsewhere.

use std::ops::Range;

use super::{Attribute, Node, Span, chars, markup};

/// XML source to stand in place of a span. [`MappedText`] makes one that is escaped for its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Splice {
    pub span: Span,
    pub text: String,
}

/// The kind of source that a range lies in, which decides how new text is escaped there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    /// An attribute value, with its quotation mark.
    Value(char),
    Text,
    CData,
}

/// Characters that stand for themselves, or one character that is written as a reference or a line end.
#[derive(Clone, Debug)]
struct Piece {
    parsed: Range<usize>,
    written: Range<usize>,
    place: Place,
    /// Two pieces have the same number here if no entity and no edge of a CDATA section lies between them.
    run: usize,
}

/// The source between two references to entities, and what it is parsed as.
#[derive(Default)]
struct Literal {
    parsed: String,
    /// They are in order. What entities stand for has no piece, nor has text between entities that cannot be placed for
    /// certain.
    pieces: Vec<Piece>,
}

/// The value of an attribute or the content of a text node, with where each part of it is written.
pub struct MappedText<'d> {
    parsed: &'d str,
    source: u32,
    /// In order. It lacks what entities stand for, and whatever cannot be placed for certain between them.
    pieces: Vec<Piece>,
}

impl<'d> MappedText<'d> {
    pub fn value(attribute: Attribute<'d>) -> Self {
        let literals = attribute.quoted().map(|(range, quote)| {
            let text = attribute.owner().source_text();
            let literals = literals(text, range.clone(), Place::Value(quote), false);
            // A DTD may have the white space of a value collapsed.
            let is_collapsed = chars::collapse(attribute.value()) == attribute.value();
            match &literals[..] {
                [only] if only.parsed != attribute.value() && is_collapsed => {
                    self::literals(text, range, Place::Value(quote), true)
                }
                _ => literals,
            }
        });
        Self::new(attribute.value(), attribute.span().source, literals.unwrap_or_default())
    }

    pub fn text(node: Node<'d>) -> Self {
        let Span { source, start, end } = node.span();
        Self::new(node.text(), source, literals(node.source_text(), start as usize..end as usize, Place::Text, false))
    }

    fn new(parsed: &'d str, source: u32, literals: Vec<Literal>) -> Self {
        let starts = certain_starts(parsed, &literals).unwrap_or_default();
        let placed = literals.into_iter().zip(starts).filter_map(|(literal, start)| Some((literal.pieces, start?)));
        let shifted = placed.flat_map(|(pieces, by)| {
            pieces.into_iter().map(move |it| Piece { parsed: it.parsed.start + by..it.parsed.end + by, ..it })
        });
        Self { parsed, source, pieces: shifted.collect() }
    }

    /// Puts plain text in place of a range of bytes of the parsed value or text.
    pub fn replace(&self, range: Range<usize>, new: &str) -> Option<Splice> {
        let old = self.parsed.get(range.clone())?;
        match self.around(&range) {
            Some((first, last)) if first.written == last.written && first.is_plain() => self.splice(range, new),
            // What stays the same keeps its references and its line ends.
            _ => {
                let (before, after) = common_ends(old, new);
                self.splice(range.start + before..range.end - after, &new[before..new.len() - after])
            }
        }
    }

    /// Puts plain text in place of `part`, which is a slice of the parsed value or text, such as one of its tokens.
    pub fn replace_part(&self, part: &str, new: &str) -> Option<Splice> {
        let start = part.as_ptr().addr().checked_sub(self.parsed.as_ptr().addr())?;
        self.replace(start..start + part.len(), new)
    }

    /// The pieces in which a range starts and ends.
    fn around(&self, range: &Range<usize>) -> Option<(&Piece, &Piece)> {
        let last = self.pieces.get(self.pieces.partition_point(|piece| piece.parsed.end < range.end))?;
        let first = match range.is_empty() {
            true => last,
            false => self.pieces.get(self.pieces.partition_point(|piece| piece.parsed.end <= range.start))?,
        };
        (first.parsed.start <= range.start && first.run == last.run).then_some((first, last))
    }

    fn splice(&self, range: Range<usize>, new: &str) -> Option<Splice> {
        let (first, last) = self.around(&range)?;
        let (start, end) = (first.written_at(range.start)? as u32, last.written_at(range.end)? as u32);
        Some(Splice { span: Span { source: self.source, start, end }, text: escaped(new, first.place)? })
    }
}

impl Piece {
    fn is_plain(&self) -> bool {
        self.parsed.len() == self.written.len()
    }

    fn written_at(&self, parsed: usize) -> Option<usize> {
        let into = parsed.checked_sub(self.parsed.start)?;
        Some(if parsed == self.parsed.end { self.written.end } else { self.written.start + into })
    }
}

/// The lengths in bytes of the start and the end that two texts share. The two do not overlap.
pub fn common_ends(old: &str, new: &str) -> (usize, usize) {
    fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(old, _)| old.len_utf8()).sum()
    }
    let before = shared(old.chars().zip(new.chars()));
    (before, shared(old[before..].chars().rev().zip(new[before..].chars().rev())))
}

/// Parses a range of source as far as that can be done without a DTD.
fn literals(text: &str, range: Range<usize>, mut place: Place, collapses: bool) -> Vec<Literal> {
    let (mut all, mut literal, mut at, mut run) = (Vec::new(), Literal::default(), range.start, 0);
    literal.push("", at..at, place, run);
    while let Some(rest) = text.get(at..range.end).filter(|rest| !rest.is_empty()) {
        let is_value = matches!(place, Place::Value(_));
        let is_special = |sign| match place {
            Place::Value(_) => sign == '&' || chars::is_space(sign) && (collapses || sign != ' '),
            Place::Text => matches!(sign, '&' | '<' | '\r'),
            Place::CData => matches!(sign, ']' | '\r'),
        };
        let edge = [(Place::Text, "<![CDATA[", Place::CData), (Place::CData, "]]>", Place::Text)]
            .into_iter()
            .find(|(from, mark, _)| *from == place && rest.starts_with(mark));
        let entity = markup::reference_name(rest).filter(|_| place != Place::CData && rest.starts_with('&'));
        let mut buffer = [0; 4];
        let (parsed, length): (&str, usize) = match (rest.find(is_special).unwrap_or(rest.len()), edge, entity) {
            (plain @ 1.., ..) => (&rest[..plain], plain),
            (_, Some((_, mark, to)), _) => {
                (at, place, run) = (at + mark.len(), to, run + 1);
                continue;
            }
            (_, _, Some(name)) => match markup::predefined(name) {
                Some(sign) => (sign.encode_utf8(&mut buffer), name.len() + 2),
                None => {
                    all.push(std::mem::take(&mut literal));
                    (at, run) = (at + name.len() + 2, run + 1);
                    literal.push("", at..at, place, run);
                    continue;
                }
            },
            _ if collapses && rest.starts_with(chars::is_space) => {
                let after = rest.trim_ascii_start();
                (if at == range.start || after.is_empty() { "" } else { " " }, rest.len() - after.len())
            }
            _ if rest.starts_with(chars::is_space) => {
                (if is_value { " " } else { "\n" }, if rest.starts_with("\r\n") { 2 } else { 1 })
            }
            _ => match markup::character_reference(rest) {
                Some((sign, length)) => (sign.encode_utf8(&mut buffer), length),
                None => (&rest[..1], 1),
            },
        };
        literal.push(parsed, at..at + length, place, run);
        at += length;
    }
    all.push(literal);
    all
}

impl Literal {
    fn push(&mut self, parsed: &str, written: Range<usize>, place: Place, run: usize) {
        let start = self.parsed.len();
        self.parsed.push_str(parsed);
        self.pieces.push(Piece { parsed: start..self.parsed.len(), written, place, run });
    }
}

/// Where each literal starts in the whole, between entities that may stand for anything. That is certain if the
/// earliest place at which it fits is also the latest. `None` if they do not make up the whole at all.
fn certain_starts(whole: &str, literals: &[Literal]) -> Option<Vec<Option<usize>>> {
    let [first, between @ .., last] = literals else {
        return (literals.first()?.parsed == whole).then(|| vec![Some(0)]);
    };
    let mut from = first.parsed.len();
    let end = from + whole.strip_prefix(&first.parsed)?.strip_suffix(&last.parsed)?.len();
    let mut starts = vec![Some(0)];
    for literal in between {
        let start = from + whole[from..end].find(&literal.parsed)?;
        starts.push(Some(start));
        from = start + literal.parsed.len();
    }
    let mut latest = end;
    for (literal, start) in between.iter().zip(&mut starts[1..]).rev() {
        latest = whole[..latest].rfind(&literal.parsed)?;
        *start = start.filter(|earliest| *earliest == latest);
    }
    starts.push(Some(end));
    Some(starts)
}

/// `None` if the place cannot hold the text.
fn escaped(text: &str, place: Place) -> Option<String> {
    if place == Place::CData {
        return (!text.contains("]]>") && !text.contains(['\r', '\n'])).then(|| text.into());
    }
    let mut escaped = String::with_capacity(text.len());
    for sign in text.chars() {
        match (sign, place) {
            ('&', _) => escaped.push_str("&amp;"),
            ('<', _) => escaped.push_str("&lt;"),
            ('>', Place::Text) => escaped.push_str("&gt;"),
            ('"', Place::Value('"')) => escaped.push_str("&quot;"),
            ('\'', Place::Value('\'')) => escaped.push_str("&apos;"),
            ('\r' | '\n', _) | ('\t', Place::Value(_)) => escaped.push_str(&format!("&#{};", u32::from(sign))),
            _ => escaped.push(sign),
        }
    }
    Some(escaped)
}

impl Attribute<'_> {
    /// The range of the source between its quotation marks, and that mark.
    fn quoted(self) -> Option<(Range<usize>, char)> {
        let Span { start, end, .. } = self.span();
        let written = self.owner().source_text().get(start as usize..end as usize)?;
        let literal = written.strip_prefix(&*self.written_name())?.trim_ascii_start().strip_prefix('=')?;
        let (value, _) = markup::split_literal(literal.trim_ascii_start()).filter(|(_, rest)| rest.is_empty())?;
        Some((end as usize - 1 - value.len()..end as usize - 1, written.chars().next_back()?))
    }

    /// Whether the value stands between the quotation marks just as it is.
    pub fn is_plain(self) -> bool {
        self.quoted().is_some_and(|(range, _)| self.owner().source_text()[range] == *self.value())
    }

    /// Gives it another value. White space around the old one stays.
    pub fn set(self, value: &str) -> Option<Splice> {
        let old = Some(chars::trim(self.value())).filter(|old| !old.is_empty()).unwrap_or(self.value());
        MappedText::value(self).replace_part(old, value)
    }

    /// Gives it another name, with its prefix if it is to have one.
    pub fn rename(self, name: &str) -> Option<Splice> {
        let span = Span { end: self.span().start + self.written_name().len() as u32, ..self.span() };
        self.quoted().map(|_| Splice { span, text: name.into() })
    }
}

impl<'d> Node<'d> {
    /// All the text of the file in which it is written.
    fn source_text(self) -> &'d str {
        self.document().source(self.span().source).text()
    }

    /// Where the name of an element stands in one of its tags.
    fn name_in(self, tag: Span, opening: &str) -> Option<Span> {
        let written = self.source_text().get(tag.start as usize..tag.end as usize)?.strip_prefix(opening)?;
        let (name, start) = (markup::split_name(written).0, tag.start + opening.len() as u32);
        (name == self.written_name()).then_some(Span { start, end: start + name.len() as u32, ..tag })
    }

    /// Gives an element another local name, in one tag or in both. Its prefix stays.
    pub fn rename(self, local: &str) -> Vec<Option<Splice>> {
        self.respell(&[self.prefix(), if self.prefix().is_empty() { "" } else { ":" }, local].concat())
    }

    /// The same for a name with its prefix.
    pub fn respell(self, name: &str) -> Vec<Option<Splice>> {
        let renamed = |tag, opening| Some(Splice { span: self.name_in(tag, opening)?, text: name.into() });
        let (start, end) = (self.start_tag(), self.end_tag());
        std::iter::once(renamed(start, "<")).chain((start != end).then(|| renamed(end, "</"))).collect()
    }

    /// Binds the prefix of an element to this namespace, in its own start tag.
    pub fn declare_namespace(self, namespace: &str) -> Option<Splice> {
        let (tag, name) = (self.start_tag(), self.name_in(self.start_tag(), "<")?);
        let declaration = if self.prefix().is_empty() { "xmlns".into() } else { format!("xmlns:{}", self.prefix()) };
        let written = &self.source_text()[tag.start as usize..tag.end as usize];
        let (start, end, text) = match markup::attributes(written).find(|(name, _)| *name == declaration) {
            Some((_, value)) => {
                let text = escaped(namespace, Place::Value(written[value.end..].chars().next()?))?;
                (tag.start + value.start as u32, tag.start + value.end as u32, text)
            }
            None => (name.end, name.end, format!(" {declaration}=\"{}\"", escaped(namespace, Place::Value('"'))?)),
        };
        Some(Splice { span: Span { start, end, ..tag }, text })
    }

    /// Puts all that an element holds into a new element.
    pub fn wrap_content(self, name: &str) -> [Option<Splice>; 2] {
        let (start, end) = (self.start_tag(), self.end_tag());
        let content =
            self.name_in(end, "</").and_then(|_| self.source_text().get(start.end as usize..end.start as usize));
        let insert = |at: u32, text| Splice { span: Span { start: at, end: at, ..start }, text };
        [
            content.map(|it| insert(end.start - it.trim_ascii_start().len() as u32, format!("<{name}>"))),
            content.map(|it| insert(start.end + it.trim_ascii_end().len() as u32, format!("</{name}>"))),
        ]
    }

    /// Moves an element, with the white space before it, to just before an earlier one.
    pub fn move_before(self, earlier: Self) -> [Option<Splice>; 2] {
        let (text, span, place) = (self.source_text(), self.span(), earlier.span());
        let is_written = |node: Self| node.name_in(node.start_tag(), "<").is_some();
        if span.source != place.source || !is_written(self) || !is_written(earlier) {
            return [None, None];
        }
        let start = text[..span.start as usize].trim_ascii_end().len();
        let moved = [&text[span.start as usize..span.end as usize], &text[start..span.start as usize]].concat();
        let cut = Splice { span: Span { start: start as u32, ..span }, text: String::new() };
        [Some(Splice { span: Span { end: place.start, ..place }, text: moved }), Some(cut)]
    }
}
