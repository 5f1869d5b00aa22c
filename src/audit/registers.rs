//! Dead pointers whose targets are elsewhere in the project: in a register that is not set, or in another folder.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::audited::{Audited, Unloaded};
use super::entry::{Finding, Links, Related, subject_hash};
use super::findings::subject_of;
use super::id_hash;
use super::register_ids::{Entries, Sought};
use crate::base::phrase::{counted, listed, quoted};
use crate::files::{Kind, WalkOptions, Walked};
use crate::settings::{FILE_NAME, Project};
use crate::tei::pointers::rules::{DEAD_POINTER, MISSING_FILE};
use crate::tei::pointers::{Checked, shared_steps};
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

impl Entries {
    /// Notes the targets of the dead pointers that are written in the document's own file.
    pub fn note_dead_pointers(&mut self, document: &Document, checked: &Checked) {
        let subject = |fault: usize| {
            checked.faults.get(fault).filter(|it| it.site.span.source == 0).map(|fault| subject_of(document, fault))
        };
        let sought = checked.dead_ids.iter().filter_map(|dead| {
            Some(Sought { id: id_hash(&dead.id), subject: subject(dead.fault)?, uses: dead.uses as u32 })
        });
        self.sought = sought.collect();
        let missing = checked.missing_files.iter().filter_map(|(fault, name)| Some((id_hash(name), subject(*fault)?)));
        self.missing = missing.collect();
    }
}

/// Adds one finding to each document whose dead pointers lead into registers. It replaces the findings of those.
/// The finding of a missing file is replaced by one that says where the project has a file of that name.
pub fn suggest<'a>(
    files: impl Iterator<Item = (usize, Audited<'a>)> + Clone,
    unloaded: &Unloaded<'a>,
    add: &mut impl FnMut(usize, Finding),
) {
    let mut projects: FxHashMap<*const Project, Candidates<'a>> = FxHashMap::default();
    for (index, file) in files.clone().filter(|(_, file)| file.record.entries.seeks_anything()) {
        let project = &file.policy.project;
        let candidates = projects.entry(Arc::as_ptr(project)).or_insert_with(|| {
            let own = files.clone().map(|(_, it)| it).filter(|it| Arc::ptr_eq(&it.policy.project, project));
            let own = own.map(|it| (&*it.record.file, &*it.record.entries.offered));
            Candidates::among(project, own.collect(), (unloaded.files)(project))
        });
        candidates.finding(file).into_iter().chain(candidates.namesakes(file)).for_each(|finding| add(index, finding));
    }
}

/// The files of one project that look like registers.
struct Candidates<'a> {
    project: &'a Project,
    holders: FxHashMap<u64, Vec<&'a Path>>,
    /// The folders that hold several registers and nothing else.
    folders: BTreeSet<&'a Path>,
    files: Vec<&'a Path>,
    /// By their folders.
    registers: FxHashMap<&'a Path, Vec<&'a Path>>,
    /// By the hash of a name, the file that alone has it.
    by_name: OnceCell<FxHashMap<u64, Option<&'a Path>>>,
}

impl<'a> Candidates<'a> {
    /// `files` are those being checked, each with the ids that it offers. The `plain` ones are too, and offer none.
    fn among(project: &'a Project, mut files: FxHashMap<&'a Path, &'a [u64]>, mut plain: Vec<&'a Path>) -> Self {
        // With more than these the project is not searched, so the rest need not be looked up.
        files.extend(plain.drain(..LISTED.min(plain.len())).map(|file| (file, &[][..])));
        for (file, offered) in project.other_files.get_or_init(|| other_files(project, files.keys().copied())) {
            files.entry(file).or_insert(offered);
        }
        let mut holders: FxHashMap<u64, Vec<&Path>> = FxHashMap::default();
        let mut folders: FxHashMap<&Path, (usize, bool)> = FxHashMap::default();
        let mut registers: FxHashMap<&Path, Vec<&Path>> = FxHashMap::default();
        for (&file, offered) in &files {
            if !offered.is_empty() {
                registers.entry(file.parent().unwrap_or(file)).or_default().push(file);
            }
            offered.iter().for_each(|id| holders.entry(*id).or_default().push(file));
            let (count, are_registers) = folders.entry(file.parent().unwrap_or(file)).or_insert((0, true));
            (*count, *are_registers) = (*count + 1, *are_registers && !offered.is_empty());
        }
        holders.retain(|_, files| files.len() <= HOLDERS);
        folders.retain(|_, (count, are_registers)| *count > 1 && *are_registers);
        if !folders.is_empty() {
            let mut mixed: Vec<&Path> = plain.iter().filter_map(|file| file.parent()).collect();
            mixed.dedup_by_key(|folder| folder.as_os_str());
            mixed.iter().for_each(|folder| _ = folders.remove(folder));
        }
        plain.extend(files.into_keys());
        let (folders, files) = (folders.into_keys().collect(), plain);
        Self { project, holders, folders, files, registers, by_name: OnceCell::new() }
    }

