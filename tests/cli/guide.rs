//! Plays the worked examples of the manual through, as a reader would.
//!
//! What a fenced block means depends on its language, and on the paragraph before it:
//!
//! - `console` holds commands after `$`, each with the lines that it must print. A line `...` stands for any lines.
//!   With `console exit=N`, the last command must end with that code. All others must end with 0.
//! - `diff`, after a paragraph that ends in `` `FILE`: ``, replaces the text after `-` with that after `+` in that file.
//! - Any other block after such a paragraph is written to that file, or appended if the paragraph starts with "Add".
//! - The rest are not run, since they need a network, a terminal or the reader's own files.

use std::path::PathBuf;

use crate::manual::page;
use crate::support::Sandbox;

/// A reader with a folder of their own, and a terminal that is somewhere in it.
struct Reader {
    sandbox: Sandbox,
    folder: PathBuf,
    commands: usize,
}

impl Reader {
    fn follow(name: &str) -> Self {
        let sandbox = Sandbox::with(&[]);
        let mut reader = Self { folder: sandbox.path(""), sandbox, commands: 0 };
        let page = page(name);
        for pair in page.split("```").collect::<Vec<_>>().chunks_exact(2) {
            let lead = pair[0].trim_end().rsplit("\n\n").next().unwrap();
            let file = lead.strip_suffix("`:").and_then(|lead| lead.rsplit('`').next());
            let (label, block) = pair[1].split_once('\n').unwrap();
            match (label.split(' ').next().unwrap(), file) {
                ("console", _) => {
                    reader.type_in(block, label.split_once("exit=").map_or(0, |it| it.1.parse().unwrap()))
                }
                ("diff", file) => reader.edit(file.expect("a diff follows the name of its file"), block),
                (_, Some(file)) => reader.save(file, block, lead.starts_with("Add")),
                (_, None) => {}
            }
        }
        reader
    }

    fn save(&self, file: &str, text: &str, is_addition: bool) {
        let path = self.folder.join(file);
        let before = if is_addition { std::fs::read_to_string(&path).unwrap() } else { String::new() };
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, before + text).unwrap();
    }

    fn edit(&self, file: &str, diff: &str) {
        let (old, new) = diff.trim_end().strip_prefix('-').and_then(|diff| diff.split_once("\n+")).unwrap();
        let text = std::fs::read_to_string(self.folder.join(file)).unwrap();
        assert_eq!(text.matches(old).count(), 1, "{old} in {file}");
        self.save(file, &text.replace(old, new), false);
    }

    fn type_in(&mut self, block: &str, last_code: i32) {
        let block = format!("\n{block}");
        let mut steps = block.split("\n$ ").skip(1).peekable();
        while let Some(step) = steps.next() {
            let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
            if let Some(folder) = line.strip_prefix("cd ") {
                self.folder.push(folder);
                continue;
            }
            let (code, printed) = self.run(line);
            let lines = |text: &'_ str| text.trim_end().lines().map(|it| it.trim_end().replace('\\', "/")).collect();
            let (shown_lines, printed_lines): (Vec<_>, Vec<_>) = (lines(shown), lines(&printed));
            assert!(agrees(&shown_lines, &printed_lines), "$ {line}\n{printed}\nbut the page shows:\n{shown}");
            assert_eq!(code, if steps.peek().is_none() { last_code } else { 0 }, "$ {line}\n{printed}");
            self.commands += 1;
        }
    }

    /// Gives the exit code, and both streams in the order in which a terminal would show them.
    fn run(&self, line: &str) -> (i32, String) {
        let words = words_in_any_shell(line);
        assert_eq!(words[0], "teiscope", "{line}");
        let screen = tempfile::NamedTempFile::new().unwrap();
        let stream = || screen.as_file().try_clone().unwrap();
        let mut command = self.sandbox.command(&words[1..]);
        let status = command.current_dir(&self.folder).stdout(stream()).stderr(stream()).status().unwrap();
        (status.code().unwrap(), std::fs::read_to_string(screen.path()).unwrap())
    }
}

/// Splits a command line, and refuses whatever sh, PowerShell and cmd would not all read alike.
fn words_in_any_shell(line: &str) -> Vec<&str> {
    let word = regex::Regex::new(r#"^(?:"([^"$`%!\\]+)"|([\w./-][\w./@-]*))(?: |$)"#).unwrap();
    let (mut words, mut rest) = (Vec::new(), line);
    while !rest.is_empty() {
        let found = word.captures(rest).unwrap_or_else(|| panic!("shells differ on `{rest}`"));
        words.push(found.get(1).or(found.get(2)).unwrap().as_str());
        rest = &rest[found[0].len()..];
    }
    words
}

fn agrees(shown: &[impl AsRef<str>], printed: &[impl AsRef<str>]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.as_ref() == "..." => (0..=printed.len()).any(|at| agrees(rest, &printed[at..])),
        Some((line, rest)) => {
            printed.first().is_some_and(|it| it.as_ref() == line.as_ref()) && agrees(rest, &printed[1..])
        }
    }
}

#[test]
fn the_guide_shows_what_its_commands_print() {
    assert!(Reader::follow("docs/guide.md").commands > 35);
}

#[test]
fn the_page_on_profiles_shows_what_its_commands_print() {
    assert!(Reader::follow("docs/profiles.md").commands > 5);
}

#[test]
fn only_three_dots_stand_for_other_lines() {
    let printed = ["a", "b", "c"];
    assert!(agrees(&["a", "...", "c"], &printed) && agrees(&["...", "b", "..."], &printed));
    for shown in [&["a", "b"][..], &["b", "c"], &["a", "c", "..."], &["...", "c", "...", "a"], &["...", "d", "..."]] {
        assert!(!agrees(shown, &printed), "{shown:?}");
    }
}
