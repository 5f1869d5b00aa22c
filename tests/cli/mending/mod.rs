//! `fix`, `rename` and `undo`.

mod fix;
mod ids;
#[cfg(unix)]
mod mishaps;
mod properties;
mod rename;
mod undo;

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::support::{Outcome, Sandbox};

impl Sandbox {
    /// The bytes of every file in the corpus, hidden ones too.
    fn contents(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let all = ignore::WalkBuilder::new(self.path("")).standard_filters(false).build();
        let files = all.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
        files.map(|file| (file.strip_prefix(self.path("")).unwrap().into(), std::fs::read(file).unwrap())).collect()
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command whose words are parted by spaces, and asserts its exit code.
    #[track_caller]
    fn exits(&self, code: i32, command: &str) -> Outcome {
        let outcome = self.run(&command.split(' ').collect::<Vec<_>>());
        assert_eq!(outcome.code, code, "{command}: {}", outcome.err);
        outcome
    }

    /// Asserts that a command fails with these words, and changes nothing.
    #[track_caller]
    fn refuses(&self, command: &str, words: &str) {
        let before = self.contents();
        self.exits(2, command).refused_with(words);
        assert!(self.contents() == before, "{command} has changed a file");
    }
}
