//! Invented corpora of any size, the same at every run.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

const DOCUMENT_BYTES: usize = 20_000;
const SYLLABLES: [&str; 24] = [
    "a", "ber", "ca", "dor", "e", "fin", "ga", "hel", "i", "ké", "lo", "mun", "ne", "o", "pra", "ri", "sa", "tel", "u",
    "ver", "wa", "xi", "zö", "st",
];

const SCHEMA: &str = r#"default namespace = "http://www.tei-c.org/ns/1.0"
start = element TEI { attribute xml:id { xsd:ID }?, element teiHeader { Any* }, element text { element body { Div+ } } }
Any = element * - (TEI | p | div) { attribute * - xml:id { text }*, (text | Any)* } | P
Div = element div { attribute type { token }?, element head { text }?, P+ }
P = element p { attribute n { text }?, (text | Phrase)* }
Phrase = element hi | persName | placeName | note { attribute rend | key { text }?, text }
  | element date { attribute when { xsd:gYear }, text }
"#;

/// Gives the path of its schema, which is in the compact syntax.
pub fn corpus(folder: &Path, documents: usize) -> anyhow::Result<PathBuf> {
    write_each(folder, documents, document)?;
    let schema = folder.join("generated.rnc");
    std::fs::write(&schema, SCHEMA)?;
    Ok(schema)
}

/// A thousand to a folder.
pub fn write_each(folder: &Path, documents: usize, document: fn(usize) -> String) -> std::io::Result<()> {
    (0..documents).into_par_iter().try_for_each(|number| {
        let file = file(folder, number);
        file.parent().map(std::fs::create_dir_all).transpose()?;
        std::fs::write(file, document(number))
    })
}

pub fn file(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("{:03}/{number:06}.xml", number / 1000))
}

/// One in fifty has a fault.
fn document(number: usize) -> String {
    let mut dice = Dice { seed: number as u64, throws: 0 };
    let mut body = String::from(if number % 50 == 49 { "<div><p><persname/></p></div>\n" } else { "" });
    while body.len() < DOCUMENT_BYTES - 2000 {
        _ = writeln!(
            body,
            "<div type=\"{}\"><head>{}</head>",
            ["chapter", "section", "letter"][dice.below(3)],
            dice.words(4)
        );
        for _ in 0..3 {
            let phrase = match dice.below(5) {
                0 => format!("<hi rend=\"{}\">{}</hi>", ["italic", "bold", "sup"][dice.below(3)], dice.words(2)),
                1 => format!("<persName key=\"p{}\">{}</persName>", dice.below(50_000), dice.words(2)),
                2 => format!("<placeName>{}</placeName>", dice.words(1)),
                3 => format!("<date when=\"{}\">{}</date>", 1500 + dice.below(400), dice.words(2)),
                _ => format!("<note>{}</note>", dice.words(8)),
            };
            _ = writeln!(body, "  <p>{} {phrase} {}.</p>", dice.words(14), dice.words(14));
        }
        body.push_str("</div>\n");
    }
    around(number, &body)
}

/// About 1.6 kB, with correspondents, a date and a few names. One in fifty has a fault.
pub fn letter(number: usize) -> String {
    let mut dice = Dice { seed: number as u64, throws: 0 };
    let mut person = || {
        let seed = dice.below(50_000) as u64;
        format!("<persName key=\"p{seed}\">{}</persName>", Dice { seed, throws: 0 }.words(2))
    };
    let [sender, recipient, mentioned] = [(); 3].map(|()| person());
    let date = format!("<date when=\"{}-0{}-1{}\"/>", 1500 + dice.below(400), 1 + dice.below(9), dice.below(10));
    let body = format!(
        "<div type=\"letter\"><p>{} {mentioned} {}.</p>\n<p>{} <hi rend=\"{}\">{}</hi> {}.</p>{}</div>",
        dice.words(27),
        dice.words(27),
        dice.words(27),
        ["italic", "bold", "sup"][dice.below(3)],
        dice.words(2),
        dice.words(27),
        if number % 50 == 49 { "<p><persname/></p>" } else { "" },
    );
    let sent = format!("<correspAction type=\"sent\">{sender}{date}</correspAction>");
    let received = format!("<correspAction type=\"received\">{recipient}</correspAction>");
    around(number, &body)
        .replace("</profileDesc>", &format!("<correspDesc>{sent}{received}</correspDesc></profileDesc>"))
}

/// A document with this in its body.
pub fn around(number: usize, body: &str) -> String {
    let mut dice = Dice { seed: !(number as u64), throws: 0 };
    let (title, author, version, year) = (dice.words(5), dice.words(2), dice.below(9), 1500 + dice.below(400));
    format!(
        "<TEI xmlns=\"http://www.tei-c.org/ns/1.0\" xml:id=\"d{number}\"><teiHeader><fileDesc><titleStmt>\
         <title>{title}</title><author>{author}</author></titleStmt><publicationStmt><p>Generated.</p></publicationStmt>\
         <sourceDesc><p>Invented.</p></sourceDesc></fileDesc><encodingDesc><appInfo><application ident=\"generator\" \
         version=\"1.{version}\"><label>Generator</label></application></appInfo></encodingDesc><profileDesc><creation>\
         <date when=\"{year}\"/></creation></profileDesc></teiHeader><text><body>{body}</body></text></TEI>"
    )
}

struct Dice {
    seed: u64,
    throws: u64,
}

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.throws += 1;
        (xxh3_64_with_seed(&self.throws.to_le_bytes(), self.seed) % bound as u64) as usize
    }

    /// As in real text, a few words are common and half a million are rare.
    fn words(&mut self, count: usize) -> String {
        let mut text = String::new();
        for _ in 0..count {
            let magnitude = 2 + self.below(18);
            let mut rank = 1 + self.below(1 << magnitude);
            while rank > 0 {
                text.push_str(SYLLABLES[rank % SYLLABLES.len()]);
                rank /= SYLLABLES.len();
            }
            text.push(' ');
        }
        text.pop();
        text
    }
}
