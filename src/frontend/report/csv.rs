//! CSV for spreadsheets.

use std::borrow::Cow;
use std::io::{self, Write};

use super::format::Format;
use super::{Report, listing};
use crate::base::phrase::printable;

const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub const FORMAT: Format = Format::new("csv", "For spreadsheets: one finding a row", write);

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let columns = ["path", "status", "title", "rule", "severity", "line", "column", "message", "help", "xpath"];
    let rows = listing::every(report).map(|(entry, finding)| {
        [
            cell(&entry.path),
            entry.status.name().into(),
            cell(&entry.title().unwrap_or_default()).into_owned().into(),
            cell(&finding.rule),
            finding.severity.name().into(),
            finding.start.line.to_string().into(),
            finding.start.column.to_string().into(),
            cell(&finding.message),
            cell(finding.help.as_deref().unwrap_or("")),
            cell(finding.xpath.as_deref().unwrap_or("")),
        ]
    });
    write_rows(columns, rows, out)
}

/// Writes a CSV file. Any text from a document must have passed through [`cell`].
pub fn write_rows<'a>(
    columns: impl IntoIterator<Item = &'a str>,
    rows: impl Iterator<Item = impl IntoIterator<Item = Cow<'a, str>>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Without a byte-order mark, Excel reads UTF-8 as the system's legacy encoding.
    out.write_all("\u{feff}".as_bytes())?;
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).flexible(true).from_writer(out);
    writer.write_record(columns).map_err(cause)?;
    for row in rows {
        row.into_iter().try_for_each(|cell| writer.write_field(&*cell)).map_err(cause)?;
        writer.write_record(None::<&str>).map_err(cause)?;
    }
    writer.flush()
}

/// Converts an error and keeps its kind. The crate's own conversion would hide a closed pipe from the caller.
fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}

/// Text that no spreadsheet takes for a formula. Line breaks stay, and other control characters become signs.
pub fn cell(text: &str) -> Cow<'_, str> {
    let text = match printable(text) {
        Cow::Owned(_) if text.contains('\n') => text.lines().map(printable).collect::<Vec<_>>().join("\n").into(),
        one_line => one_line,
    };
    let text = if text.contains([';', '\n']) { with_inner_cells_marked(&text).into() } else { text };
    if text.trim_start().starts_with(FORMULA_SIGNS) { format!("'{text}").into() } else { text }
}

/// Where the list separator is a semicolon, a spreadsheet starts a cell after each one. Our quotes then no longer
/// stand at the start of a cell and protect nothing, so a line break starts one too.
fn with_inner_cells_marked(text: &str) -> String {
    let (mut marked, mut starts_cell) = (String::new(), false);
    for character in text.chars() {
        if starts_cell && FORMULA_SIGNS.contains(&character) {
            marked.push('\'');
        }
        marked.push(character);
        starts_cell = matches!(character, ';' | '\n') || starts_cell && (character.is_whitespace() || character == '"');
    }
    marked
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;

    #[test]
    fn reads_back_with_no_cell_as_a_formula() {
        let folder = tempfile::tempdir().unwrap();
        let text = rendered(FORMAT, &hostile(folder.path()));
        assert!(text.starts_with("\u{feff}path,status,") && text.ends_with("\r\n"));
        let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 3);
        assert_eq!([&rows[0][0], &rows[0][2], &rows[0][5]], [&cell(HOSTILE_PATH), &cell(HOSTILE), "1"]);
        assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@', '\t', '\r'])));
    }

    #[test]
    fn only_what_could_be_a_formula_is_marked() {
        let cells = ["=1+1", "\t@x", " -2", "a=b", "a\r\nb\x07", ""].map(cell);
        assert_eq!(cells, ["'=1+1", "' @x", "' -2", "a=b", "a\nb␇", ""]);
    }

    #[test]
    fn no_cell_is_a_formula_where_semicolons_part_them() {
        let texts = ["x;=1+1;", "x;\"=1", "x\n@a", "x;; +1", ";-1", "a;b=c"];
        let mut bytes = Vec::new();
        write_rows(["a", "b"], texts.iter().map(|text| ["a".into(), cell(text)]), &mut bytes).unwrap();
        let mut reader = csv::ReaderBuilder::new().delimiter(b';').flexible(true).from_reader(&*bytes);
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert!(rows.iter().flatten().all(|cell| !cell.trim_start().starts_with(FORMULA_SIGNS)), "{rows:?}");
        assert_eq!([cell(texts[0]), cell(texts[5])], ["x;'=1+1;", "a;b=c"]);
    }

    #[test]
    fn a_closed_pipe_is_told_as_one() {
        let error = csv::Error::from(io::Error::from(io::ErrorKind::BrokenPipe));
        assert_eq!(cause(error).kind(), io::ErrorKind::BrokenPipe);
    }
}
