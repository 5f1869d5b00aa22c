use super::*;
use crate::tei::testing::tei;

#[test]
fn a_name_is_one_mention_however_it_is_nested() {
    for (content, expected) in [
        ("<persName><name>Ada</name> <name>Vane</name></persName>", vec!["person Ada Vane"]),
        ("<persName><name ref='#a'>Ada</name></persName>", vec!["other Ada"]),
        ("<author key='a'><persName>Ada</persName></author><author>Tom</author>", vec!["person Ada"]),
        ("<persName>Ada of <placeName>Ely</placeName></persName>", vec!["person Ada of Ely", "place Ely"]),
        (
            "<placeName><region key='s'>Sicily</region>, <settlement key='c'>Catina</settlement></placeName>",
            vec!["place Sicily", "place Catina"],
        ),
        ("<rs type='old_place'>the pier</rs><persName/>", vec!["place the pier"]),
        (
            "<person xml:id='a'><persName>Ada</persName><birth><placeName>Ely</placeName></birth></person>",
            vec!["place Ely"],
        ),
        (
            "<teiHeader><title>Own</title></teiHeader><p><title>Read</title><bibl><title>Cited</title></bibl></p>",
            vec!["work Read"],
        ),
        (
            "<sp who='#a'><speaker>Ada</speaker><l>Who knocks?</l></sp><sp><speaker>Tom</speaker></sp>",
            vec!["person Ada"],
        ),
    ] {
        let document = tei(content);
        let found: Vec<_> = sites(&document).map(|site| format!("{} {}", site.kind.name(), site.spelling)).collect();
        assert_eq!(found, expected, "{content}");
    }
}

#[test]
fn an_entry_is_called_by_its_main_name() {
    for (content, expected) in [
        ("<person><persName><surname>Vane</surname><forename>Ada</forename></persName></person>", "Ada Vane"),
        ("<place><placeName>Elig</placeName><placeName type='main'>Ely</placeName><note>Fen</note></place>", "Ely"),
        ("<biblStruct><monogr><author>Osric</author><title>Tides</title></monogr></biblStruct>", "Tides"),
        ("<person xml:id='p1'/>", "p1"),
    ] {
        assert_eq!(&*entries::entry(tei(content).root_element().first_child().unwrap()).label, expected);
    }
}
