//! What has the user asked for, in flags and in `teiscope.toml`, and what does that mean for one file?

pub mod file;
mod globs;
mod home;
mod policy;
mod portable;
mod project;
mod projects;
mod registers;

use std::path::PathBuf;

pub use globs::{Globs, spellings};
pub use home::{Home, build_identity};
pub use policy::Policy;
pub use portable::PortablePolicy;
pub use project::{Project, has_usual_extension};
pub use projects::Projects;

/// The name of a project's settings file.
pub const FILE_NAME: &str = "teiscope.toml";

/// What `teiscope init` writes.
pub const TEMPLATE: &str = include_str!("../../assets/teiscope.toml");

/// The options of every command that reads documents.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, clap::Args, serde::Serialize, serde::Deserialize)]
#[command(next_help_heading = "What to check")]
pub struct Flags {
    /// Add a profile, built in or your own; `tei` is always on
    #[arg(long = "profile", value_name = "NAME|FILE")]
    pub profiles: Vec<String>,

    /// An OpenEdition editorial model that the journal has
    #[arg(long = "editorial-model", value_name = "MODEL", value_parser = ["archaeology", "extended"])]
    pub editorial_models: Vec<String>,

    /// Use this schema (.rng, .rnc, .sch, .xsd, .odd) in place of those that documents declare
    #[arg(long = "schema", value_name = "FILE|URL|NAME|none")]
    pub schemas: Vec<String>,

    /// Use this schema for the documents that declare no grammar
    #[arg(long = "default-schema", value_name = "FILE|URL|NAME")]
    pub default_schemas: Vec<String>,

    /// The specifications of P5, for an ODD that names none [default: p5]
    #[arg(long, value_name = "FILE|p5@VERSION")]
    pub odd_source: Option<String>,

    /// The Schematron phase to run
    #[arg(long, value_name = "ID")]
    pub phase: Option<String>,

    /// Apply the xml-models of this group, in place of those that are in none
    #[arg(long, value_name = "NAME")]
    pub group: Option<String>,

    /// An OASIS catalog that maps schemas, DTDs and includes to local files
    #[arg(long = "catalog", value_name = "FILE")]
    pub catalogs: Vec<PathBuf>,

    /// Check only these rules or families
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub select: Vec<String>,

    /// Whether `select` adds to the rules that the settings select, instead of replacing them.
    #[arg(skip)]
    pub select_adds: bool,

    /// Leave out these rules or families
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub ignore: Vec<String>,

    /// Leave xi:include as an ordinary element
    #[arg(long)]
    pub no_xinclude: bool,

    /// Read hidden and git-ignored files too
    #[arg(long)]
    pub no_ignore: bool,

    /// Let documents refer to any file in this folder, though it is outside the project
    #[arg(long = "allow-path", value_name = "DIR")]
    pub allowed_paths: Vec<PathBuf>,
}

impl Flags {
    /// The words that give these flags on a command line.
    pub fn arguments(&self) -> Vec<String> {
        let paths = |paths: &[PathBuf]| paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
        let options: [(&str, Vec<String>); 11] = [
            ("profile", self.profiles.clone()),
            ("editorial-model", self.editorial_models.clone()),
            ("schema", self.schemas.clone()),
            ("default-schema", self.default_schemas.clone()),
            ("odd-source", self.odd_source.iter().cloned().collect()),
            ("phase", self.phase.iter().cloned().collect()),
            ("group", self.group.iter().cloned().collect()),
            ("catalog", paths(&self.catalogs)),
            ("select", self.select.clone()),
            ("ignore", self.ignore.clone()),
            ("allow-path", paths(&self.allowed_paths)),
        ];
        let options = options
            .into_iter()
            .flat_map(|(name, values)| values.into_iter().flat_map(move |it| [format!("--{name}"), it]));
        let switches = [("--no-xinclude", self.no_xinclude), ("--no-ignore", self.no_ignore)];
        options.chain(switches.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| name.into())).collect()
    }
}
