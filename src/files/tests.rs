//! Holds memory and the overlay to what the disk does.

use super::*;

const FILES: [&str; 5] = ["a.xml", "sub/b.xml", "sub/.hidden/c.xml", "skipped/d.xml", "sub.xml"];
const BUFFERS: [&str; 5] = ["a.xml", "file", "gone", "folder/e.xml", "new/deep/f.xml"];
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

#[track_caller]
fn assert_alike(files: &dyn FileSystem, other: &dyn FileSystem, root: &Path) {
    let others = ["", "sub", "sub/../a.xml", "folder/b.xml", "folder/chain", "folder/../a.xml", "none", "a.xml/b"];
    let names = FILES.into_iter().chain(LINKS.iter().map(|(link, _)| *link)).chain(others).chain(BUFFERS);
    for path in names.chain(["new", "nowhere", "sub/e.xml"]).map(|name| root.join(name)) {
        let answers = |files: &dyn FileSystem| {
            let kinds = [files.metadata(&path), files.own_metadata(&path)].map(|it| it.ok().map(|it| it.kind));
            let places = (files.resolve(&path).ok(), files.link_target(&path).ok(), links_on(files, &path));
            (kinds, places, files.read(&path, 100).ok(), files.read_start(&path, 3).ok())
        };
        assert_eq!(answers(files), answers(other), "{path:?}");
    }
    for ignores in [true, false] {
        assert_eq!(walked(files, root, ignores), walked(other, root, ignores));
    }
}

#[test]
fn memory_answers_as_the_disk_does() {
    let (_folder, root, memory) = twins();
    assert_alike(&memory, &Disk, &root);
}

#[test]
fn an_overlay_answers_as_the_disk_does_once_the_buffers_are_saved() {
    let (_folder, root, memory) = twins();
    let overlay = Overlay::new(Arc::new(memory));
    for file in BUFFERS.map(|name| root.join(name)) {
        overlay.write(&file, "unsaved").unwrap();
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, "unsaved").unwrap();
    }
    assert_alike(&overlay, &Disk, &root);
}

#[test]
fn a_link_to_another_folder_has_another_stamp() {
    let (memory, link) = (Memory::new(), Memory::path("now"));
    let [first, second] = ["one", "two"].map(|name| {
        memory.create_folder(&Memory::path(name));
        memory.link(&link, name);
        Stamp::of(&memory, &link)
    });
    assert_ne!(first, second);
    memory.write(&Memory::path("two/a.xml"), "");
    assert_eq!(Stamp::of(&memory, &link), second);
    assert_eq!(links_on(&memory, &link.join("gone.xml")), [link, Memory::path("two/gone.xml")]);
}

#[test]
fn a_file_at_the_limit_is_read_and_one_past_it_is_refused() {
    let (_folder, root, _) = twins();
    assert_eq!(Disk.read(&root.join("a.xml"), 5).unwrap(), b"a.xml");
    assert_eq!(Disk.read(&root.join("a.xml"), 4).unwrap_err().kind(), ErrorKind::FileTooLarge);
    assert_eq!(read_within(std::io::repeat(0), 0, 4).unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    use std::io::Write;

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    write_atomically(&path, |file| file.write_all(b"old")).unwrap();
    write_atomically(&path, |file| file.write_all(b"new").and(Err::<(), _>(Error::other("full")))).unwrap_err();
    assert_eq!((Disk.read(&path, 9).unwrap(), folder.path().read_dir().unwrap().count()), (b"old".into(), 1));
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
