//! Whole screens, without a terminal.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use crossbeam_channel::Receiver;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::Options;
use super::action::{BINDINGS, Key};
use super::app::{self, App};
use super::background::Waker;
use crate::corpus::tests::{Quiet, Scratch, tei};
use crate::corpus::{Corpus, Need, Request, Snapshot, Update, Watch};
use crate::settings::{Flags, Home};

fn request() -> Request {
    let (paths, home) = (vec!["tests/terminal/corpus".into()], Home::under("no such folder".into()));
    Request { files: crate::files::disk(), paths, flags: Flags::default(), home, need: Need::Index, cache: false }
}

static CORPUS: LazyLock<Arc<Snapshot>> =
    LazyLock::new(|| Arc::new(Corpus::open(request()).unwrap().sync(&mut Quiet).unwrap()));

struct Browser {
    app: App,
    woken: Receiver<()>,
    size: (u16, u16),
}

impl Browser {
    fn on(snapshot: &Arc<Snapshot>, size: (u16, u16)) -> Self {
        let options = Options {
            request: request(),
            watch: Watch::Events,
            query: String::new(),
            overview: false,
            mouse: true,
            colour: true,
        };
        let (waker, woken) = Waker::new();
        let mut browser = Self { app: App::new(&options, "no such folder".into(), waker), woken, size };
        browser.screen();
        browser.app.receive(Update::Complete(snapshot.clone())).unwrap();
        browser.see("");
        browser
    }

    fn screen(&mut self) -> String {
        // Mends are tried by the live corpus, which only the tests in a pseudo-terminal have.
        let is_question =
            |it: &mut app::Request| matches!(it, app::Request::Preview(..) | app::Request::FindLastWrite(_));
        for request in self.app.requests.extract_if(.., is_question).collect::<Vec<_>>() {
            if let app::Request::Preview(question, ..) | app::Request::FindLastWrite(question) = request {
                self.app.answer(question, Err(anyhow::anyhow!("there is no live corpus")));
            }
        }
        self.app.update();
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.app.draw(&mut buffer);
        let line = |cells: &[ratatui::buffer::Cell]| {
            let mut covered = false;
            let shown = cells.iter().filter(|cell| !std::mem::replace(&mut covered, cell.symbol().width() > 1));
            shown.map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
        };
        buffer.content.chunks(usize::from(self.size.0).max(1)).map(line).collect()
    }

    /// The screen, once all work is done and it has this text.
    #[track_caller]
    fn see(&mut self, text: &str) -> String {
        loop {
            let screen = self.screen();
            if self.app.is_ready(true) && screen.contains(text) {
                return screen;
            }
            assert!(self.woken.recv_timeout(Duration::from_secs(30)).is_ok(), "no {text:?} on\n{screen}");
        }
    }

    /// `\x1b` is Esc.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                key => KeyCode::Char(key),
            };
            self.app.handle(Event::Key(code.into()));
            self.see("");
        }
        self
    }
}

#[test]
fn each_view_and_pane() {
    let screens = [
        ("header", "jjj[", ""),
        ("conformance", "n", ""),
        ("timeline", "jj\t\t\t", ""),
        ("usage", "jj\t\t\t\t", ""),
        ("source", "n\n", ""),
        ("hits", "/harbour\n", "outer Harbour"),
        ("findings", "2j", ""),
        ("elements", "3", ""),
        ("values", "3\n\n", "seaweed"),
        ("provenance", "4", ""),
        ("fields", "5flicence\n\x1b", ""),
    ];
    for (name, keys, last) in screens {
        insta::assert_snapshot!(name, Browser::on(&CORPUS, (120, 22)).press(keys).see(last));
    }
}

#[test]
fn small_screens_and_popups() {
    let screens = [
        ("stacked", (80, 24), "jjj"),
        ("narrow", (40, 12), "n"),
        ("completions", (80, 14), "/el:pe"),
        ("mistake", (80, 14), "/is:fialing\n"),
        ("no_match", (80, 14), "/el:persname\n"),
        ("help", (80, 24), "?"),
    ];
    for (name, size, keys) in screens {
        insta::assert_snapshot!(name, Browser::on(&CORPUS, size).press(keys).see(""));
    }
}

#[test]
fn a_half_typed_query_keeps_the_last_good_list_and_esc_gives_it_up() {
    let mut browser = Browser::on(&CORPUS, (120, 22));
    browser.press("/is:failing").see("3 of 7");
    browser.press(" (el:pers").see("3 of 7");
    browser.press(")").see("3 of 7");
    browser.press("\x1b").see("7 documents");
}

#[test]
fn every_count_opens_as_many_documents_as_it_says() {
    for (view, rows) in [("2", 6), ("4", 9)] {
        for row in 0..rows {
            let mut browser = Browser::on(&CORPUS, (200, 40));
            let screen = browser.press(view).press(&"j".repeat(row)).see("▶");
            let line = screen.lines().find(|line| line.contains('▶')).unwrap().split("││").next().unwrap();
            let numbers: Vec<&str> =
                line.split("  ").map(str::trim).skip(1).filter(|it| it.parse::<u32>().is_ok()).collect();
            let opened = browser.press("\n").see(" of 7");
            assert!(
                numbers.is_empty() || numbers.iter().any(|it| opened.contains(&format!(" {it} of 7"))),
                "{line}\n{opened}"
            );
        }
    }
}

