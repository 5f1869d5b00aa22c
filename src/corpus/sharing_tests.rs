//! What many documents use is read once, and sharing it changes no result.

use std::io::{Read, Result};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::Corpus;
use super::tests::{InMemory, Quiet, tei};
use crate::audit::entry::Status;
use crate::files::{FileSystem, Memory, Metadata, Walk, WalkOptions};
use crate::settings::Flags;
use crate::xml::testing::Project;

const DOCUMENTS: usize = 40;

/// Notes every file that is opened.
#[derive(Debug)]
struct Counting {
    files: Arc<Memory>,
    opened: Mutex<Vec<PathBuf>>,
}

impl FileSystem for Counting {
    fn metadata(&self, path: &Path) -> Result<Metadata> {
        self.files.metadata(path)
    }

    fn own_metadata(&self, path: &Path) -> Result<Metadata> {
        self.files.own_metadata(path)
    }

    fn link_target(&self, link: &Path) -> Result<PathBuf> {
        self.files.link_target(link)
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        self.files.resolve(path)
    }

    fn open(&self, path: &Path) -> Result<Box<dyn Read + '_>> {
        self.opened.lock().unwrap().push(path.into());
        self.files.open(path)
    }

    fn walk(&self, folder: &Path, options: &WalkOptions) -> Result<Walk<'_>> {
        self.files.walk(folder, options)
    }
}

struct Counted(Corpus, Arc<Counting>);

impl Counted {
    fn new(files: &InMemory) -> Self {
        let counting = Arc::new(Counting { files: files.0.clone(), opened: Mutex::default() });
        let request = super::Request { files: counting.clone(), ..files.open(&[""], Flags::default()).request };
        Self(Corpus::open(request).unwrap(), counting)
    }

    /// The names of the files that a sync opens, with repeats, and how many documents then have findings.
    fn sync(&mut self) -> (Vec<String>, usize) {
        let snapshot = self.0.sync(&mut Quiet).unwrap();
        let is_faulty = |it: &&crate::audit::entry::Entry| it.status != Status::Conformant || !it.findings.is_empty();
        let opened = std::mem::take(&mut *self.1.opened.lock().unwrap());
        let names = opened.iter().map(|file| file.file_name().unwrap().to_string_lossy().into_owned());
        (names.collect(), snapshot.all().into_iter().filter(is_faulty).count())
    }
}

fn people() -> String {
    (0..DOCUMENTS).map(|number| format!("<person xml:id='p{number}'/>")).collect()
}

#[test]
fn a_register_and_a_dtd_are_read_once_for_all_their_documents() {
    let files = InMemory::with(&[
        ("people.xml", tei("", "", &format!("<listPerson>{}</listPerson>", people()))),
        ("house.dtd", "<!ENTITY % names SYSTEM 'names.ent'>%names;".into()),
        ("names.ent", "<!ENTITY who 'Ann'>".into()),
        ("signs.ent", "<!ENTITY sign '+'>".into()),
    ]);
    for number in 0..DOCUMENTS {
        let subset = format!("<!ENTITY own '{number}'><!ENTITY % signs SYSTEM '../signs.ent'>%signs;");
        let body = format!(
            "<p>&who;&sign;&own;</p><listPerson><xi:include href='../people.xml' xpointer='p{number}'/></listPerson>"
        );
        let letter = format!("<!DOCTYPE TEI SYSTEM '../house.dtd' [{subset}]>{}", tei("", "", &body));
        files.write(&format!("{number}/letter.xml"), &letter);
    }
    let mut counted = Counted::new(&files);
    let (opened, faulty) = counted.sync();
    let times = |name: &str| opened.iter().filter(|it| *it == name).count();
    assert_eq!((faulty, ["house.dtd", "names.ent", "signs.ent"].map(times)), (0, [1; 3]));
    assert!(times("people.xml") <= 4, "as a part, as a document in two rounds, and at its start");
    files.write("names.ent", "");
    assert_eq!(counted.sync().1, DOCUMENTS, "each rests on the DTD, though only one has read it");
}

