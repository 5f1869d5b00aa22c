//! What must hold of any write, tried on generated files in many encodings.

use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use regex::Regex;

use crate::support::{Sandbox, tei};

/// The new value has a character of Latin-1, one that only Windows-1252 adds, one of Japanese and one of none.
const NEW: &str = "ñ€語𐌰&";

#[derive(Clone, Copy, Debug)]
struct Encoding {
    label: &'static str,
    mark: &'static [u8],
    /// Text in it, and the new value as it must be written.
    word: &'static str,
    new: &'static str,
}

const fn unicode(label: &'static str, mark: &'static [u8]) -> Encoding {
    Encoding { label, mark, word: "é語𐌰\u{a0a}", new: "ñ€語𐌰&amp;" }
}

const ENCODINGS: [Encoding; 12] = [
    unicode("UTF-8", b""),
    unicode("UTF-8", b"\xef\xbb\xbf"),
    unicode("UTF-16", b"\xff\xfe"),
    unicode("UTF-16BE", b""),
    unicode("UTF-32", b"\0\0\xfe\xff"),
    Encoding { label: "US-ASCII", mark: b"", word: "w", new: "&#xF1;&#x20AC;&#x8A9E;&#x10330;&amp;" },
    Encoding { label: "ISO-8859-1", mark: b"", word: "déjà", new: "ñ&#x20AC;&#x8A9E;&#x10330;&amp;" },
    Encoding { label: "windows-1252", mark: b"", word: "“é”", new: "ñ€&#x8A9E;&#x10330;&amp;" },
    Encoding { label: "KOI8-R", mark: b"", word: "слово", new: "&#xF1;&#x20AC;&#x8A9E;&#x10330;&amp;" },
    Encoding { label: "Shift_JIS", mark: b"", word: "表ｱ≒", new: "&#xF1;&#x20AC;語&#x10330;&amp;" },
    Encoding { label: "EUC-JP", mark: b"", word: "走れ", new: "&#xF1;&#x20AC;語&#x10330;&amp;" },
    Encoding { label: "ISO-2022-JP", mark: b"", word: "走れ", new: "&#xF1;&#x20AC;&#x8A9E;&#x10330;&amp;" },
];

/// `WORD` is text, and `NEW` the new value. `fix` changes each `[old|new]`, and `rename` each `{old|new}`.
const PIECES: [&str; 14] = [
    "WORD",
    "\n",
    "\n\t \n",
    "&me;&#233;&amp;",
    "<![CDATA[<hi rend='it'>WORD]]>",
    "<!-- <hi rend='it'/> xml:lang='en_GB' WORD -->",
    "<?note <persname>WORD?>",
    "<hi rend='{it|NEW}'>it</hi>",
    "<hi\n n = 'WORD > \"' rend = \"WORD\n{it|NEW}\t&me; item {&#105;t|NEW}\" />",
    "<seg rend='it' xml:lang='en[_|-]GB'/>",
    "<seg xml:lang=' en[&#x5F;|-]&#71;B\n'/>",
    "<[persname|persName]\n>WORD\n</[persname|persName]>",
    "<[Date|date] [When|when]='[1797-4-2|1797-04-02]'/>",
    "<ref target='#p\n[|#]p'>WORD</ref>",
];

#[derive(Clone, Debug)]
struct File {
    encoding: Encoding,
    line_end: &'static str,
    pieces: Vec<&'static str>,
    has_last_line_end: bool,
}

impl File {
    /// Its bytes with or without the mends, and with or without the new value.
    fn bytes(&self, is_fixed: bool, is_renamed: bool) -> Vec<u8> {
        let Encoding { label, mark, word, new } = self.encoding;
        static PLACES: LazyLock<[Regex; 2]> =
            LazyLock::new(|| [r"\[([^|\[\]]*)\|([^\]]*)\]", r"\{([^|]*)\|([^}]*)\}"].map(|it| Regex::new(it).unwrap()));
        let side =
            |text: &str, place: &Regex, is_new| place.replace_all(text, if is_new { "$2" } else { "$1" }).into_owned();
        let body = side(&side(&self.pieces.concat(), &PLACES[0], is_fixed), &PLACES[1], is_renamed);
        let body = body.replace("WORD", word).replace("NEW", new);
        let prolog = format!("<?xml version='1.0' encoding='{label}'?>\n<!DOCTYPE TEI [<!ENTITY me 'Ada'>]>\n");
        let text = prolog + &tei(&format!("<p xml:id='p'>{body}</p>"));
        let text = if self.has_last_line_end { &text } else { text.trim_end() }.replace('\n', self.line_end);
        let mut bytes: Vec<u8> = match label {
            "UTF-16" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "UTF-32" => text.chars().flat_map(|sign| u32::from(sign).to_be_bytes()).collect(),
            _ => encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0.into(),
        };
        // Shift_JIS has a second way to write ≒, which no encoder would choose.
        for at in (1..bytes.len()).filter(|_| label == "Shift_JIS") {
            if bytes[at - 1..=at] == [0x81, 0xe0] {
                bytes[at - 1..=at].copy_from_slice(&[0x87, 0x90]);
            }
        }
        [mark, &bytes].concat()
    }
}

fn any_file(encoding: Encoding) -> impl Strategy<Value = File> {
    (select(&["\n", "\r\n", "\r"][..]), vec(select(&PIECES[..]), 0..30), any::<bool>())
        .prop_map(move |(line_end, pieces, has_last_line_end)| File { encoding, line_end, pieces, has_last_line_end })
}

proptest! {
    #![proptest_config(Config { cases: 5, max_shrink_iters: 40, rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Config::default() })]

    #[test]
    fn only_the_bytes_that_must_change_do_and_undo_restores_them(files in ENCODINGS.map(any_file)) {
        let (sandbox, patched) = (Sandbox::with(&[]), Sandbox::with(&[]));
        let name = |number: usize| format!("{} {number}.xml", ["a", "é"][number % 2]);
        let assert_state = |sandbox: &Sandbox, is_fixed: bool, is_renamed: bool| {
            for (number, file) in files.iter().enumerate() {
                let (found, expected) = (std::fs::read(sandbox.path(&name(number))).unwrap(), file.bytes(is_fixed, is_renamed));
                assert_eq!(found.escape_ascii().to_string(), expected.escape_ascii().to_string());
            }
            assert_eq!(sandbox.contents().len(), files.len());
        };
        for (number, file) in files.iter().enumerate() {
            [&sandbox, &patched].iter().for_each(|it| it.write(&name(number), file.bytes(false, false)));
        }
        for (command, is_renamed) in [("fix".into(), false), (format!("rename value hi/@rend it {NEW}"), true)] {
            let diff = sandbox.home().with_file_name("diff");
            std::fs::write(&diff, sandbox.command(&command.split(' ').collect::<Vec<_>>()).output().unwrap().stdout).unwrap();
            assert_state(&sandbox, is_renamed, false);
            // Wine has no git.
            if cfg!(unix) {
                let mut git = std::process::Command::new("git");
                git.args(["-c", "core.autocrlf=false", "apply", "--whitespace=nowarn"]).arg(&diff).current_dir(patched.path(""));
                prop_assert!(git.status().unwrap().success());
                assert_state(&patched, true, is_renamed);
            }

            sandbox.exits(0, &(command.clone() + " --write"));
            assert_state(&sandbox, true, is_renamed);
            prop_assert!(sandbox.exits(0, &(command.clone() + " --write")).err.contains("nothing to change"));
        }
        for is_fixed in [true, false] {
            sandbox.exits(0, "undo");
            assert_state(&sandbox, is_fixed, false);
        }
    }
}
