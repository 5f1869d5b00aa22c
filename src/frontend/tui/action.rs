//! All that a key or a click can do. One table feeds the keys, the footer and the help.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use self::Key::{Char, Code, Ctrl};
use crate::audit::entry::{Column, Order, Status};

/// Something that the user asks for. [`BINDINGS`] describes those that have keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Move(Motion),
    Left,
    Right,
    Open,
    Back,
    /// Moves the focus through the panes.
    Focus(Way),
    /// Turns to another pane, and leaves the focus where it is.
    Turn(Way),
    /// Shows the pane with this index.
    Pane(usize),
    /// Shows the view with this index.
    View(usize),
    CycleViews(Way),
    Zoom,
    Filter,
    Failing,
    Verdict(Status),
    Require,
    Exclude,
    Sort,
    SortBy(Order),
    Columns,
    ToggleColumn(Column),
    Find,
    /// Goes to a match of what is being searched for.
    Seek(Way),
    XPath,
    /// Goes to the next or previous finding, or to a match while there is a search.
    Step(Way),
    Edit,
    Mend,
    Undo,
    Follow,
    /// Between the text and the source, at the same place.
    Text,
    /// Between the edited and the source reading.
    Reading,
    Explain,
    Fold,
    Wrap,
    Copy,
    Export,
    Profile,
    Fetch,
    Rescan,
    Mouse,
    Redraw,
    Help,
    Suspend,
    Quit,
    /// A click on a panel, away from its rows.
    Panel(Side),
    /// A click on a row.
    Point(Side, usize),
    Wheel(Side, Way),
    /// A click on a completion.
    Complete(usize),
}

/// A direction in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Forward,
    Backward,
}

impl Way {
    /// The indexes below `count` that follow `from`, going round the ends, and last `from` itself.
    pub fn round(self, from: usize, count: usize) -> impl Iterator<Item = usize> {
        (1..=count).map(move |steps| (from + if self == Self::Forward { steps } else { count - steps }) % count)
    }
}

/// A movement of the selection or the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Row(Way),
    /// One notch of the wheel.
    Notch(Way),
    HalfPage(Way),
    Page(Way),
    End(Way),
}

impl Motion {
    /// The direction and the number of rows to move, where a page has `page` rows.
    pub fn reach(self, page: usize) -> (Way, usize) {
        match self {
            Self::Row(way) => (way, 1),
            Self::Notch(way) => (way, 3),
            Self::HalfPage(way) => (way, (page / 2).max(1)),
            Self::Page(way) => (way, page.saturating_sub(1).max(1)),
            Self::End(way) => (way, usize::MAX),
        }
    }
}

/// A view's list, or what stands beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Side {
    #[default]
    Main,
    Detail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Char(' ') => write!(formatter, "Space"),
            Char(character) => write!(formatter, "{character}"),
            Ctrl(character) => write!(formatter, "Ctrl-{}", character.to_ascii_uppercase()),
            Code(KeyCode::Up) => write!(formatter, "↑"),
            Code(KeyCode::Down) => write!(formatter, "↓"),
            Code(KeyCode::Left) => write!(formatter, "←"),
            Code(KeyCode::Right) => write!(formatter, "→"),
            Code(KeyCode::PageUp) => write!(formatter, "PgUp"),
            Code(KeyCode::PageDown) => write!(formatter, "PgDn"),
            Code(KeyCode::BackTab) => write!(formatter, "Shift-Tab"),
            Code(KeyCode::F(number)) => write!(formatter, "F{number}"),
            Code(code) => write!(formatter, "{code:?}"),
        }
    }
}

/// An action with its keys and its descriptions.
pub struct Binding {
    pub action: Action,
    /// All of them work, and the footer shows the first.
    pub keys: &'static [Key],
    /// A word or two for the footer.
    pub label: &'static str,
    pub help: &'static str,
}

const fn bind(action: Action, keys: &'static [Key], label: &'static str, help: &'static str) -> Binding {
    Binding { action, keys, label, help }
}

