//! The profiles that are compiled into the program as TOML.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::definition::Profile;
use super::read;

/// The base of the OpenEdition profiles, and then those three.
pub static BUILT_IN: LazyLock<[Arc<Profile>; 4]> = LazyLock::new(|| {
    [
        include_str!("../../../assets/profiles/openedition.toml"),
        include_str!("../../../assets/profiles/openedition-journals.toml"),
        include_str!("../../../assets/profiles/openedition-books.toml"),
        include_str!("../../../assets/profiles/openedition-output.toml"),
    ]
    .map(|text| Arc::new(read::profile(text, Path::new("built-in")).expect("the tests read every built-in profile")))
});

/// Starts to read them on another core, for a run that is sure to need them and is still busy with its schemas.
pub fn read_ahead() {
    // Without a thread, they are read when they are needed.
    _ = std::thread::Builder::new().spawn(|| LazyLock::force(&BUILT_IN));
}
