//! `--profile proofing`: each slip beside the near misses that are sound.

use serde_json::Value;

use crate::support::{Sandbox, tei, tei_with};

const PROOFING: [&str; 4] = ["--profile", "proofing", "--select", "proofing"];

fn findings(sandbox: &Sandbox, more: &[&str]) -> Vec<Vec<Value>> {
    let report = sandbox.json(&[&["check"], &PROOFING[..], more].concat());
    report["documents"].as_array().unwrap().iter().map(|it| it["findings"].as_array().unwrap().clone()).collect()
}

/// Checks each document, and compares its findings, as `rule: message` and parted by ` & `, with what is expected.
#[track_caller]
fn expect(cases: impl IntoIterator<Item = (String, &'static str)>) {
    let (sandbox, cases) = (Sandbox::with(&[]), Vec::from_iter(cases));
    cases.iter().enumerate().for_each(|(number, (xml, _))| sandbox.write(&format!("{number:03}.xml"), xml));
    let all = findings(&sandbox, &[]);
    assert_eq!(all.len(), cases.len());
    let line = |it: &Value| format!("{}: {}", it["rule"].as_str().unwrap(), it["message"].as_str().unwrap());
    let wrong = cases.iter().zip(all).filter_map(|((xml, expected), found)| {
        let found = Vec::from_iter(found.iter().map(line)).join(" & ").replace("proofing/", "").replace('"', "'");
        (found != *expected)
            .then(|| format!("{}\n  gives {found}\n  and not {expected}", xml.split("</fileDesc>").last().unwrap()))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// A document with an element for each label. `_` is one without `@n`, `|` starts a division, and tags stay.
fn numbered(element: &str, labels: &str) -> String {
    let name = element.split(' ').next().unwrap();
    let each = |label: &str| match (label, name) {
        ("|", _) => "</div><div>".into(),
        ("_", "pb" | "lb") => format!("<{element}/>words "),
        ("_", _) => format!("<{element}>words</{name}>"),
        _ if label.starts_with('<') => label.replace('+', " "),
        (_, "pb" | "lb") => format!("<{element} n='{label}'/>words "),
        _ => format!("<{element} n='{label}'>words</{name}>"),
    };
    tei(&format!("<div>{}</div>", String::from_iter(labels.split(' ').map(each))))
}

#[test]
fn a_slip_in_a_count_is_one_finding() {
    #[rustfmt::skip]
    let cases = [
        ("div", "1 2 2 3", "number-repeated: <div> '2' repeats an earlier number"),
        ("l", "1 2 2 4 5", "number-repeated: <l> '2' repeats an earlier number"),
        ("l", "1 2 3 4 3 4 5", "number-repeated: <l> '3' repeats an earlier number"),
        ("l", "11 12 12a 12a 13", "number-repeated: <l> '12a' repeats an earlier number"),
        ("item", "a b b c", "number-repeated: <item> 'b' repeats an earlier number"),
        ("pb", "1r 1v 1v 2r", "number-repeated: <pb> '1v' repeats an earlier number"),
        ("l", "1 2 4 4 5", "number-sequence: <l> '4' stands where '3' is due"),
        ("l", "11 12 31 14 15", "number-sequence: <l> '31' stands where '13' is due"),
        ("l", "7 2 3 4", "number-sequence: <l> '7' stands where '1' is due"),
        ("l", "8 9 1O 11 12", "number-sequence: <l> '1O' stands where '10' is due"),
        ("p", "III IV VI VI VII", "number-sequence: <p> 'VI' stands where 'V' is due"),
        ("div", "2.1 2.2 3.3 2.4", "number-sequence: <div> '3.3' stands where '2.3' is due"),
        ("pb", "p.08 p.10 p.21 p.14 p.16 p.18", "number-sequence: <pb> 'p.21' stands where 'p.12' is due"),
        ("p", "1.1 1.2 1.3 1.4 2.1 2.2 2.4 2.5", "number-sequence: <p> '2.4' follows '2.2', so '2.3' is missing"),
        ("l", "1 2 3 4 6 7", "number-sequence: <l> '6' follows '4', so '5' is missing"),
        ("l", "1 2 3 4 5 6 7 8 9 10 20 21", "number-sequence: <l> '20' follows '10', so '11' to '19' are missing"),
        ("pb", "1r 1v 2r 2v 3v 4r", "number-sequence: <pb> '3v' follows '2v', so '3r' is missing"),
        ("lb", "5 10 15 25 30", "number-sequence: <lb> '25' follows '15', so '20' is missing"),
        ("l", "1 2 | 3 4 | 5 6 | 7 8 | 10 11", "number-sequence: <l> '10' follows '8', so '9' is missing"),
        ("l", "1 2 3 | 1 2 3 | 1 2 3 | 2 3 4 | 1 2", "number-sequence: <l> '2' starts a new count, so '1' is missing"),
        ("p", "1 2 4 3 5 6 7 8", "number-sequence: <p> '4' is out of order after '2'"),
        ("l", "2 _ 4 _ 6 _ 8 _ _ 10 _ 12", "number-sequence: <l> '10' is '11' when counted from '8'"),
    ];
    expect(cases.map(|(element, labels, expected)| (numbered(element, labels), expected)));
}

#[test]
fn other_ways_to_number_are_no_slips() {
    let cases = [
        ("l", "11 12 12a 12b 13 14"),
        ("p", "I II III IIII V VI"),
        ("item", "f g h i k l m"),
        ("item", "a b c d e"),
        ("pb", "i ii iii 1 2 3"),
        ("pb", "1ra 1rb 1va 1vb 2ra 2rb"),
        ("pb", "1 1v 2 2v 3 3v"),
        ("pb", "1r 2r 3r 4r 5r"),
        ("pb", "1 2 3 _ 4 5 _ 7 [8] 9? 10"),
        ("pb", "1 2 3 4 5 | 7 8 9"),
        ("pb", "1 2 3 4 5 <gap+unit='page'/> 8 9"),
        ("pb", "1 2 4"),
        ("pb", "1 2 3 4 6 7 8 10 11 12 13"),
        ("pb", "7 7 8 9 10"),
        ("pb", "3 3 5 6 7 8"),
        ("pb", "1 2 3 <pb+n='3'/> 5 6 7 8"),
        ("note", "n o p q r s t u v w x y z aa bb cc dd ee"),
        ("l", "2 _ 4 _ 6 _ 8 _ _ _ _ _ 10 _ 12"),
        ("l", "901 902 903 904 906 907"),
        ("l", "1 2 3 4 6 <sp> 5 </sp> 7 8 9 10 11 12"),
        ("lb", "1 5 10 15 20 | 5 10"),
        ("lb", "1 2 3 4 <hi><lb+n='5'+type='inWord'/></hi> 6 7"),
        ("lb", "1 2 <note><lb+n='1'/>a<lb+n='2'/>b</note> 3 4"),
        ("lb", "1 2 <choice><orig><lb+n='3'/></orig><reg><lb+n='3'/></reg></choice> 4 5"),
        ("l", "1 2 3 1 2 3"),
        ("l", "1 2 3 6 4 5 7 8 9 10 11 12"),
        ("l", "1 2 <l+n='3'+part='I'/><l+n='3'+part='F'/> 4 5"),
        ("l", "1 2 <sp> 3 </sp><sp> 3 </sp> 4 5"),
        ("l", "1 2 3 4 <quote><l+n='77'/></quote> 5 6"),
        ("p", "1 2 3 4 <lg+n='5'/> 6 7"),
        ("div", "1 2 3 4 5-6 7 8"),
        ("div", "1 1 2 2 3 3 4 4"),
        ("lg", "1 2 3 51 52 53"),
        ("change", "5 4 3 2 1"),
        ("hi", "1 2 2 3"),
    ];
    expect(cases.map(|(element, labels)| (numbered(element, labels), "")));
}

#[test]
fn every_slip_planted_in_a_long_count_is_one_finding_at_its_place() {
    let (sandbox, mut expected) = (Sandbox::with(&[]), Vec::new());
    for place in 1..23 {
        for kind in ["copied", "lost", "mistyped"] {
            let mut numbers: Vec<usize> = (1..=24).collect();
            match kind {
                "copied" => numbers.insert(place + 1, place + 1),
                "lost" => drop(numbers.remove(place)),
                _ => numbers[place] += 70,
            }
            let lines = String::from_iter(numbers.iter().map(|number| format!("<l n='{number}'>a</l>\n")));
            sandbox.write(&format!("{place:02}-{kind}.xml"), tei(&format!("<lg>{lines}</lg>")));
            expected.push(vec![4 + place as u64 + u64::from(kind == "copied")]);
        }
    }
    let lines = |found: &Vec<Value>| Vec::from_iter(found.iter().map(|it| it["line"].as_u64().unwrap()));
    assert_eq!(Vec::from_iter(findings(&sandbox, &[]).iter().map(lines)), expected);
}

#[test]
fn a_citation_scheme_must_fit_its_text() {
    let pattern = |path: &str| format!("<cRefPattern matchPattern='(.+)' replacementPattern=\"#xpath({path})\"/>");
    let poems = "<div n='1'><l n='1'/><l n='2'/></div><div n='2'><l n='1'/><l n='2'/></div>";
    let twice = poems.replace("div n='2'", "div n='1'");
    let both = pattern("//tei:div[@n='$1']/tei:l[@n='$2']") + &pattern("//tei:div[@n='$1']");
    let nested =
        "<citeStructure match='//div' use='@n'><citeStructure match='l' use='position()' delim='.'/></citeStructure>";
    #[rustfmt::skip]
    let cases = [
        (both.clone(), poems, ""),
        (nested.into(), poems, ""),
        (pattern("//div[$1]/l[$2]"), poems, ""),
        (pattern("//l[@n='$1'][1]"), poems, ""),
        (pattern("//lg[@xml:id=concat('a', '$1')]"), poems, ""),
        (pattern("//lg[@n='$1']"), "<p/>", ""),
        (pattern("//lg[$1]"), poems, "citation: <cRefPattern> finds nothing in the text"),
        (both.replace("//tei:div", "//tei:lg"), poems, "citation: <cRefPattern> finds nothing in the text"),
        (nested.replace("'l'", "'p'"), poems, "citation: <citeStructure> finds nothing in the text"),
        (nested.replace("@n", "@xml:id"), poems, "citation: <citeStructure> finds nothing in the text"),
        (nested.replace("//div", "//div["), poems, "citation: <citeStructure> finds nothing, as its XPath is wrong"),
        (pattern("//div[@n='$1']").replace("(.+)", "(.+"), poems, "citation: no reference can match '(.+', which is not a regular expression"),
        (pattern("//l[@n='$1']"), poems, "citation: <cRefPattern> gives one reference to several places, such as '1'"),
        (both.clone(), &twice, "citation: the reference '1' leads to two places"),
        (both, "<div n='1'><l n='1'/><l n='2'/><l n='2'/><l n='3'/></div>", "number-repeated: <l> '2' repeats an earlier number"),
    ];
    expect(cases.map(|(scheme, body, expected)| {
        (tei_with(&format!("<encodingDesc><refsDecl>{scheme}</refsDecl></encodingDesc>"), body), expected)
    }));
}

#[test]
fn a_citation_scheme_that_cannot_be_followed_leaves_its_document_partial() {
    let scheme = "<encodingDesc><refsDecl><citeStructure match='//l' use='@n'>\
        <citeStructure match='//l' use='@n' delim='.'/></citeStructure></refsDecl></encodingDesc>";
    let lines = String::from_iter((1..100).map(|number| format!("<l n='{number}'/>")));
    assert_eq!(Sandbox::with(&[("a.xml", &tei_with(scheme, &lines))]).verdicts(&PROOFING), ["a.xml partial"]);
}

#[test]
fn look_alikes_and_stray_marks_are_told_from_what_is_meant() {
    let stray = "stray-mark: the combining mark \u{25cc}\u{364} (U+0364) stands on no letter";
    #[rustfmt::skip]
    let cases = [
        ("ὁ λόγ\u{6f}ς", "mixed-script: the Greek word 'λόγoς' has the Latin letter 'o' (U+006F)"),
        ("ὁ λόγ<supplied>\u{6f}</supplied>ς", "mixed-script: the Greek word 'λόγoς' has the Latin letter 'o' (U+006F)"),
        ("ὁ λ\u{f3}γος", "mixed-script: the Greek word 'λóγος' has the Latin letter 'ó' (U+00F3)"),
        ("старый м\u{6f}\u{63}т", "mixed-script: the Cyrillic word 'мocт' has the Latin letter 'o' (U+006F)"),
        ("und n\u{430}ch", "mixed-script: the Latin word 'nаch' has the Cyrillic letter 'а' (U+0430)"),
        ("TNFα, 5 μm, Δx, aγa, aχa; hο δᾶμος hόσα Hιππία; в Windowsе работает", ""),
        ("λόγος<hi rend='sup'>a</hi> λόγος<note>o</note> λόγος<lb/>o <choice><orig>O</orig><reg>ΛΟΓΟΣ</reg></choice>", ""),
        ("Gualtherus: ΤΡΧW", ""),
        ("Br \u{364}ucke", stray),
        ("Bru \u{364} cke", stray),
        ("<note>\u{364}ber</note>", stray),
        ("zu <hi>\u{364}ber</hi>", stray),
        ("Bru<add>\u{364}</add>cke Bru<hi>\u{364}cke</hi> <g/>\u{364} \u{25cc}\u{364} \u{a0}\u{364} <c>\u{364}</c>", ""),
        ("क\n<lb break='no'/>\u{93f}त e<choice> <orig>\u{304}t</orig> <reg>nt</reg> </choice> – \u{301} \u{301}", ""),
    ];
    expect(cases.map(|(text, expected)| (tei(&format!("<p>{text}</p>")), expected)));
}

#[test]
fn a_slip_throughout_a_file_is_one_finding_that_mends_them_all() {
    let sandbox = Sandbox::with(&[("a.xml", &tei(&"<p>мо\u{63}т</p>\n".repeat(7)))]);
    let [finding] = &findings(&sandbox, &[])[0][..] else { panic!() };
    assert!(finding["help"].as_str().unwrap().contains("7 of this kind, the first on lines 4, 5, 6, 7 and 8"));
    assert_eq!((&finding["fix"]["safe"], finding["fix"]["edits"].as_array().unwrap().len()), (&true.into(), 7));
    assert_eq!(finding["fix"]["edits"][6]["text"], "\u{441}");
}

#[test]
fn dates_must_agree_with_their_text_and_with_each_other() {
    #[rustfmt::skip]
    let cases = [
        ("<date when='1798-03-04'>4 March 1789</date>", "date-text: <date> says '4 March 1789', but is dated 1798-03-04"),
        ("<date from='1790' to='1795'>1790–1975</date>", "date-text: <date> says '1790–1975', but is dated 1790–1795"),
        ("<origDate notBefore='0201' notAfter='0250'>340–350 CE</origDate>", "date-text: <origDate> says '340–350 CE', but is dated 201–250"),
        ("<date when='1908-01-25'>25. 1. 908</date><date when='1799-01'>winter 1798/99</date>", ""),
        ("<date when='1649-01-30'>30 January 1648</date><date when='1901-01-10'>28 December 1900</date>", ""),
        ("<date when='1795'>the 1790s</date><date when='1795'>ca. 1800</date><date when='1795'>before 1800</date>", ""),
        ("<date when='1834'>1250</date><date when='1800'>5560</date><date when='-1200'>1200</date>", ""),
        ("<date when='1798'><sic>1789</sic></date><date when='1798'><choice><sic>1789</sic><corr>1798</corr></choice></date>", ""),
        ("<date when='0400'>around 360 CE</date><date when='0350'>4th century (Wilson 1990)</date>", ""),
        ("<person><birth when='1850'/><death when='1805'/></person>", "lifespan: the death (1805) lies before the birth (1850)"),
        ("<person><birth><date>1850</date></birth><death notAfter='1805'/></person>", "lifespan: the death (not after 1805) lies before the birth (1850)"),
        ("<person><birth when='1850-03-04'/><death when='1850'/></person><person><birth>384</birth><death>322 BC</death></person>", ""),
        ("<person><birth when='1850'/><birth when='1750'/><death when='1805'/></person>", ""),
        ("<person><birth notAfter='1850'/><death when='1805'/></person>", ""),
    ];
    expect(cases.map(|(text, expected)| (tei(&format!("<p>{text}</p>")), expected)));
}

#[test]
fn the_normal_form_is_the_habit_of_the_documents_that_are_checked_together() {
    let (composed, decomposed) = (tei("<p>\u{e9}t\u{e9} λ\u{3cc}γος</p>"), tei("<p>e\u{301}te\u{301}</p>"));
    let sandbox = Sandbox::with(&[
        ("a.xml", &composed),
        ("b.xml", &composed),
        ("c.xml", &decomposed),
        ("d.xml", &tei("<p>\u{e9}t\u{e9} pass\u{e9}\ncafe\u{301}</p>")),
        ("e.xml", &tei("<p>λ\u{1f79}γος u\u{364} \u{fa19} \u{387}</p>")),
    ]);
    let found = |more: &[&str]| sandbox.findings(&[&PROOFING[..], more].concat());
    let at = |places: &[&str]| Vec::from_iter(places.iter().map(|place| format!("{place} proofing/normal-form")));
    assert_eq!(found(&[]), at(&["c.xml:4", "d.xml:5", "e.xml:4"]));
    assert_eq!(findings(&sandbox, &[]), findings(&sandbox, &["--no-cache"]));
    assert_eq!(findings(&sandbox, &[])[2][0]["fix"]["edits"][1]["text"], "\u{e9}");
    assert_eq!((found(&["c.xml"]), found(&["d.xml"])), (at(&[]), at(&["d.xml:5"])));

    let plain = Sandbox::with(&[
        ("a.xml", &tei("<p>– a</p>\n<p>\u{e9}t</p><p>\u{e9}</p>")),
        ("b.xml", &decomposed),
        ("c.xml", &decomposed),
    ]);
    let finding = &findings(&plain, &[])[0][0];
    assert!(finding["line"] == 5 && finding["help"].as_str().unwrap().ends_with("has 2 such letters."));

    // The habit turns, and with it the findings of files that have not changed.
    ["a.xml", "b.xml", "f.xml"].iter().for_each(|name| sandbox.write(name, &decomposed));
    assert_eq!(found(&[]), at(&["d.xml:4", "e.xml:4"]));
    assert_eq!(findings(&sandbox, &[]), findings(&sandbox, &["--no-cache"]));
}

#[test]
fn it_is_off_unless_asked_for_and_a_house_profile_can_extend_it() {
    let sandbox = Sandbox::with(&[
        ("a.xml", &numbered("p", "1 2 2 3")),
        ("house.toml", "format = 1\nextends = 'proofing'\n[[rule]]\nrequire = 'div/@type'"),
        ("proofing.toml", "format = 1\n[[rule]]\nrequire = 'div/@type'"),
    ]);
    assert_eq!(sandbox.findings(&[]), [""; 0]);
    let both = ["a.xml:4 house/require-div-type", "a.xml:4 proofing/number-repeated"];
    assert_eq!(sandbox.findings(&["--profile", "house.toml", "--profile", "proofing"]), both);
    assert!(sandbox.run(&["profile", "show", "house.toml"]).out.contains("proofing/lifespan"));
    assert_eq!(sandbox.findings(&["--profile", "proofing.toml"]), ["a.xml:4 proofing/require-div-type"]);
    sandbox.run(&["check", "--select", "proofing"]).refused_with("--profile");
}
