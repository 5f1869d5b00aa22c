//! A verdict that rests on a symbolic link lasts only while the link leads where it did.

#![cfg(unix)]

use assert_cmd::assert::OutputAssertExt;

use crate::support::{NAMESPACES, Sandbox, tei};

/// One kind of reference to the file `ref`, which passes with the first content and fails with the second.
pub struct Reference {
    pub name: &'static str,
    document: String,
    settings: &'static str,
    contents: [String; 2],
}

pub fn references() -> Vec<Reference> {
    let plain = tei("<p>water</p>");
    let element = |text: &str| text.replacen("/>", &format!(" {NAMESPACES}/>"), 1);
    let rules = ["true()", "false()"].map(|test| {
        format!(
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><pattern><rule context='/*'>\
             <assert test='{test}'>no</assert></rule></pattern></schema>"
        )
    });
    let profiles = ["hi", "p"].map(|name| format!("format = 1\nname = 'house'\n[[rule]]\nforbid = '{name}'"));
    let catalogs = ["one", "two"].map(|name| {
        format!(
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
             <uri name='urn:rules' uri='../.{name}.sch'/></catalog>"
        )
    });
    let doctype = |rest: &str| format!("<!DOCTYPE TEI {rest}>{}", tei("&e;"));
    let reference = |name, document, settings, contents| Reference { name, document, settings, contents };
    vec![
        reference("include", tei("<xi:include href='REF.xml'/>"), "", ["<p/>", "<foo/>"].map(element)),
        reference("entity", doctype("[<!ENTITY e SYSTEM 'REF.xml'>]"), "", ["<p/>", "<foo/>"].map(Into::into)),
        reference("DTD", doctype("SYSTEM 'REF.xml'"), "", ["p", "foo"].map(|it| format!("<!ENTITY e '<{it}/>'>"))),
        reference(
            "pointer",
            tei("<p corresp='REF.xml#x'/>"),
            "severity = { corpus = 'error' }",
            ["<a xml:id='x'/>", "<a/>"].map(Into::into),
        ),
        reference("declared schema", format!("<?xml-model href='REF.xml' {SCHEMATRON}?>{plain}"), "", rules.clone()),
        reference("given schema", plain.clone(), "schemas = 'REF.xml'", rules),
        reference("profile", plain.clone(), "profiles = 'REF.xml'", profiles),
        reference(
            "catalog",
            format!("<?xml-model href='urn:rules' {SCHEMATRON}?>{plain}"),
            "catalogs = 'REF.xml'",
            catalogs,
        ),
    ]
}

const SCHEMATRON: &str = "schematypens='http://purl.oclc.org/dsdl/schematron'";

/// The links to make, and how the reference is written. The last link is the one that is retargeted.
pub struct Way {
    written: &'static str,
    fixed: Option<(&'static str, &'static str)>,
    link: &'static str,
    targets: [&'static str; 2],
}

pub const WAYS: [Way; 3] = [
    Way { written: ".links/ref", fixed: None, link: ".links/ref.xml", targets: ["../.one/ref.xml", "../.two/ref.xml"] },
    Way { written: ".now/ref", fixed: None, link: ".now", targets: [".one", ".two"] },
    Way {
        written: ".links/ref",
        fixed: Some((".links/ref.xml", "../.now/ref.xml")),
        link: ".now",
        targets: [".one", ".two"],
    },
];

impl Way {
    /// A corpus of the one document `a.xml`, which is conformant.
    pub fn corpus(&self, reference: &Reference) -> Sandbox {
        let rules = references().into_iter().find(|it| it.name == "given schema").unwrap().contents;
        let sandbox = Sandbox::with(&[
            ("a.xml", &reference.document.replace("REF", self.written)),
            ("teiscope.toml", &reference.settings.replace("REF", self.written)),
            (".one/ref.xml", &reference.contents[0]),
            (".two/ref.xml", &reference.contents[1]),
            (".one.sch", &rules[0]),
            (".two.sch", &rules[1]),
            (".links/empty", ""),
        ]);
        if let Some((link, target)) = self.fixed {
            std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
        }
        self.retarget(&sandbox, 0);
        sandbox
    }

    pub fn retarget(&self, sandbox: &Sandbox, target: usize) {
        std::os::unix::fs::symlink(self.targets[target], sandbox.path(".new")).unwrap();
        std::fs::rename(sandbox.path(".new"), sandbox.path(self.link)).unwrap();
    }
}

#[test]
fn a_retargeted_link_is_seen_by_the_cache_and_by_changed_since() {
    for reference in references() {
        for (number, way) in WAYS.iter().enumerate() {
            let sandbox = way.corpus(&reference);
            let settings = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
            for arguments in [&["init"][..], &["add", "."], &["commit", "--message", "first"]] {
                let mut git = std::process::Command::new("git");
                git.args(settings).args(arguments).current_dir(sandbox.path("")).assert().success();
            }
            let check = |arguments: &[&str], code: i32| {
                let outcome = sandbox.run(&[&["check"], arguments].concat());
                assert_eq!(
                    outcome.code, code,
                    "{} {number} {arguments:?}: {}{}",
                    reference.name, outcome.out, outcome.err
                );
            };
            // The first run may come too soon after the writing for its verdict to be kept.
            check(&[], 0);
            check(&[], 0);
            way.retarget(&sandbox, 1);
            check(&[], 1);
            check(&["--changed-since", "HEAD"], 1);
        }
    }
}
