mod house;
mod inference;
mod mistakes;
mod openedition;
mod paths;
mod table;

use super::Profiles;
use crate::files::disk;

/// Loads the first of some files, each given by its name and text.
fn load(files: &[(&str, &str)]) -> Result<Profiles, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    Profiles::load(disk(), &[files[0].0.into()], folder.path(), &[])
        .map_err(|error| format!("{error:#}").replace(&prefix, ""))
}

/// The profile `house`, whose one rule has these keys on lines 3 and on; `; ` parts them.
fn house(keys: &str) -> Result<Profiles, String> {
    load(&[("house.toml", &format!("format = 1\n[[rule]]\n{}\n", keys.replace("; ", "\n")))])
}
