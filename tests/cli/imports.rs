//! Holds the imports of `src/` to the layers of `docs/architecture.md`, and keeps circles out of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

/// The groups of sibling modules that may import one another, because what they define is recursive.
const RECURSIVE: &[(&str, &[&str])] = &[
    // An expression calls functions, and those evaluate expressions.
    ("engines::xpath", &["declarations", "eval", "functions", "pattern", "scope", "syntax"]),
    // These keep the state of a session, and call back into it to evaluate what they lack.
    ("engines::xpath::eval", &["accumulators", "axis", "declared", "documents", "join", "memo", "nodes", "session"]),
    // An expression has steps, whose predicates are expressions.
    ("engines::xpath::syntax", &["properties", "step", "tree"]),
    // A row has a link, which opens a sheet of rows.
    ("frontend::tui", &["context", "link", "widgets"]),
    // A document hands out its nodes, and each of those refers to it.
    ("xml", &["attribute", "document", "node"]),
];

#[test]
fn imports_follow_the_table_of_modules() {
    let page = read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md"));
    let table = page.split("## Modules").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows: Vec<Module> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).map(split).collect();
    // A row stands for all the modules within its own, but for those that have a row themselves.
    let row = |module: &Module| {
        (0..rows.len()).filter(|row| module.starts_with(&rows[*row])).max_by_key(|row| rows[*row].len())
    };
    let code = Code::of_crate();
    for row in &rows {
        assert!(code.0.contains_key(row), "the table has {}, and src/ does not", row.join("::"));
    }
    for (from, to) in code.imports() {
        let is_group = |module: &Module| rows.iter().any(|row| row.starts_with(module));
        let Some(own) = row(&from) else {
            assert!(is_group(&from), "{} is not in the table", from.join("::"));
            continue;
        };
        assert!(row(&to).is_none_or(|row| row <= own), "{} imports {}", from.join("::"), to.join("::"));
    }
}

#[test]
fn sibling_modules_import_in_no_circle() {
    let group = |(parent, names): &(&str, &[&str])| names.iter().map(|name| format!("{parent}::{name}")).collect();
    let (found, allowed) = (Code::of_crate().circles(), RECURSIVE.iter().map(group).collect());
    let new: Vec<_> = found.difference(&allowed).collect();
    assert!(new.is_empty(), "these import one another; move what they share to a module of its own: {new:#?}");
    assert_eq!(found, allowed, "a circle is gone, so take it out of RECURSIVE");
}

#[test]
fn a_circle_is_found_through_groups_aliases_and_reexports() {
    let circles = |b: &str| {
        let a = "mod inner; pub use inner::A;";
        let inner = "use crate::{b::{self as other}, c}; pub struct A(other::B);";
        let modules =
            [("", "mod a; mod b; mod c; pub use a::A as Top;"), ("a", a), ("a::inner", inner), ("b", b), ("c", "")];
        Code(modules.into_iter().map(|(name, text)| (split(name), Paths::in_text(text))).collect()).circles()
    };
    assert!(circles("/// Unlike [`super::Top`].\npub struct B(super::c::C);").is_empty());
    assert_eq!(circles("pub struct B(Box<super::Top>);"), [["a".into(), "b".into()].into()].into());
}

/// The path of a module from the root of the crate.
type Module = Vec<String>;

/// The paths that each module names. Tests are left out.
struct Code(BTreeMap<Module, Paths>);

struct Paths {
    /// What `use` brings in, by the name that it then has.
    used: BTreeMap<String, Vec<String>>,
    /// Those in expressions and types.
    inline: Vec<Vec<String>>,
}

