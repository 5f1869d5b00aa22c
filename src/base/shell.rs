//! Quoting for the commands that teiscope suggests to the user.

use super::phrase::printable;

/// Quotes text so that the user's shell reads it as one argument. Paths and rule ids may come from untrusted files,
/// so control characters are made visible first.
pub fn word(text: &str) -> String {
    let text = printable(text);
    if cfg!(windows) {
        windows_word(&text)
    } else {
        // The only failure is a NUL, which is no longer there.
        shlex::try_quote(&text).unwrap_or_default().into_owned()
    }
}

/// Double quotes serve both PowerShell and the Command Prompt. The backtick is PowerShell's escape alone, so in the
/// Command Prompt a word that needs one arrives changed, but still as one word.
fn windows_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|it| it.is_alphanumeric() || r"-_./\:=+".contains(it)) {
        return text.into();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' => quoted.push('"'),
            '$' | '`' | '“' | '”' | '„' => quoted.push('`'),
            _ => {}
        }
        quoted.push(character);
    }
    // Backslashes before the closing quote would escape it, unless they are doubled.
    let backslashes = &text[text.trim_end_matches('\\').len()..];
    format!("{quoted}{backslashes}\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_word_is_read_back_as_one_argument() {
        for text in ["", "plain/a.xml", "a b", "it's", "$(x) `y` \"z\"; *"] {
            assert_eq!(shlex::split(&word(text)).unwrap(), [text]);
        }
        assert_eq!(shlex::split(&word("a\0\n")).unwrap(), ["a␀␊"]);
    }

    #[test]
    fn windows_gets_double_quotes_where_a_word_needs_any() {
        assert_eq!(windows_word(r"C:\letters\é.xml"), r"C:\letters\é.xml");
        assert_eq!(windows_word("R&D"), r#""R&D""#);
        assert_eq!(windows_word(r#"title:"a b""#), r#""title:""a b""""#);
        assert_eq!(windows_word(r"$(x) y\"), r#""`$(x) y\\""#);
        assert_eq!(windows_word(""), r#""""#);
    }
}
