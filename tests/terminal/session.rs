//! A copy of the test corpus, and a program that runs on it in a terminal of ours.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

pub const ENTER: &str = "\r";
pub const TAB: &str = "\t";
/// In the form that cannot be taken for the start of another key.
pub const ESC: &str = "\x1b[27u";
pub const BINARY: &str = env!("CARGO_BIN_EXE_teiscope");

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A temporary folder that holds `corpus` and teiscope's home.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/terminal/corpus"), &folder.path("corpus"));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// All at once, so that the browser never sees the file empty.
    pub fn write(&self, name: &str, content: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path("draft"), content).unwrap();
        self.rename("draft", name);
    }

    pub fn rename(&self, from: &str, to: &str) {
        std::fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn script(&self, name: &str, lines: &str) -> PathBuf {
        self.write(name, &format!("#!/bin/sh\n{lines}\n"));
        std::fs::set_permissions(self.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
        self.path(name)
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> CommandBuilder {
        let mut command = CommandBuilder::new(program);
        command.env_clear();
        command.env("PATH", std::env::var_os("PATH").unwrap());
        command.env("TERM", "xterm-256color");
        command.env("HOME", self.path(""));
        command.env("TEISCOPE_HOME", self.path("home"));
        command.cwd(self.path(""));
        command.args(arguments);
        command
    }

    /// The browser on its list of documents, once it has read the corpus.
    pub fn browse(&self) -> Session {
        let mut session = Session::start(self.command(BINARY, &["corpus"]));
        session.see("● watching").see(" documents  ").press("1").see("╭ Documents");
        session
    }
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        std::fs::create_dir(to).unwrap();
        from.read_dir().unwrap().flatten().for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
    } else {
        std::fs::copy(from, to).unwrap();
    }
}

pub struct Session {
    /// All that the program has written so far.
    pub output: Vec<u8>,
    parser: vt100::Parser,
    chunks: Receiver<Vec<u8>>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    pty: Box<dyn MasterPty + Send>,
    modes_at_start: String,
}

impl Session {
    pub fn start(command: CommandBuilder) -> Self {
        Self::sized(command, 80, 24)
    }

    pub fn sized(command: CommandBuilder, cols: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let modes_at_start = modes(&*pair.master);
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, chunks)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                _ = sender.send(buffer[..length].to_vec());
            }
        });
        let parser = vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0);
        let keyboard = pair.master.take_writer().unwrap();
        Self { output: Vec::new(), parser, chunks, keyboard, child, pty: pair.master, modes_at_start }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// The screen's lines, with each run of spaces as one but for the two that part columns.
    pub fn text(&self) -> String {
        let mut text = self.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n");
        while text.contains("   ") {
            text = text.replace("   ", "  ");
        }
        text
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Types a line and presses Enter.
    pub fn enter(&mut self, keys: &str) -> &mut Self {
        self.press(keys).press(ENTER)
    }

    pub fn click(&mut self, text: &str) -> &mut Self {
        self.see(text);
        let rows = self.screen().rows(0, u16::MAX).zip(1..);
        let mut places = rows.filter_map(|(line, y)| Some((line[..line.find(text)?].chars().count() + 1, y)));
        let (x, y) = places.next().unwrap();
        drop(places);
        self.press(&format!("\x1b[<0;{x};{y}M\x1b[<0;{x};{y}m"))
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let chunk = self.chunks.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let Ok(chunk) = chunk else {
                panic!("waited in vain for {what} on this screen:\n{}", self.screen().contents())
            };
            self.parser.process(&chunk);
            self.output.extend(chunk);
        }
        self
    }

    #[track_caller]
    pub fn see(&mut self, text: &str) -> &mut Self {
        self.until(&format!("{text:?}"), |session| session.text().contains(text))
    }

    #[track_caller]
    pub fn see_no(&mut self, text: &str) -> &mut Self {
        self.until(&format!("{text:?} to go"), |session| !session.text().contains(text))
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        let command = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
        self
    }

    /// Waits until the terminal is as it was found, and gives the exit code.
    #[track_caller]
    pub fn ends(&mut self) -> u32 {
        self.until("the usual screen", |session| {
            !session.screen().alternate_screen() && !session.screen().hide_cursor()
        });
        assert_eq!(self.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(!self.screen().bracketed_paste());
        let code = self.child.wait().unwrap().exit_code();
        assert_eq!(modes(&*self.pty), self.modes_at_start);
        code
    }
}

fn modes(pty: &dyn MasterPty) -> String {
    format!("{:?}", pty.get_termios().map(|modes| (modes.local_flags, modes.input_flags, modes.output_flags)))
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}
