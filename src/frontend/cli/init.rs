//! `teiscope init`, which writes a commented settings file.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::bail;

use super::output;
use crate::settings::{FILE_NAME, TEMPLATE};

#[derive(clap::Args)]
pub struct Arguments {
    /// The top folder of the project [default: the current folder]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> anyhow::Result<u8> {
    let path = arguments.folder.unwrap_or_default().join(FILE_NAME);
    match std::fs::File::create_new(&path).and_then(|mut file| file.write_all(TEMPLATE.as_bytes())) {
        Ok(()) => output::note(&format!("wrote {}; it changes nothing until you edit it", path.display())),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{} exists already, and is left as it is", path.display())
        }
        Err(error) => bail!("cannot write {}: {error}", path.display()),
    }
    Ok(0)
}
