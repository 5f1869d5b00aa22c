//! The names of an archive's entries, as paths.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1252};

use crate::base::phrase::quoted;

const MAX_LENGTH: usize = 1_000;
const MAX_DEPTH: usize = 64;

/// The upper half of code page 850, in which Windows writes names in western Europe. It has the accented letters of
/// code page 437, which the zip format prescribes, in the same places.
const CODE_PAGE_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// Decodes a name as UTF-8 if it is valid as that, since many programs write it without saying so, and else as code
/// page 850.
pub fn decoded(name: &[u8]) -> Cow<'_, str> {
    let character = |byte: &u8| byte.checked_sub(0x80).and_then(|high| CODE_PAGE_850.chars().nth(high.into()));
    match str::from_utf8(name) {
        Ok(name) => name.into(),
        Err(_) => name.iter().map(|byte| character(byte).unwrap_or(char::from(*byte))).collect(),
    }
}

/// The name decoded in other legacy code pages. An archive does not say which it uses, so a reference may mean any.
pub fn other_decodings(name: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    let is_old = str::from_utf8(name).is_err();
    let code_pages = [WINDOWS_1252, IBM866, SHIFT_JIS, GBK, BIG5, EUC_KR].into_iter().filter(move |_| is_old);
    code_pages.filter_map(|code_page| code_page.decode_without_bom_handling_and_without_replacement(name))
}

/// Where an entry of this name lies. `None` for a folder, and for the resource forks that macOS adds.
pub fn path_below(archive: &Path, name: &str) -> Result<Option<PathBuf>, String> {
    // Some programs on Windows part folders with a backslash.
    let separators = ['/', '\\'];
    let steps: Vec<&str> = name.split(separators).filter(|step| !["", "."].contains(step)).collect();
    let is_plain = |step: &&str| Path::new(step).components().all(|it| matches!(it, Component::Normal(_)));
    let is_resource_fork = steps.contains(&"__MACOSX") || steps.last().is_some_and(|last| last.starts_with("._"));
    if name.chars().count() > MAX_LENGTH || steps.len().saturating_sub(1) > MAX_DEPTH {
        Err(format!("a name in the archive is past the limit of {MAX_LENGTH} characters or {MAX_DEPTH} folders"))
    } else if !steps.iter().all(is_plain) {
        Err(format!("the archive holds {}, a name that leads out of it", quoted(name)))
    } else if is_resource_fork || steps.is_empty() || name.ends_with(separators) {
        Ok(None)
    } else {
        Ok(Some(archive.iter().chain(steps.iter().map(AsRef::as_ref)).collect()))
    }
}