    fn namesakes(&self, file: Audited<'_>) -> Vec<Finding> {
        let names: FxHashMap<u64, u64> =
            file.record.entries.missing.iter().map(|&(name, subject)| (subject, name)).collect();
        let by_name = || {
            let mut by_name = FxHashMap::default();
            for &file in &self.files {
                let name = id_hash(&file.file_name().unwrap_or_default().to_string_lossy());
                by_name.entry(name).and_modify(|only| *only = None).or_insert(Some(file));
            }
            by_name
        };
        let missing = file.record.findings.iter().filter(|finding| *finding.rule == *MISSING_FILE.id);
        let amended = missing.filter_map(|finding| {
            let name = names.get(&finding.subject)?;
            let namesake = (*self.by_name.get_or_init(by_name).get(name)?)?;
            let shared = shared_steps(namesake, file.record.file.parent()?);
            let up = (shared + 1..file.record.file.components().count()).map(|_| "..".into());
            let down = namesake.components().skip(shared).map(|step| step.as_os_str().to_string_lossy());
            let path = up.chain(down).collect::<Vec<_>>().join("/");
            let help = format!("The project has a file of that name at \"{path}\". {}", finding.help.as_deref()?);
            let links = Links { replaces: vec![finding.subject], ..Links::default() };
            Some(Finding { help: Some(help.into()), links: Some(links.into()), ..finding.clone() })
        });
        amended.collect()
    }

    fn finding(&self, file: Audited<'_>) -> Option<Finding> {
        let (record, project) = (file.record, self.project);
        let dead = record.findings.iter().filter(|finding| *finding.rule == *DEAD_POINTER.id);
        let reported: FxHashSet<u64> = dead.clone().map(|finding| finding.subject).collect();
        let base = match project.base.as_os_str().is_empty() {
            true => project.trusted.iter().find(|folder| record.file.starts_with(folder))?,
            false => &project.base,
        };
        let (mut registers, mut replaces, mut uses) = (BTreeSet::new(), BTreeSet::new(), 0);
        for sought in record.entries.sought.iter().filter(|sought| reported.contains(&sought.subject)) {
            let holders = self.holders.get(&sought.id).into_iter().flatten().filter(|it| it.starts_with(base));
            let Some(holder) = holders.max_by_key(|holder| (shared_steps(holder, &record.file), **holder)) else {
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
            "Found in {} ({} of this file). To look ids up there, put this at the top of {}: `registers = {}`",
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

    /// The value of the setting as it is, with these added. The registers beside them, and a few whole folders of
    /// registers, are offered even if this document needs none of them, so that one line serves the project.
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
        let beside = registers.iter().filter_map(|it| self.registers.get(it.parent()?)).filter(|it| it.len() <= NAMED);
        let is_new = |register: &&&Path| !self.project.registers.files.iter().any(|file| file == **register);
        for register in registers.iter().chain(beside.flatten().filter(is_new)) {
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
pub fn other_files<'a>(project: &Project, checked: impl Iterator<Item = &'a Path>) -> Vec<(PathBuf, Box<[u64]>)> {
    let mut known = FxHashSet::default();
    for file in checked {
        known.insert(file);
        if known.len() == LISTED {
            return Vec::new();
        }
    }
    if project.base.as_os_str().is_empty() {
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
        Walked::Entry(file, Kind::File) if project.takes(&file) && !known.contains(&*file) => Some(file),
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
    fn replaces(finding: &Finding) -> &[u64] {
        finding.links.as_ref().map_or(&[], |links| &links.replaces)
    }
    let replaced = findings.iter().flat_map(|it| replaces(it).iter().map(|subject| (it.rule.clone(), *subject)));
    let replaced: FxHashSet<(Arc<str>, u64)> = replaced.collect();
    findings.retain(|it| !replaces(it).is_empty() || !replaced.contains(&(it.rule.clone(), it.subject)));
    findings
}
