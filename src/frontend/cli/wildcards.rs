//! Expands `*` and `?` in paths, which on Windows is left to each program.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, Command};
use glob::MatchOptions;

/// As a Unix shell has them, but that letter case does not count.
const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: false, require_literal_separator: true, require_literal_leading_dot: true };

/// The arguments, with the files that match in place of each pattern. Only a positional path is a pattern, so queries,
/// XPath expressions and the values of options stay as they are. So does a pattern that matches nothing.
pub fn expand(program: &Command, arguments: &[OsString]) -> Vec<OsString> {
    let expand_one = |(index, argument): (usize, &OsString)| {
        let is_special = |text: &&str| !text.starts_with('-') && (text.contains(['*', '?']) || text.ends_with('"'));
        match argument.to_str().filter(is_special) {
            // Windows PowerShell passes on the folder `'.\my letters\'` with a quote in place of its last backslash.
            Some(pattern) if is_path(program, arguments, index) => matching(pattern.trim_end_matches('"')),
            _ => vec![argument.clone()],
        }
    };
    arguments.iter().enumerate().flat_map(expand_one).collect()
}

/// Parses the command line with a marker at this index, and looks where the marker ends up.
fn is_path(program: &Command, arguments: &[OsString], index: usize) -> bool {
    // No real argument can hold a NUL.
    const MARKER: &str = "\0";
    fn has_marker(command: &Command, matches: &ArgMatches) -> bool {
        if let Some((name, inner)) = matches.subcommand() {
            return command.find_subcommand(name).is_some_and(|command| has_marker(command, inner));
        }
        let values = command.get_positionals().map(|it| matches.try_get_many::<PathBuf>(it.get_id().as_str()));
        values.flatten().flatten().flatten().any(|path| path.as_os_str() == MARKER)
    }
    let mut marked = arguments.to_vec();
    marked[index] = MARKER.into();
    program.clone().try_get_matches_from(marked).is_ok_and(|matches| has_marker(program, &matches))
}

fn matching(pattern: &str) -> Vec<OsString> {
    // Brackets are ordinary characters of a name on Windows.
    let entries = glob::glob_with(&pattern.replace('[', "[[]"), OPTIONS).into_iter().flatten();
    // A folder that cannot be listed stays among the paths, so that it is reported.
    let paths = entries.map(|entry| entry.unwrap_or_else(|error| error.path().into()).into());
    Some(paths.collect::<Vec<_>>()).filter(|paths| !paths.is_empty()).unwrap_or_else(|| vec![pattern.into()])
}
