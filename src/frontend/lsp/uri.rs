//! Between the editor's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;
use url::Url;

/// What a URI may not hold, beside all that is not ASCII.
const UNSAFE: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// `None` unless it names a file of this system.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    Url::parse(uri.as_str()).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub fn of_path(path: &Path) -> Option<Uri> {
    escaped(Url::from_file_path(path).ok()?.as_str()).parse().ok()
}

/// The relative reference that leads from one file to another.
pub fn reference(from: &Path, to: &Path) -> Option<String> {
    let relative = Url::from_file_path(from).ok()?.make_relative(&Url::from_file_path(to).ok()?)?;
    // XML takes letters of any script as they are.
    let decoded = crate::xml::reference::percent_decoded(&relative);
    Some(decoded.replace('%', "%25").replace(' ', "%20").replace('#', "%23").replace('?', "%3F"))
}

/// Mends the URIs among the parameters of a message, since some editors leave spaces and letters unescaped.
pub fn escape_all(parameters: &mut Value) {
    match parameters {
        Value::Array(items) => items.iter_mut().for_each(escape_all),
        Value::Object(members) => members.iter_mut().for_each(|(key, value)| match value {
            Value::String(uri) if key == "uri" || key == "rootUri" => *uri = escaped(uri),
            other => escape_all(other),
        }),
        _ => {}
    }
}

fn escaped(uri: &str) -> String {
    utf8_percent_encode(uri, UNSAFE).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_drive_and_a_name_gives_one_path() {
        let path = PathBuf::from(if cfg!(windows) { r"c:\Briefe 書\[1].xml" } else { "/c:/Briefe 書/[1].xml" });
        for uri in ["file:///c:/Briefe 書/[1].xml", "file:///c%3A/Briefe%20%E6%9B%B8/%5B1%5D.xml"] {
            assert_eq!(to_path(&escaped(uri).parse().unwrap()).as_ref(), Some(&path), "{uri}");
        }
        assert_eq!(to_path(&of_path(&path).unwrap()), Some(path));
        assert_eq!(to_path(&"git:/a.xml".parse().unwrap()), None);
    }
}
