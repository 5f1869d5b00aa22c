//! Dead pointers whose ids are in a register that the settings do not name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::across::Audited;
use super::entry::{Finding, Links, Related, subject_hash};
use super::findings::subject_of;
use super::id_hash;
use crate::base::phrase::{counted, listed, quoted};
use crate::files::{Kind, WalkOptions, Walked};
use crate::settings::{FILE_NAME, Project};
use crate::tei::pointers::rules::DEAD_POINTER;
use crate::tei::pointers::{Checked, nearness, register_ids};
use crate::xml::{Document, Position};

/// An id that more files than this have is a local one, such as `b1`, and no entry of a register.
const HOLDERS: usize = 3;
/// How many files a message names, and how many folders of registers are offered unasked.
const NAMED: usize = 6;
/// The limits of the search among the project's files that are not being checked: entries listed, and bytes read.
const LISTED: usize = 20_000;
const READ: u64 = 16 << 20;
/// Files with one of these in their path are read first.
const LIKELY: [&str; 10] = ["ind", "regist", "list", "author", "pers", "people", "place", "taxonom", "bibl", "graphy"];

/// What one file offers to the pointers of others, and what its own seek in vain.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Entries {
    /// The hashes of its ids, if it is a register.
    offered: Box<[u64]>,
    sought: Box<[Sought]>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Sought {
    id: u64,
    /// That of its finding.
    subject: u64,
    uses: u32,
}

impl Entries {
    pub fn of(document: &Document) -> Self {
        let offered: BTreeSet<u64> = register_ids(document).into_iter().map(id_hash).collect();
        Self { offered: offered.into_iter().collect(), sought: Box::default() }
    }

    /// Notes the ids of the dead pointers that are written in the document's own file.
    pub fn seek(&mut self, document: &Document, checked: &Checked) {
        let sought = checked.dead_ids.iter().filter_map(|dead| {
            let fault = checked.faults.get(dead.fault).filter(|fault| fault.site.span.source == 0)?;
            Some(Sought { id: id_hash(&dead.id), subject: subject_of(document, fault), uses: dead.uses as u32 })
        });
        self.sought = sought.collect();
    }
}

/// Adds one finding to each document whose dead pointers lead into registers. It replaces the findings of those.
pub fn unlinked<'a>(files: impl Iterator<Item = (usize, Audited<'a>)> + Clone, add: &mut impl FnMut(usize, Finding)) {
    let mut projects: FxHashMap<*const Project, Candidates<'a>> = FxHashMap::default();
    for (index, file) in files.clone().filter(|(_, file)| !file.record.entries.sought.is_empty()) {
        let project = &file.policy.project;
        let candidates = projects.entry(Arc::as_ptr(project)).or_insert_with(|| {
            let own = files.clone().map(|(_, it)| it).filter(|it| Arc::ptr_eq(&it.policy.project, project));
            Candidates::among(project, own.map(|it| (&*it.record.file, &*it.record.entries.offered)).collect())
        });
        candidates.finding(file).into_iter().for_each(|finding| add(index, finding));
    }
}

/// The files of one project that look like registers.
struct Candidates<'a> {
    project: &'a Project,
    holders: FxHashMap<u64, Vec<&'a Path>>,
    /// The folders that hold several registers and nothing else.
    folders: BTreeSet<&'a Path>,
}

impl<'a> Candidates<'a> {
    /// `files` are those being checked, each with the ids that it offers.
    fn among(project: &'a Project, mut files: FxHashMap<&'a Path, &'a [u64]>) -> Self {
        for (file, offered) in project.other_files.get_or_init(|| survey_others(project, &files)) {
            files.entry(file).or_insert(offered);
        }
        let mut holders: FxHashMap<u64, Vec<&Path>> = FxHashMap::default();
        let mut folders: FxHashMap<&Path, (usize, bool)> = FxHashMap::default();
        for (file, offered) in files {
            offered.iter().for_each(|id| holders.entry(*id).or_default().push(file));
            let (count, are_registers) = folders.entry(file.parent().unwrap_or(file)).or_insert((0, true));
            (*count, *are_registers) = (*count + 1, *are_registers && !offered.is_empty());
        }
        holders.retain(|_, files| files.len() <= HOLDERS);
        folders.retain(|_, (count, are_registers)| *count > 1 && *are_registers);
        Self { project, holders, folders: folders.into_keys().collect() }
    }

