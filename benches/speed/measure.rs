//! The wall time and peak memory of whole processes.

use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};

/// What `timeout` exits with when it has to stop a command.
const TIMED_OUT: i32 = 124;
pub const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stopped = if self.wall >= PATIENCE { "stopped after " } else { "" };
        write!(formatter, "{stopped}{}, {}", seconds(self.wall), megabytes(self.peak_bytes))
    }
}

pub fn seconds(time: Duration) -> String {
    if time.as_secs() == 0 { format!("{} ms", time.as_millis()) } else { format!("{:.1} s", time.as_secs_f64()) }
}

pub fn megabytes(bytes: u64) -> String {
    format!("{} MB", bytes.div_ceil(1_000_000))
}

pub fn median<T: Copy, K: Ord>(mut values: Vec<T>, key: impl Fn(&T) -> K) -> anyhow::Result<T> {
    values.sort_by_key(key);
    values.get(values.len() / 2).copied().context("nothing was measured")
}

/// Fails unless the command exits with one of `codes`, so that a tool that did no work wins nothing.
pub fn cost(command: &Command, codes: &[i32]) -> anyhow::Result<Cost> {
    cost_within(command, codes, PATIENCE)
}

pub fn cost_within(command: &Command, codes: &[i32], patience: Duration) -> anyhow::Result<Cost> {
    let (report, errors) = (tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?);
    let mut timed = Command::new("time");
    timed
        .args(["--quiet", "--format=%M %U %S", "--output"])
        .arg(report.path())
        .args(["timeout", &patience.as_secs().to_string()]);
    timed.arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    timed.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors.reopen()?);
    let started = Instant::now();
    let status = timed.status().context("GNU time is needed")?;
    let wall = started.elapsed();
    let said = String::from_utf8_lossy(&std::fs::read(errors.path())?).chars().take(500).collect::<String>();
    let is_expected = status.code().is_some_and(|code| code == TIMED_OUT || codes.contains(&code));
    ensure!(is_expected, "{} ended with {status}: {said}", command.get_program().display());
    let report = std::fs::read_to_string(report.path())?;
    let (kilobytes, times) = report.trim().split_once(' ').context("GNU time is needed")?;
    let cpu = Duration::from_secs_f64(times.split(' ').map(str::parse::<f64>).sum::<Result<f64, _>>()?);
    Ok(Cost { wall, cpu, peak_bytes: kilobytes.parse::<u64>()? * 1024 })
}

pub fn size_of_folder(folder: &Path) -> anyhow::Result<u64> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    entries.map(|entry| Ok(entry?.metadata().map(|it| if it.is_file() { it.len() } else { 0 })?)).sum()
}

/// teiscope's exit codes when it has done its job.
pub const DONE: [i32; 3] = [0, 1, 3];

pub fn teiscope(home: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(super::TEISCOPE);
    command.env("TEISCOPE_HOME", home).args(arguments);
    command
}
