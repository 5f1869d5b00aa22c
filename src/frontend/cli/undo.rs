//! `teiscope undo`, which takes back the last write.

use std::path::PathBuf;

use super::{FAILURE, mending, output};
use crate::base::phrase::counted;
use crate::mend::{self, Undone};
use crate::settings::Home;

#[derive(clap::Args)]
pub struct Arguments {
    /// Take back the last write to these folders or files, and only there [default: all of the last write in or from
    /// the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub fn run(Arguments { paths }: Arguments) -> anyhow::Result<u8> {
    let Undone { heading, restored, left } = mend::undo(&paths, None, &Home::locate()?)?;
    mending::list_unchanged(&left, "not restored", true, output::warn);
    output::note(&format!("restored {}, taking back: {heading}", counted(restored, "file")));
    if left.is_empty() {
        return Ok(0);
    }
    output::note("another `teiscope undo` restores those that it can by then, or else takes back the write before");
    Ok(FAILURE)
}