    fn finding(&self, file: Audited<'_>) -> Option<Finding> {
        let (record, project) = (file.record, self.project);
        let dead = record.findings.iter().filter(|finding| *finding.rule == *DEAD_POINTER.id);
        let told: FxHashSet<u64> = dead.clone().map(|finding| finding.subject).collect();
        let base = match project.base.as_os_str().is_empty() {
            true => project.trusted.iter().find(|folder| record.file.starts_with(folder))?,
            false => &project.base,
        };
        let (mut registers, mut replaces, mut uses) = (BTreeSet::new(), BTreeSet::new(), 0);
        for sought in record.entries.sought.iter().filter(|sought| told.contains(&sought.subject)) {
            let holders = self.holders.get(&sought.id).into_iter().flatten().filter(|it| it.starts_with(base));
            let Some(holder) = holders.max_by_key(|holder| (nearness(holder, &record.file), **holder)) else {
                continue;
            };
            registers.insert(*holder);
            replaces.insert(sought.subject);
            uses += sought.uses;
        }
        let first = dead.clone().find(|finding| replaces.contains(&finding.subject))?;
        let others = (registers.len() > NAMED).then(|| counted(registers.len() - NAMED, "other file"));
        let names =
            registers.iter().take(NAMED).map(|it| quoted(&it.file_name().unwrap_or_default().to_string_lossy()));
        let help = format!(
            "Found in {} ({} of this file). To look ids up there, put this at the top of {}: registers = {}",
            listed(names.chain(others), "and"),
            counted(uses, "pointer"),
            settings_name(file, base),
            self.setting(&registers, base),
        );
        let related = registers.iter().take(NAMED).map(|register| Related {
            file: register.into(),
            position: Position::START,
            message: "this register has the ids".into(),
        });
        let links = Links { related: related.collect(), replaces: replaces.into_iter().collect(), ..Links::default() };
        Some(Finding {
            message: "pointers name ids that are in another file, which is not set as a register".into(),
            help: Some(help.into()),
            subject: subject_hash(&["registers"]),
            links: Some(links.into()),
            ..first.clone()
        })
    }

    /// The value of the setting as it is, with these added. A few whole folders of registers are offered even if this
    /// document needs none of them, so that one line serves the project.
    fn setting(&self, registers: &BTreeSet<&Path>, base: &Path) -> String {
        let pattern = |path: &Path| {
            let steps = path.strip_prefix(base).unwrap_or(path).iter();
            let steps: Vec<_> =
                steps.map(|step| globset::escape(&step.to_string_lossy().replace('\\', "\\\\"))).collect();
            // A pattern without a slash would hold at any depth.
            if steps.len() == 1 { format!("./{}", steps[0]) } else { steps.join("/") }
        };
        let in_folder = |folder: &Path| pattern(&folder.join("_")).strip_suffix('_').map(|it| format!("{it}*.xml"));
        let named = |folder: &Path| self.project.registers.files.iter().any(|file| file.parent() == Some(folder));
        let unasked =
            self.folders.iter().filter(|it| self.folders.len() <= NAMED && it.starts_with(base) && !named(it));
        let mut added: BTreeSet<String> = unasked.filter_map(|folder| in_folder(folder)).collect();
        for register in registers {
            let is_xml = register.extension().is_some_and(|it| it == "xml");
            let folder = register.parent().filter(|folder| is_xml && self.folders.contains(folder));
            added.insert(folder.and_then(in_folder).unwrap_or_else(|| pattern(register)));
        }
        let all = self.project.settings.registers.patterns().iter().chain(&added);
        format!("[{}]", all.map(|it| serde_json::Value::from(&**it).to_string()).collect::<Vec<_>>().join(", "))
    }
}

/// The path of the settings in the manner in which that of the document is shown.
fn settings_name(file: Audited<'_>, base: &Path) -> String {
    let depth = file.record.file.strip_prefix(base).map_or(1, |below| below.iter().count());
    let mut shown = PathBuf::from(file.path);
    for _ in 0..depth {
        if shown.file_name().is_some() {
            shown.pop();
        } else {
            shown.push("..");
        }
    }
    shown.join(FILE_NAME).to_string_lossy().into_owned()
}

/// The project's other files, each with the ids that it offers, so that a file named alone gets the same advice.
fn survey_others(project: &Project, known: &FxHashMap<&Path, &[u64]>) -> Vec<(PathBuf, Box<[u64]>)> {
    if project.base.as_os_str().is_empty() || known.len() >= LISTED {
        return Vec::new();
    }
    let (files, base, excluded) = (project.files(), project.base.clone(), project.settings.exclude.clone());
    let skips = move |path: &Path| path.ends_with(".git") || excluded.matches(path.strip_prefix(&base).unwrap_or(path));
    let options = WalkOptions { ignores: true, in_git: project.in_git, skips: Arc::new(skips) };
    let walked: Vec<Walked> = files.walk(&project.base, &options).into_iter().flatten().take(LISTED).collect();
    // A walk has no set order, so a part of one would give different advice from run to run.
    if walked.len() == LISTED {
        return Vec::new();
    }
    let others = walked.into_iter().filter_map(|walked| match walked {
        Walked::Entry(file, Kind::File) if project.takes(&file) && !known.contains_key(&*file) => Some(file),
        _ => None,
    });
    let mut others: Vec<PathBuf> = others.collect();
    others.sort_by_cached_key(|file| {
        let path = file.strip_prefix(&project.base).unwrap_or(file).to_string_lossy().to_lowercase();
        (!LIKELY.iter().any(|word| path.contains(word)), file.clone())
    });
    let mut left = READ;
    let mut offered = |file: &Path| {
        left = left.checked_sub(files.metadata(file).ok()?.size)?;
        Some(Entries::of(&project.reader.read(file).document.ok()?).offered)
    };
    others.into_iter().map(|file| (file.clone(), offered(&file).unwrap_or_default())).collect()
}

/// Takes out the findings that another one of their rule stands for.
pub fn without_replaced(mut findings: Vec<Finding>) -> Vec<Finding> {
    let replaced = findings.iter().filter_map(|finding| finding.links.as_ref()).flat_map(|links| &links.replaces);
    let replaced: FxHashSet<u64> = replaced.copied().collect();
    findings.retain(|finding| !(replaced.contains(&finding.subject) && *finding.rule == *DEAD_POINTER.id));
    findings
}
