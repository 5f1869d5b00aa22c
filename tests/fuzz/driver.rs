//! Hands libFuzzer's inputs to the target that `FUZZ_TARGET` names.

#![no_main]

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{LazyLock, Mutex};

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use teiscope::fuzz::{TARGETS, Target};

static TARGET: LazyLock<(&str, Target)> = LazyLock::new(|| {
    let wanted = std::env::var("FUZZ_TARGET").unwrap_or_default();
    TARGETS.into_iter().find(|(name, _)| *name == wanted).expect("FUZZ_TARGET names no target")
});

/// Where the code first panicked on the input that is being tried.
static PANICKED_AT: Mutex<Option<String>> = Mutex::new(None);

/// A build takes minutes, so a run goes on after a panic, and keeps one input for each line of code that panics.
fn keep(bytes: &[u8], place: &str) {
    let file = format!("tests/fuzz/inputs/{}/panic-{}", TARGET.0, place.replace(['/', '\\', ':'], "-"));
    if std::fs::metadata(&file).map_or(true, |kept| kept.len() > bytes.len() as u64) {
        std::fs::write(file, bytes).expect("cannot keep the input");
    }
}

fuzz_target!(
    init: {
        LazyLock::force(&TARGET);
        let reported = Mutex::new(BTreeSet::new());
        std::panic::set_hook(Box::new(move |panic| {
            let place = panic.location().map_or_else(String::new, |it| format!("{}:{}", it.file(), it.line()));
            if reported.lock().unwrap().insert(place.clone()) {
                eprintln!("{panic}");
            }
            PANICKED_AT.lock().unwrap().get_or_insert(place);
        }));
    },
    |bytes: &[u8]| -> Corpus {
        _ = std::panic::catch_unwind(|| TARGET.1(bytes));
        let place = PANICKED_AT.lock().unwrap().take();
        place.inspect(|place| keep(bytes, place)).map_or(Corpus::Keep, |_| Corpus::Reject)
    }
);

// Most changes of bytes leave XML ill-formed, so half of the changes are made to a whole line or a quoted value.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut input = data[..size].to_vec();
    let choice = seed % 8;
    let ranges = if choice < 2 { between(&input, b'\n', 1) } else { between(&input, b'"', 2) };
    if choice >= 4 || ranges.is_empty() {
        return fuzzer_mutate(data, size, max_size);
    }
    let [from, to] = [3, 17].map(|shift| ranges[(seed >> shift) as usize % ranges.len()].clone());
    let (replaced, new) = match choice {
        0 => (to.start..to.start, input[from.start..=from.end].to_vec()),
        1 => (to.start..to.end + 1, Vec::new()),
        2 => (to, input[from].to_vec()),
        _ => {
            let (mut value, room) = (input[to.clone()].to_vec(), to.len() + 32);
            value.resize(room, 0);
            let length = fuzzer_mutate(&mut value, to.len(), room);
            value.truncate(length);
            (to, value)
        }
    };
    input.splice(replaced, new);
    input.truncate(max_size);
    data[..input.len()].copy_from_slice(&input);
    input.len()
});

/// The ranges between one separator and the next: all of them, or with a `step` of 2 every other one.
fn between(input: &[u8], separator: u8, step: usize) -> Vec<Range<usize>> {
    let offsets: Vec<usize> = (0..input.len()).filter(|at| input[*at] == separator).collect();
    offsets.windows(2).step_by(step).map(|pair| pair[0] + 1..pair[1]).collect()
}
