//! The browser in a pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use crossbeam_channel::Receiver;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::measure::PATIENCE;

const ROWS: u16 = 50;
const COLUMNS: u16 = 160;

pub struct Browser {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    _terminal: Box<dyn MasterPty + Send>,
}

impl Browser {
    pub fn start(home: &Path, corpus: &Path) -> anyhow::Result<Self> {
        let pair =
            native_pty_system().openpty(PtySize { rows: ROWS, cols: COLUMNS, pixel_width: 0, pixel_height: 0 })?;
        let mut command = CommandBuilder::new(crate::TEISCOPE);
        command.cwd(corpus);
        command.env("TEISCOPE_HOME", home);
        command.env("TERM", "xterm-256color");
        let child = pair.slave.spawn_command(command)?;
        let (sender, output) = crossbeam_channel::unbounded();
        let mut reader = pair.master.try_clone_reader()?;
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        });
        Ok(Self {
            child,
            keys: pair.master.take_writer()?,
            output,
            screen: vt100::Parser::new(ROWS.try_into()?, COLUMNS.try_into()?, 0),
            _terminal: pair.master,
        })
    }

    pub fn press(&mut self, keys: &str) -> anyhow::Result<()> {
        self.keys.write_all(keys.as_bytes())?;
        Ok(self.keys.flush()?)
    }

    /// Whether the screen, as last read, has the text.
    pub fn has(&self, text: &str) -> bool {
        self.screen.screen().contents().contains(text)
    }

    /// The time from `since` until the screen shows the text.
    pub fn shows(&mut self, text: &str, since: Instant) -> anyhow::Result<Duration> {
        while !self.has(text) {
            let never = |_| anyhow!("the screen never showed {text:?}:\n{}", self.screen.screen().contents());
            let bytes = self.output.recv_deadline(since + PATIENCE).map_err(never)?;
            self.screen.process(&bytes);
        }
        Ok(since.elapsed())
    }

    /// What Linux tells of the process in this file.
    fn told(&self, name: &str) -> anyhow::Result<String> {
        Ok(std::fs::read_to_string(format!("/proc/{}/{name}", self.child.process_id().unwrap_or_default()))?)
    }

    /// The most resident memory so far.
    pub fn peak_bytes(&self) -> anyhow::Result<u64> {
        let status = self.told("status")?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no figure for memory")?;
        Ok(line.trim_end_matches("kB").trim().parse::<u64>()? * 1024)
    }

    /// The CPU time so far, in steps of 10 ms.
    pub fn cpu(&self) -> anyhow::Result<Duration> {
        let stat = self.told("stat")?;
        let ticks = stat.rsplit_once(") ").context("no figure for CPU time")?.1.split(' ').skip(11).take(2);
        Ok(Duration::from_millis(10 * ticks.map(str::parse::<u64>).sum::<Result<u64, _>>()?))
    }

    /// The same once it has stopped growing.
    pub fn cpu_when_idle(&self) -> anyhow::Result<Duration> {
        loop {
            let before = self.cpu()?;
            std::thread::sleep(Duration::from_millis(300));
            if self.cpu()? == before {
                return Ok(before);
            }
        }
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
