use super::*;
use crate::tei::testing::tei;

fn shown(body: &str, reading: Reading) -> String {
    let layout = Layout::of(&tei(&format!("<text><body>{body}</body></text>")), reading);
    assert_eq!(layout.margins.len(), layout.lines.text().lines().count());
    let lines = layout.lines.text().lines().zip(&layout.margins);
    lines.map(|(line, margin)| " ".repeat(margin.first.into()) + line).collect::<Vec<_>>().join("\n")
}

#[test]
fn structure_becomes_lines() {
    for (body, expected) in [
        ("<head>One</head><p>a  b\n c</p><p>d<lb/>e</p>", "One\n\na b c\n\nd e"),
        ("<sp><speaker>A</speaker><lg><l>b</l><l>c</l></lg><stage>goes</stage></sp>", "A\n  b\n  c\n  (goes)"),
        ("<lg><l>a</l></lg><lg><l>b</l></lg>", "a\n\nb"),
        ("<list><item>a<list><item><p>b</p></item></list></item></list>", "• a\n  • b"),
        ("<table><row><cell><p>a</p></cell><cell/><cell>c</cell></row><row><cell>d</cell></row></table>", "a │ │ c\nd"),
        ("<p>a<note>b<note>c</note></note> d</p><p>e</p>", "a¹ d\n\n   ¹ b²\n\n   ² c\n\ne"),
        ("<p>har-<pb n='2' break='no'/>bour wall</p><pb n='3'/><p>x</p>", "harbour [page 2] wall\n\n── page 3 ──\n\nx"),
        (
            "<p>Gar-<lb/>ten, Nord-\n<lb/>Amerika, Ein-<lb/>und Aus -<lb/>gang</p>",
            "Garten, Nord-Amerika, Ein- und Aus - gang",
        ),
        ("<p>Grande-<lb break='no'/>Bretagne, a-<lb break='yes'/>b</p>", "Grande-Bretagne, a- b"),
        ("<p>see <bibl><author>Ek</author>, 3</bibl>.</p>", "see Ek, 3."),
    ] {
        assert_eq!(shown(body, Reading::Edited), expected);
    }
}

#[test]
fn each_reading_takes_its_own_alternatives() {
    let body = "<p><choice><sic>teh</sic><corr>the</corr></choice> <subst><del>old</del> <add>new</add></subst> \
        <app><rdg wit='#B'>pier</rdg><lem>quay</lem></app> <expan>M<am>.</am><ex>ister</ex></expan> O-<lb break='no'/>rme</p>";
    assert_eq!(shown(body, Reading::Edited), "the new quay¹ Mister Orme\n\n   ¹ pier (B)");
    assert_eq!(shown(body, Reading::Source), "teh ⟦old⟧\\new/ quay¹ M. O-\nrme\n\n   ¹ pier (B)");
}

#[test]
fn an_inscription_has_leiden_brackets_and_keeps_its_lines() {
    let body = "<div type='edition'><ab><lb n='1'/><expan><abbr>D</abbr><ex>is</ex></expan> <supplied reason='lost'>Ma</supplied>\
        <gap reason='lost' quantity='2' unit='character'/><unclear>b</unclear>\n<lb n='2' break='no'/>u<surplus>u</surplus>\
        <supplied reason='omitted'>s</supplied> <del>et</del> <gap reason='illegible' quantity='3' unit='character'/></ab></div>";
    assert_eq!(shown(body, Reading::Edited), "edition\n\n  1  D(is) [Ma..]b\u{323}-\n  2  u{u}⟨s⟩ ⟦et⟧ +++");
    assert_eq!(shown(body, Reading::Source), "edition\n\n  1  D [....]b\u{323}-\n  2  uu ⟦et⟧ +++");
}

#[test]
fn a_record_with_no_text_shows_what_its_header_describes() {
    let record = "<teiHeader><fileDesc><sourceDesc><p>Bound in pigskin</p></sourceDesc></fileDesc></teiHeader><text/>";
    let layout = Layout::of(&tei(record), Reading::Edited);
    assert_eq!((layout.lines.text(), layout.is_of_header), ("Bound in pigskin", true));
}

#[test]
fn a_word_leads_to_where_it_is_written_and_back() {
    let document = tei("<p>één &amp; two\r\n   three <hi>four</hi><note>five</note> six <del>gone</del> seven</p>");
    let (layout, file) = (Layout::of(&document, Reading::Edited), document.source(0).text());
    for word in ["één", "two", "three", "four", "five", "six", "seven"] {
        let (shown, written) = (layout.lines.text().find(word).unwrap(), file.find(word).unwrap());
        assert_eq!(layout.span_at(&document, shown).start as usize, written, "{word}");
        assert_eq!(layout.offset_showing(&document, written), Some(shown), "{word}");
    }
    let gone = file.find("gone").unwrap();
    assert_eq!(layout.offset_showing(&document, gone), None);
    assert!(layout.lines.text()[layout.offset_near(&document, gone)..].starts_with("seven"));
}