#[test]
fn findings_are_stepped_through_both_ways_and_round_the_ends() {
    let mut browser = Browser::on(&CORPUS, (120, 22));
    browser.press("nn").see("▶ ✗ letters/c.xml");
    browser.press("nn").see("▶ ⊘ letters/d.xml");
    assert!(browser.press("n").see("▶ ✗ letters/b.xml").contains("back at the first finding"));
    browser.press("N").see("▶ ⊘ letters/d.xml");
}

#[test]
fn find_goes_first_to_a_row_of_that_very_name_and_then_to_the_others() {
    let mut browser = Browser::on(&CORPUS, (120, 22));
    browser.press("3fperson\n").see("▶ person ");
    browser.press("\x1bfp\n").see("▶ p ");
    assert!(!browser.press("n").see("▶ ").contains("▶ p "));
    browser.press("fnonesuch\n").see("\"nonesuch\" is not here");
}

#[test]
fn a_finding_far_along_one_line_is_shown_wrapped_or_not() {
    let body = format!("<p>{}<nonesuch/></p>", "語 <hi>é</hi>".repeat(20_000));
    let scratch = Scratch::with(&[("long.xml", tei("Long", "", &body))]);
    let mut browser = Browser::on(&Arc::new(scratch.snapshot()), (80, 24));
    browser.press("n\n").see("<nonesuch/></p>");
    browser.press("w").see("<nonesuch/></p>");
}

#[test]
fn a_long_text_is_shown_at_once_and_read_to_its_end() {
    let body = format!("<p>First words</p><p>{}zebra</p>", "long words here ".repeat(140_000));
    let scratch = Scratch::with(&[("long.xml", tei("Long", "", &body))]);
    let mut browser = Browser::on(&Arc::new(scratch.snapshot()), (80, 24));
    browser.press("t").see("reading · 0%");
    browser.press("fzebra\n\x1b").see("reading · 99%");
    assert!(browser.press("R").see("source reading · 99%").contains("zebra"));
    browser.press("t").see("zebra</p>");
}

#[test]
fn a_corpus_shows_its_members_headers() {
    let member = tei("Inner", "", "<p/>");
    let included = "<xi:include href='member.xml'/></teiCorpus>";
    let header = member.split("\n").next().unwrap().replace("<TEI ", "<teiCorpus ").replace("Inner", "Outer");
    let scratch =
        Scratch::with(&[("all.xml", format!("{header}{member}{included}")), ("member.xml", tei("Apart", "", "<p/>"))]);
    let mut browser = Browser::on(&Arc::new(scratch.snapshot()), (120, 24));
    assert!(browser.see("▸ teiHeader  Inner").contains("title  Outer"));
    browser.press("\tG\n").see("title  Apart");
}

#[derive(Clone, Debug)]
enum Input {
    Event(Event),
    Size(u16, u16),
    /// The corpus is emptied, or filled again.
    Corpus(bool),
}

fn input() -> impl Strategy<Value = Input> {
    let bound = BINDINGS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys).copied();
    let keys: Vec<Key> = bound.chain("01234567el:(\"語*".chars().map(Key::Char)).collect();
    let often = [Key::Code(KeyCode::Enter), Key::Code(KeyCode::Tab), Key::Code(KeyCode::Esc), Key::Char('j')];
    let key = prop_oneof![2 => prop::sample::select(keys), 1 => prop::sample::select(often.to_vec())];
    let key = key.prop_map(|key| match key {
        Key::Char(character) => KeyCode::Char(character).into(),
        Key::Ctrl(character) => KeyEvent::new(KeyCode::Char(character), KeyModifiers::CONTROL),
        Key::Code(code) => code.into(),
    });
    let kinds = vec![MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollDown, MouseEventKind::ScrollUp];
    let mouse = (prop::sample::select(kinds), 0..120_u16, 0..24_u16).prop_map(|(kind, column, row)| MouseEvent {
        kind,
        column,
        row,
        modifiers: KeyModifiers::NONE,
    });
    prop_oneof![
        30 => key.prop_map(|key| Input::Event(Event::Key(key))),
        8 => mouse.prop_map(|mouse| Input::Event(Event::Mouse(mouse))),
        1 => "\\PC{0,9}".prop_map(|text| Input::Event(Event::Paste(text))),
        2 => (0..8_u16, 0..10_u16).prop_map(|(width, height)| Input::Size(width, height)),
        4 => (0..130_u16, 0..26_u16).prop_map(|(width, height)| Input::Size(width, height)),
        1 => prop::bool::weighted(0.8).prop_map(Input::Corpus),
    ]
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_keys_clicks_or_sizes_cause_a_panic(inputs in prop::collection::vec((input(), prop::bool::weighted(0.85)), 80)) {
        let mut browser = Browser::on(&CORPUS, (120, 24));
        for (input, waits) in inputs {
            match input {
                Input::Event(event) => browser.app.handle(event),
                Input::Size(width, height) => browser.size = (width, height),
                Input::Corpus(is_full) => {
                    let snapshot = if is_full { CORPUS.clone() } else { Arc::default() };
                    browser.app.receive(Update::Complete(snapshot)).unwrap();
                }
            }
            let screen = if waits { browser.see("") } else { browser.screen() };
            prop_assert!(!screen.contains(|character: char| character.is_control() && character != '\n'));
        }
    }
}
