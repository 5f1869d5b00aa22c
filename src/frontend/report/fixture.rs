//! Reports for tests.

use std::io::{self, Write};
use std::path::Path;

use super::{Format, Report};
use crate::audit::entry::{Entry, Finding, Links, Related};
use crate::base::rule::Severity;
use crate::checks::schema::SchemaUse;
pub use crate::corpus::tally::fixture::*;
use crate::files::Disk;
use crate::tei::Field;
use crate::xml::Position;

/// Something to upset every format.
pub const HOSTILE: &str =
    "=1+1, \"a\" </script><img src='x'> ]]> &amp; %0A |`b`| [c](d) @e\r\n::error::f\x1b[2J\x07\x7f\u{9b}\u{202e} 語";
pub const HOSTILE_PATH: &str = "-é/a, b: 100% <i>#?\"\n\x1b[2J.xml";

/// A failing document with hostile text everywhere, a partial one and a conformant one.
pub fn hostile(folder: &Path) -> Vec<Entry> {
    let related = vec![Related { file: folder.join("b.xml"), position: Position::START, message: HOSTILE.into() }];
    let links = Some(Box::new(Links { related, ..Links::default() }));
    let bad = |line| Finding { help: Some(HOSTILE.into()), links: links.clone(), ..error("tei/bad", line, HOSTILE) };
    let failing = with_facts(written(folder, "a.xml", HOSTILE, [bad(1), bad(2)]), |facts| {
        facts.header.values = vec![(Field::Title, HOSTILE.into())];
        facts.provenance.applications = vec![application(HOSTILE, HOSTILE)];
    });
    let unchecked = Finding { unchecked: true, ..finding("schema/gone", Severity::Warning, 1, "not applied") };
    let partial = with_facts(entry("b.xml", [unchecked]), |facts| {
        facts.schemas = vec![SchemaUse { href: HOSTILE.into(), reason: Some(HOSTILE.into()), ..SchemaUse::default() }];
    });
    let partial = with_check(partial, &format!("schema {HOSTILE}"), Some(HOSTILE));
    vec![Entry { path: HOSTILE_PATH.into(), ..failing }, partial, entry("c.xml", [])]
}

/// A document whose file exists.
pub fn written(folder: &Path, path: &str, text: &str, findings: impl IntoIterator<Item = Finding>) -> Entry {
    let file = folder.join(path);
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(&file, text).unwrap();
    Entry { file: file.as_path().into(), ..entry(path, findings) }
}

pub fn report<'a>(entries: &'a [&'a Entry]) -> Report<'a> {
    Report {
        files: &Disk,
        entries,
        usage: &[],
        names: &[],
        explanations: &[],
        paths: "corpus",
        all: false,
        baselined: 0,
        width: 80,
        gate: super::Gate::default(),
    }
}

/// What a renderer writes, as it arrives where colour is off.
pub fn captured(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut stream = anstream::StripStream::new(Vec::new());
    render(&mut stream).unwrap();
    String::from_utf8(stream.into_inner()).unwrap()
}

pub fn rendered(format: Format, entries: &[Entry]) -> String {
    captured(|out| (format.write)(&report(&all(entries)), out))
}

pub fn rendered_in_full(format: Format, entries: &[Entry]) -> String {
    captured(|out| (format.write)(&Report { all: true, ..report(&all(entries)) }, out))
}

pub fn parsed(format: Format, entries: &[Entry]) -> serde_json::Value {
    rendered(format, entries).parse().unwrap()
}
