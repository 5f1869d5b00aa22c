//! `teiscope explain`, which describes a rule, an element or an attribute.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;

use super::odd;
use super::output::{self, Format};
use crate::audit;
use crate::base::rule::{Explanation, covers};
use crate::checks::odd::schema_specs;
use crate::checks::schema::{Meaning, Schemas};
use crate::corpus::Root;
use crate::files::{Kind, WalkOptions, Walked};
use crate::frontend::report::{meaning, rules};
use crate::settings::{Flags, Home, Project, Projects};
use crate::xml::Document;

const EXAMPLES: &str = "\
Examples:
  teiscope explain persName
  teiscope explain hi/@rend letters/a.xml --lang es
  teiscope explain schema/unavailable";

/// So many files of a folder are looked at for the schema that they declare.
const MAX_TRIED: usize = 50;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// An element, ELEMENT/@ATTR, a rule id, or a family to list [default: list all rules]
    name: Option<String>,

    /// Documents, an ODD or folders, whose schema and teiscope.toml apply [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The language in which to describe an element or attribute, such as es or ja
    #[arg(long = "lang", value_name = "LANG")]
    language: Option<String>,

    /// How to print what an element or attribute means
    #[arg(long, short, default_value = "text")]
    format: Format,

    /// Print the explanations of rules in full, as Markdown
    #[arg(long)]
    markdown: bool,

    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { name, paths, language, format, markdown, flags }: Arguments) -> anyhow::Result<u8> {
    let files = super::load::files(&paths)?;
    let mut projects = Projects::new(files.clone(), &flags, &Home::locate()?)?;
    let roots = Root::all(&*files, &paths)?;
    for root in &roots {
        let project = projects.of(root.folder(), &[root.folder().into()])?;
        projects.load_all_profiles(&project)?;
    }
    let all = audit::Explanations::of(projects.policies());
    if let (Err(no_rule), Some(name), Some(root)) = (audit::check_selectors(name.iter(), &all), &name, roots.first()) {
        // Only a rule's id has a slash that no `@` follows.
        if name.replace("/@", "@").contains('/') {
            return Err(no_rule);
        }
        let found = match look_up(&mut projects, root, name, language.as_deref()) {
            Ok(found) => found,
            Err(no_element) if name.contains(['@', '<']) => return Err(no_element),
            Err(no_element) => bail!("{no_element:#}\nAnd {no_rule}"),
        };
        return match format {
            Format::Text => output::print(|out| meaning::write_text(&found, output::width().min(100), out)),
            Format::Json => output::print_plain(|out| meaning::write_json(&found, out)),
        }
        .map(|()| 0);
    }
    if format == Format::Json {
        bail!("only an element or attribute is explained in JSON");
    }
    let mut chosen: Vec<Explanation> =
        all.iter().filter(|it| name.as_ref().is_none_or(|rule| covers(rule, &it.id))).cloned().collect();
    if let Some(id) = name.as_ref().filter(|_| chosen.is_empty()) {
        chosen.push(audit::schematron_explanation(id));
    }
    output::print(|out| match chosen.as_slice() {
        _ if markdown => rules::reference(&chosen, out),
        [one] => rules::in_full(one, output::width().min(100), out),
        several => rules::list(several, out),
    })?;
    Ok(0)
}

fn look_up(projects: &mut Projects, root: &Root, name: &str, language: Option<&str>) -> anyhow::Result<Meaning> {
    let (project, mut schemas) = odd::schemas_for(projects, root.folder(), &root.real)?;
    let document = match root.is_folder {
        true => first_declaring(&project, &root.real, &schemas),
        false => Some(
            project.reader.read(&root.real).document.map_err(|it| anyhow::anyhow!("{}: {it}", root.real.display()))?,
        ),
    };
    let is_schema = |document: &Document| {
        schema_specs(document).next().is_some() || document.root_element().name().local() == "grammar"
    };
    let own = match &document {
        Some(document) if !root.is_folder && is_schema(document) => {
            schemas.describe_named(&root.real.to_string_lossy(), language).map(Some)
        }
        document => schemas.describe_applying(document.as_ref(), language),
    };
    schemas.meaning(own, name, language)
}

/// The first document in a folder that declares a schema, and is no ODD: an ODD's own schema is not the project's.
fn first_declaring(project: &Project, folder: &Path, schemas: &Schemas) -> Option<Document> {
    let options = WalkOptions { ignores: true, in_git: project.in_git, skips: Arc::new(|_| false) };
    let files = project.files().walk(folder, &options).ok()?.take(200 * MAX_TRIED).filter_map(|walked| match walked {
        Walked::Entry(file, Kind::File) => Some(file).filter(|file| project.takes(file)),
        _ => None,
    });
    let mut files: Vec<PathBuf> = files.collect();
    files.sort();
    let documents = files.iter().take(MAX_TRIED).filter_map(|file| project.reader.read(file).document.ok());
    let is_tei = |document: &Document| document.root_element().name().namespace() == crate::tei::NAMESPACE;
    documents
        .filter(is_tei)
        .find(|document| schemas.is_declared_in(document) && schema_specs(document).next().is_none())
}
