//! The user's editor, opened at a line. The path is always one argument, and is never run as a command.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

use super::preferences::{Preferences, Template};
use crate::files::{Disk, FileSystem};
use crate::frontend::tui::link::Place;
use crate::xml::Position;

const ADVICE: &str = "set VISUAL or EDITOR to the one you use";

/// The command that opens a file for editing.
pub struct Editor {
    program: String,
    /// With `{file}`, `{line}` and `{column}` still in them.
    arguments: Vec<String>,
}

impl Editor {
    /// Takes the editor from the user's settings, `VISUAL` or `EDITOR`, in that order. `variable` reads the
    /// environment.
    pub fn choose(preferences: &Preferences, variable: impl Fn(&str) -> Option<OsString>) -> anyhow::Result<Self> {
        let set =
            ["VISUAL", "EDITOR"].into_iter().filter_map(&variable).map(|it| it.to_string_lossy().trim().to_owned());
        let words = match (&preferences.editor, set.into_iter().find(|command| !command.is_empty())) {
            (Some(Template::Words(words)), _) => words.clone(),
            (Some(Template::Line(command)), _) => split(command)?,
            (None, Some(command)) => split(&command)?,
            (None, None) => vec![fallback(variable("PATH").unwrap_or_default()).into()],
        };
        let (program, arguments) = words.split_first().context("the editor in your settings is empty")?;
        let mut arguments = arguments.to_vec();
        if !arguments.iter().any(|argument| argument.contains("{file}")) {
            arguments.extend(line_syntax(program).iter().map(|&argument| argument.into()));
        }
        Ok(Self { program: program.clone(), arguments })
    }

    /// Runs the editor in this terminal, and waits for it to end.
    pub fn run(&self, place: &Place) -> anyhow::Result<()> {
        let status = self.command(place).status().with_context(|| self.failure())?;
        ensure!(status.success(), "{} ended with {status}", self.program);
        Ok(())
    }

    /// Starts an editor that has a window of its own, and does not wait.
    pub fn start(&self, place: &Place) -> anyhow::Result<()> {
        let mut command = self.command(place);
        let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let mut child = child.with_context(|| self.failure())?;
        std::thread::Builder::new().spawn(move || child.wait())?;
        Ok(())
    }

    fn failure(&self) -> String {
        format!("cannot run {} ({ADVICE})", self.program)
    }

    fn command(&self, place: &Place) -> Command {
        let Position { line, column } = place.position.unwrap_or(Position::START);
        // `Command` looks only for an `.exe`, and VS Code and others are started by a `.cmd` file.
        #[cfg(windows)]
        let mut command = Command::new(which::which(&self.program).unwrap_or_else(|_| (&self.program).into()));
        #[cfg(not(windows))]
        let mut command = Command::new(&self.program);
        for argument in &self.arguments {
            // The path goes in last, so that braces in it stay as they are.
            let argument = argument.replace("{line}", &line.to_string()).replace("{column}", &column.to_string());
            let parts: Vec<&std::ffi::OsStr> = argument.split("{file}").map(AsRef::as_ref).collect();
            command.arg(parts.join(place.file.as_os_str()));
        }
        command
    }
}

/// Splits a command into words as a shell does, unless all of it is the path of a program.
fn split(command: &str) -> anyhow::Result<Vec<String>> {
    if Disk.is_file(command.as_ref()) {
        return Ok(vec![command.into()]);
    }
    let escaped = if cfg!(windows) { command.replace('\\', "\\\\") } else { command.into() };
    shlex::split(&escaped).with_context(|| format!("the editor command has a quote that is never closed: {command}"))
}

/// Someone who has set no editor is better served by nano than by vi.
fn fallback(search_path: OsString) -> &'static str {
    let has_nano = std::env::split_paths(&search_path).any(|folder| Disk.is_file(&folder.join("nano")));
    if cfg!(windows) {
        "notepad"
    } else if has_nano {
        "nano"
    } else {
        "vi"
    }
}

/// The arguments with which an editor opens a file at a line.
fn line_syntax(program: &str) -> &'static [&'static str] {
    match Path::new(program).file_stem().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "nano" => &["+{line},{column}", "{file}"],
        "emacs" | "emacsclient" | "micro" | "kak" | "gedit" => &["+{line}:{column}", "{file}"],
        "hx" | "helix" | "subl" | "zed" => &["{file}:{line}:{column}"],
        "code" | "code-insiders" | "codium" | "cursor" => &["--goto", "{file}:{line}:{column}"],
        "kate" => &["--line", "{line}", "{file}"],
        "notepad++" => &["-n{line}", "{file}"],
        "notepad" | "open" | "xdg-open" => &["{file}"],
        name if name.starts_with("oxygen") => &["{file}"],
        // That of vi, which nearly every other editor has taken over.
        _ => &["+{line}", "{file}"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "/c/a {line}; $(b).xml";

    fn words(template: Option<&str>, variables: &[(&str, &str)]) -> Vec<String> {
        let mut preferences = Preferences::default();
        preferences.editor = template.map(|line| Template::Line(line.into()));
        let variable = |name: &str| variables.iter().find(|(set, _)| *set == name).map(|(_, value)| value.into());
        let place = Place { file: FILE.into(), position: Some(Position { line: 7, column: 3 }), length: 0 };
        let command = Editor::choose(&preferences, variable).unwrap().command(&place);
        [command.get_program()]
            .into_iter()
            .chain(command.get_args())
            .map(|it| it.to_string_lossy().replace(FILE, "F"))
            .collect()
    }

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        assert_eq!(words(None, &[("EDITOR", "/usr/bin/vim")]), ["/usr/bin/vim", "+7", "F"]);
        assert_eq!(words(None, &[("EDITOR", "nano")]), ["nano", "+7,3", "F"]);
        assert_eq!(words(None, &[("EDITOR", "emacsclient -t")]), ["emacsclient", "-t", "+7:3", "F"]);
        assert_eq!(words(None, &[("EDITOR", "hx")]), ["hx", "F:7:3"]);
        assert_eq!(words(None, &[("EDITOR", "code --wait")]), ["code", "--wait", "--goto", "F:7:3"]);
    }

    #[cfg(windows)]
    #[test]
    fn an_editor_that_is_a_cmd_file_is_found_without_its_extension() {
        let folder = tempfile::tempdir().unwrap();
        // VS Code keeps a script for Unix shells beside its `.cmd` file.
        std::fs::write(folder.path().join("code"), "#!/bin/sh").unwrap();
        std::fs::write(folder.path().join("code.cmd"), "@echo %1 %2>\"%~dp0seen\"\r\n").unwrap();
        let mut preferences = Preferences::default();
        preferences.editor = Some(Template::Words(vec![folder.path().join("code").to_str().unwrap().into()]));
        let place = Place { file: r"C:\a & b.xml".into(), position: Some(Position { line: 7, column: 3 }), length: 0 };
        Editor::choose(&preferences, |_| None).unwrap().run(&place).unwrap();
        assert_eq!(std::fs::read_to_string(folder.path().join("seen")).unwrap().trim(), r#"--goto "C:\a & b.xml:7:3""#);
    }

    #[test]
    fn a_template_comes_before_visual_and_that_before_editor() {
        let both = [("VISUAL", "vi"), ("EDITOR", "nano")];
        assert_eq!(words(Some("'my editor' {file}#line={line}"), &both), ["my editor", "F#line=7"]);
        assert_eq!(words(None, &both)[0], "vi");
        assert_eq!(words(None, &[("VISUAL", " "), ("EDITOR", "nano")])[0], "nano");
    }
}