#[test]
fn saving_one_member_opens_no_other() {
    let includes: String = (0..DOCUMENTS).map(|number| format!("<xi:include href='{number}.xml'/>")).collect();
    let header = format!("<profileDesc><particDesc><listPerson>{}</listPerson></particDesc></profileDesc>", people());
    let corpus = tei("", &header, "").replace("<text><body></body></text>", &includes).replace("TEI", "teiCorpus");
    let files = InMemory::with(&[("corpus.xml", corpus)]);
    let member = |id: &str| tei("", "", &format!("<p xml:id='{id}' corresp='#p1 corpus.xml#p2'/>"));
    (0..DOCUMENTS).for_each(|number| files.write(&format!("{number}.xml"), &member(&format!("m{number}"))));
    let mut counted = Counted::new(&files);
    assert_eq!(counted.sync().1, 0);
    files.write("7.xml", &member("other"));
    let (opened, faulty) = counted.sync();
    assert!(faulty == 0 && opened.iter().all(|name| name == "7.xml" || name == "corpus.xml"), "{opened:?}");
    files.write("7.xml", "<p xmlns='http://www.tei-c.org/ns/1.0'/>");
    assert_eq!(counted.0.sync(&mut Quiet).unwrap().entries, files.snapshot().entries, "it is no longer a member");
}

#[test]
fn a_shared_dtd_gives_each_document_what_its_own_reading_would() {
    let dtd = "<!ENTITY % draft 'IGNORE'><![%draft;[<!ENTITY who 'nobody'>]]><!ENTITY who 'Ann'>\
        <!ATTLIST a n CDATA 'dtd' m CDATA 'dtd'><!ENTITY % lost SYSTEM 'lost.ent'>%lost;";
    let project =
        Project::new(&[("a.dtd", dtd), ("e.ent", "<!ENTITY who 'Eve'>"), ("sub/e.ent", "<!ENTITY who 'Sue'>")]);
    let subsets = [
        "",
        "<!ENTITY % draft 'INCLUDE'>",
        "<!ENTITY who 'Bob'><!ATTLIST a n CDATA 'own'>",
        "<!ENTITY % e SYSTEM 'e.ent'>%e;<!ENTITY who 'late'>",
        "<!ENTITY % lost '<!ENTITY more \"found\">'>",
    ];
    let sharing = project.reader().sharing(Arc::default());
    for (number, subset) in subsets.iter().chain(&subsets).enumerate() {
        for (name, dtd) in [("x.xml", "a.dtd"), ("sub/x.xml", "../a.dtd")] {
            let blank = "\n".repeat(number);
            project.write(name, format!("{blank}<!DOCTYPE a SYSTEM '{dtd}' [{subset}]><a>&who;&more;</a>"));
            let [shared, alone] = [sharing.read(&project.path(name)), project.read(name)].map(|reading| {
                let root = reading.tree().root_element();
                let values = format!("{} {:?} {:?}", root.text(), root.value("n"), root.value("m"));
                (values, reading.described(), reading.dependencies)
            });
            assert_eq!(shared, alone, "{name} {subset}");
        }
    }
}

#[test]
fn a_house_rule_knows_what_a_pointer_meets_in_the_corpus_header() {
    let header = "<profileDesc><particDesc><listPerson xml:id='list'><person xml:id='ann'/></listPerson>\
        <person xml:id='loose'/></particDesc></profileDesc>";
    let corpus = tei("", header, "").replace("<text><body></body></text>", "<xi:include href='a.xml'/>");
    let files = InMemory::with(&[
        ("corpus.xml", corpus.replace("TEI", "teiCorpus")),
        ("a.xml", tei("", "", "<u who='#ann'/><u who='#list'/><u who='#loose'/>")),
        ("house.toml", "format = 1\n[[rule]]\nlimit = 'u/@who'\npoints-to = 'listPerson/person'".into()),
        ("teiscope.toml", "profiles = ['house.toml']".into()),
    ]);
    let snapshot = files.snapshot();
    let pointers: Vec<_> = snapshot.entries[0].findings.iter().filter_map(|it| it.message.split('"').nth(1)).collect();
    assert_eq!(pointers, ["#list", "#loose"]);
}