impl Paths {
    fn in_text(text: &str) -> Self {
        static PATTERNS: LazyLock<[Regex; 4]> = LazyLock::new(|| {
            [
                r"(?m)^\s*//.*",
                r"(?m)(?:^|;)\s*(?:pub\S* )?use ([^;]*)",
                r"([\w:]*)\{([^{}]*)\}",
                r"(?-u)\b[a-z_]\w*(?:::\w+)+",
            ]
            .map(|pattern| Regex::new(pattern).unwrap())
        });
        let [comment, declaration, group, path] = &*PATTERNS;
        let text = comment.replace_all(text.split("#[cfg(test)]\nmod tests {").next().unwrap(), "");
        let mut used = BTreeMap::new();
        for found in declaration.captures_iter(&text) {
            // The innermost group `a::{b, c}` becomes `a::b, a::c`, until none is left.
            let mut tree = found[1].to_owned();
            while let Some(found) = group.captures(&tree) {
                let items: Vec<_> = items(&found[2]).map(|item| format!("{}{item}", &found[1])).collect();
                tree = tree.replacen(&found[0], &items.join(","), 1);
            }
            for item in items(&tree) {
                let (path, alias) = item.split_once(" as ").unwrap_or((item, ""));
                let path = split(path.trim_end_matches("::self"));
                used.insert(if alias.is_empty() { path.last().unwrap().clone() } else { alias.into() }, path);
            }
        }
        let rest = declaration.replace_all(&text, "");
        Self { used, inline: path.find_iter(&rest).map(|found| split(found.as_str())).collect() }
    }
}

impl Code {
    fn of_crate() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let is_for_tests =
            |name: &String| name.ends_with("tests") || ["testing", "fixture", "fuzz", "main"].contains(&&**name);
        let files = ignore::Walk::new(&root).map(|entry| entry.unwrap().into_path());
        let modules = files.filter(|file| file.extension().is_some_and(|it| it == "rs")).filter_map(|file| {
            let path = file.strip_prefix(&root).unwrap().with_extension("");
            let mut module: Module = path.iter().map(|name| name.to_str().unwrap().into()).collect();
            module.pop_if(|name| name == "mod" || name == "lib");
            (!module.iter().any(is_for_tests)).then(|| (module, Paths::in_text(&read(&file))))
        });
        Self(modules.collect())
    }

    /// The module that defines what a path names, by way of any re-exports, and whether the path names that module
    /// itself. A path into another crate leads no further than the module in which it is written.
    fn resolve(&self, from: &Module, path: &[String]) -> (Module, bool) {
        let mut module = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [module.clone(), vec![name.clone()]].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ => match self.0[&module].used.get(name).filter(|used| index > 0 || used[0] != *name) {
                    Some(used) => match self.resolve(&module, used) {
                        (inner, true) => module = inner,
                        item => return item,
                    },
                    None => return (module, false),
                },
            }
        }
        (module, true)
    }

    /// Each module with each other that it uses.
    fn imports(&self) -> BTreeSet<(Module, Module)> {
        let imports = self.0.iter().flat_map(|(from, Paths { used, inline })| {
            used.values().chain(inline).map(|path| (from.clone(), self.resolve(from, path).0))
        });
        imports.collect()
    }

    /// The groups of siblings in which each can be reached from each other. A module stands for all within it. It may
    /// use what its parent defines, so that is no circle.
    fn circles(&self) -> BTreeSet<BTreeSet<String>> {
        let mut edges: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for (from, to) in self.imports() {
            if let Some(fork) = from.iter().zip(&to).position(|(one, other)| one != other) {
                edges.entry(from[..=fork].join("::")).or_default().insert(to[..=fork].join("::"));
            }
        }
        let reachable = |start: &String| {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(module) = pending.pop() {
                pending.extend(edges.get(module).into_iter().flatten().filter(|next| reached.insert((*next).clone())));
            }
            reached
        };
        let circle = |start| reachable(start).into_iter().filter(|other| reachable(other).contains(start)).collect();
        edges.keys().map(circle).filter(|circle: &BTreeSet<String>| !circle.is_empty()).collect()
    }
}

fn read(file: &Path) -> String {
    std::fs::read_to_string(file).unwrap().replace("\r\n", "\n")
}

fn split(path: &str) -> Vec<String> {
    path.split("::").filter(|name| !name.is_empty()).map(String::from).collect()
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}
