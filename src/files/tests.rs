//! Holds the file system in memory to what the disk does.

use super::*;

const FILES: [&str; 5] = ["a.xml", "sub/b.xml", "sub/.hidden/c.xml", "skipped/d.xml", "sub.xml"];
#[cfg(unix)]
const LINKS: &[(&str, &str)] =
    &[("file", "sub/b.xml"), ("folder", "sub"), ("sub/chain", "../file"), ("gone", "nowhere"), ("loop", "loop")];
#[cfg(not(unix))]
const LINKS: &[(&str, &str)] = &[];

/// The same tree at the same path, on disk and in memory.
fn twins() -> (tempfile::TempDir, PathBuf, Memory) {
    let (folder, memory) = (tempfile::tempdir().unwrap(), Memory::new());
    let root = Disk.resolve(folder.path()).unwrap();
    for name in FILES {
        std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        std::fs::write(root.join(name), name).unwrap();
        memory.write(&root.join(name), name);
    }
    for (link, target) in LINKS {
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, root.join(link)).unwrap();
        memory.link(&root.join(link), target);
    }
    (folder, root, memory)
}

fn walked(files: &dyn FileSystem, root: &Path, ignores: bool) -> Vec<(PathBuf, Kind)> {
    let options = WalkOptions { ignores, in_git: false, skips: Arc::new(|path| path.ends_with("skipped")) };
    let entry = |walked| if let Walked::Entry(path, kind) = walked { (path, kind) } else { panic!("{walked:?}") };
    let mut entries: Vec<_> = files.walk(root, &options).unwrap().map(entry).collect();
    entries.sort_by(|first, second| first.0.cmp(&second.0));
    entries
}

#[test]
fn memory_answers_as_the_disk_does() {
    let (_folder, root, memory) = twins();
    let others = ["", "sub", "sub/../a.xml", "folder/b.xml", "folder/chain", "folder/../a.xml", "none", "a.xml/b"];
    for path in FILES.into_iter().chain(LINKS.iter().map(|(link, _)| *link)).chain(others).map(|it| root.join(it)) {
        let answers = |files: &dyn FileSystem| {
            let kinds = [files.metadata(&path), files.own_metadata(&path)].map(|it| it.ok().map(|it| it.kind));
            (kinds, files.resolve(&path).ok(), files.read(&path, 100).ok(), files.read_start(&path, 3).ok())
        };
        assert_eq!(answers(&memory), answers(&Disk), "{path:?}");
    }
    for ignores in [true, false] {
        assert_eq!(walked(&memory, &root, ignores), walked(&Disk, &root, ignores));
    }
}

#[test]
fn a_file_at_the_limit_is_read_and_one_past_it_is_refused() {
    let (_folder, root, _) = twins();
    assert_eq!(Disk.read(&root.join("a.xml"), 5).unwrap(), b"a.xml");
    assert_eq!(Disk.read(&root.join("a.xml"), 4).unwrap_err().kind(), ErrorKind::FileTooLarge);
    assert_eq!(read_within(std::io::repeat(0), 0, 4).unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn every_change_in_memory_gives_a_sure_new_stamp() {
    let (memory, file, clock) = (Memory::new(), Memory::path("a.xml"), Clock::start_after(std::iter::empty()));
    memory.write(&file, "a");
    let first = clock.stamp(&memory, &file);
    assert_eq!(first, Stamp::of(&memory, &file));
    memory.write(&file, "b");
    assert_ne!(first, Stamp::of(&memory, &file));
    memory.remove(&file);
    assert_eq!(clock.stamp(&memory, &file), Stamp::Absent);
}
