//! Corpora whose documents all use one file, which grows with their number.

use std::path::Path;

use crate::generate::around;
use crate::measure::{DONE, cost, teiscope};

/// The shared file has this many entries for each document.
const ENTRIES: usize = 10;
const XINCLUDE: &str = "xmlns:xi='http://www.w3.org/2001/XInclude'";
const RULES: &str = "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'>\
    <ns prefix='t' uri='http://www.tei-c.org/ns/1.0'/><pattern><rule context='t:persName[@ref]'>\
    <assert test='id(substring(@ref, 2))'>No such person.</assert></rule></pattern></schema>";

struct Shape {
    name: &'static str,
    /// The name of the shared file, and its content for a number of documents.
    file: (&'static str, fn(usize) -> String),
    /// The document with each number.
    document: fn(usize) -> String,
}

const SHAPES: [Shape; 5] = [
    Shape {
        name: "Each includes one entry of a register",
        file: ("persons.xml", register),
        document: |n| {
            around(
                n,
                &format!("<listPerson><xi:include {XINCLUDE} href='../persons.xml' xpointer='p{n}'/></listPerson>"),
            )
        },
    },
    Shape {
        name: "Each points into a register",
        file: ("persons.xml", register),
        document: |n| around(n, &format!("<p><persName ref='../persons.xml#p{n}'/></p>")),
    },
    Shape {
        name: "Each takes an entity from a DTD",
        file: ("names.dtd", |documents| {
            (0..documents * ENTRIES).map(|n| format!("<!ENTITY p{n} 'Name {n}'>\n")).collect()
        }),
        document: |n| format!("<!DOCTYPE TEI SYSTEM '../names.dtd'>{}", around(n, &format!("<p>&p{n};</p>"))),
    },
    Shape {
        name: "Members of a corpus, with Schematron on its header",
        file: ("corpus.xml", corpus),
        document: |n| around(n, &format!("<p><persName ref='#p{n}'/></p>")),
    },
    Shape {
        name: "Members that point into the corpus file",
        file: ("corpus.xml", corpus),
        document: |n| around(n, &format!("<p corresp='../corpus.xml#p{n}'/>")),
    },
];

fn persons(documents: usize) -> String {
    let person = |n| format!("<person xml:id='p{n}'><persName>Name {n}</persName></person>\n");
    format!("<listPerson>{}</listPerson>", (0..documents * ENTRIES).map(person).collect::<String>())
}

fn register(documents: usize) -> String {
    around(documents, &persons(documents))
}

fn corpus(documents: usize) -> String {
    let members: String = (0..documents).map(|n| format!("<xi:include href='texts/{n}.xml'/>\n")).collect();
    format!(
        "<?xml-model href='rules.sch'?><teiCorpus xmlns='http://www.tei-c.org/ns/1.0' {XINCLUDE}><teiHeader><fileDesc>\
         <titleStmt><title>All</title></titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>\
         </fileDesc><profileDesc><particDesc>{}</particDesc></profileDesc></teiHeader>{members}</teiCorpus>",
        persons(documents)
    )
}

pub fn run(documents: usize) -> anyhow::Result<()> {
    println!("| Corpus | `check`, a tenth | `check` | After one save |\n|---|---|---|---|");
    for shape in &SHAPES {
        let mut costs = Vec::new();
        for documents in [documents / 10, documents] {
            let scratch = tempfile::tempdir()?;
            let (home, corpus) = (scratch.path().join("home"), scratch.path().join("corpus"));
            shape.write(&corpus, documents)?;
            let check = || cost(teiscope(&home, &["check"]).arg(&corpus), &DONE);
            let cold = check()?;
            std::fs::write(corpus.join("texts/0.xml"), (shape.document)(0) + "\n")?;
            costs.push((cold, check()?));
        }
        println!("| {} | {} | {} | {} |", shape.name, costs[0].0, costs[1].0, costs[1].1);
    }
    Ok(())
}

impl Shape {
    fn write(&self, folder: &Path, documents: usize) -> std::io::Result<()> {
        std::fs::create_dir_all(folder.join("texts"))?;
        std::fs::write(folder.join("rules.sch"), RULES)?;
        std::fs::write(folder.join(self.file.0), self.file.1(documents))?;
        (0..documents).try_for_each(|n| std::fs::write(folder.join(format!("texts/{n}.xml")), (self.document)(n)))
    }
}