/// Every binding, grouped under the headings of the help.
#[rustfmt::skip]
pub const BINDINGS: &[(&str, &[Binding])] = {
    use Action::*;
    use Way::{Backward, Forward};
    &[
        ("Explore", &[
            bind(Filter, &[Char('/')], "filter", "Filter the documents as you type; Tab completes"),
            bind(Open, &[Code(KeyCode::Enter)], "open", "Open what the row counts, and add its term to the filter"),
            bind(Back, &[Code(KeyCode::Esc), Code(KeyCode::Backspace)], "back", "Take back the last step"),
            bind(CycleViews(Forward), &[Char('v')], "view", "Next view; the digits go straight to one"),
            bind(CycleViews(Backward), &[Char('V')], "view", "Previous view"),
            bind(Failing, &[Char('!')], "failing", "Only the documents that fail, or all again"),
            bind(Require, &[Char('+')], "require", "Only the documents that the row counts"),
            bind(Exclude, &[Char('-')], "exclude", "Only the documents that the row does not count"),
            bind(Sort, &[Char('s')], "sort", "Sort the documents"),
            bind(Columns, &[Char('c')], "columns", "Add a column to the list of documents, or take one away"),
            bind(Find, &[Char('f'), Ctrl('f')], "find", "Find text in this list, the text or the source"),
            bind(Text, &[Char('t')], "text/XML", "Read the text here; from the text, see its XML"),
            bind(Reading, &[Char('R')], "reading", "Switch between the edited and the source reading"),
            bind(XPath, &[Char(':')], "XPath", "Evaluate XPath in each document that matches"),
        ]),
        ("Mend", &[
            bind(Step(Forward), &[Char('n')], "next finding", "Next finding, or next match of what f finds"),
            bind(Step(Backward), &[Char('N')], "previous", "Previous finding or match"),
            bind(Edit, &[Char('e')], "edit", "Open your editor at this line"),
            bind(Mend, &[Char('M')], "mend", "Show the mend of this finding or group, or rename this likely typo"),
            bind(Undo, &[Char('u')], "undo", "Take back the last write"),
            bind(Follow, &[Char('o')], "follow", "Follow a pointer; Esc comes back"),
            bind(Explain, &[Char('K')], "explain", "What this element or attribute means, and what it allows"),
            bind(Profile, &[Char('p')], "profile", "Check against a profile, such as OpenEdition's"),
            bind(Fetch, &[Char('F')], "fetch", "Show the schemas that are missing, and fetch them"),
            bind(Rescan, &[Char('r')], "rescan", "Look for changes now"),
            bind(Copy, &[Char('y')], "copy", "Copy the path, the XPath, or the filter as a command"),
            bind(Export, &[Char('x')], "export", "Export this list as CSV, JSON or text"),
        ]),
        ("Move", &[
            bind(Move(Motion::Row(Forward)), &[Code(KeyCode::Down), Char('j')], "down", "Down"),
            bind(Move(Motion::Row(Backward)), &[Code(KeyCode::Up), Char('k')], "up", "Up"),
            bind(Right, &[Code(KeyCode::Right), Char('l')], "in", "Into the pane; unfold; scroll right"),
            bind(Left, &[Code(KeyCode::Left), Char('h')], "out", "Out to the list; fold; scroll left"),
            bind(Move(Motion::Page(Forward)), &[Code(KeyCode::PageDown)], "page", "A page down"),
            bind(Move(Motion::Page(Backward)), &[Code(KeyCode::PageUp)], "page", "A page up"),
            bind(Move(Motion::HalfPage(Forward)), &[Ctrl('d')], "down", "Half a page down"),
            bind(Move(Motion::HalfPage(Backward)), &[Ctrl('u')], "up", "Half a page up"),
            bind(Move(Motion::End(Backward)), &[Char('g'), Code(KeyCode::Home)], "first", "To the start"),
            bind(Move(Motion::End(Forward)), &[Char('G'), Code(KeyCode::End)], "last", "To the end"),
            bind(Focus(Forward), &[Code(KeyCode::Tab)], "pane", "Next pane"),
            bind(Focus(Backward), &[Code(KeyCode::BackTab)], "pane", "Previous pane"),
            bind(Turn(Forward), &[Char(']')], "pane", "Show the next pane, and stay in the list"),
            bind(Turn(Backward), &[Char('[')], "pane", "Show the previous pane, and stay in the list"),
        ]),
        ("Screen", &[
            bind(Fold, &[Char(' ')], "fold", "Fold or unfold a part of the header"),
            bind(Wrap, &[Char('w')], "wrap", "Wrap long lines of the source, or cut them"),
            bind(Zoom, &[Char('z')], "zoom", "Give this pane the whole screen, or share it again"),
            bind(Mouse, &[Char('m')], "mouse", "Switch the mouse off, to select text, or on again"),
            bind(Redraw, &[Ctrl('l')], "redraw", "Draw the screen afresh"),
            bind(Help, &[Char('?'), Code(KeyCode::F(1))], "help", "This help"),
            bind(Suspend, &[Ctrl('z')], "suspend", "Suspend; fg comes back"),
            bind(Quit, &[Char('q'), Ctrl('c')], "quit", "Quit"),
        ]),
    ]
};

fn bindings() -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().flat_map(|(_, bindings)| *bindings)
}

impl Key {
    pub fn of(event: KeyEvent) -> Self {
        // AltGr arrives as Ctrl and Alt on Windows.
        let is_control =
            event.modifiers.contains(KeyModifiers::CONTROL) && !event.modifiers.contains(KeyModifiers::ALT);
        match event.code {
            KeyCode::Char('j' | 'm') if is_control => Code(KeyCode::Enter),
            KeyCode::Char(character) if is_control => Ctrl(character),
            KeyCode::Char(character) => Char(character),
            code => Code(code),
        }
    }

    pub fn action(self) -> Option<Action> {
        match self {
            Char(digit @ '0'..='9') => Some(Action::View(digit as usize - '0' as usize)),
            key => bindings().find(|binding| binding.keys.contains(&key)).map(|binding| binding.action),
        }
    }
}

impl Action {
    pub fn binding(self) -> Option<&'static Binding> {
        bindings().find(|binding| binding.action == self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_does_one_thing_and_the_manual_names_it() {
        let manual = include_str!("../../../docs/browser.md");
        for binding in bindings() {
            for key in binding.keys {
                assert_eq!(key.action(), Some(binding.action), "{key}");
                assert!(manual.contains(&format!("`{key}`")), "{key} is not in the manual");
            }
        }
    }
}
