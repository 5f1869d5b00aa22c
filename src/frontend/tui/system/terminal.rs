//! The terminal, which is left as it was found however the browser ends.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::style::Color;

use crate::base::phrase::printable;
use crate::corpus;

static IS_ENTERED: AtomicBool = AtomicBool::new(false);

/// Reports of bare mouse movement, which crossterm asks for, would keep an idle browser awake.
const NO_MOUSE_MOVEMENT: &str = "\x1b[?1003l\x1b[?1002l\x1b[?1000h";

/// The terminal in raw mode, on its alternate screen. Dropping it, or a panic, restores it.
pub struct Terminal {
    screen: ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    mouse: bool,
    colour: bool,
}

impl Terminal {
    pub fn open(mouse: bool, colour: bool) -> io::Result<Self> {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !corpus::is_worker() {
                leave();
            }
            usual(panic);
        }));
        // Colours are taken out before drawing. crossterm's own way of doing that wipes bold and reverse too.
        crossterm::style::force_color_output(true);
        let screen = ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))?;
        let mut terminal = Self { screen, mouse, colour };
        terminal.enter()?;
        Ok(terminal)
    }

    /// Takes over the terminal, or does so afresh. The next frame is drawn whole.
    pub fn enter(&mut self) -> io::Result<()> {
        // A shell may have changed the mode while this process was stopped.
        disable_raw_mode()?;
        enable_raw_mode()?;
        if !IS_ENTERED.swap(true, Ordering::SeqCst) {
            execute!(io::stdout(), EnterAlternateScreen)?;
        }
        // Old Windows consoles lack it, and pasted text then arrives as keys.
        _ = execute!(io::stdout(), EnableBracketedPaste);
        if self.mouse {
            capture_mouse()?;
        }
        let size = self.screen.size()?;
        self.screen.resize(size.into())
    }

    /// Restores the terminal for another program, until [`Terminal::enter`].
    pub fn leave(&mut self) {
        leave();
    }

    /// Stops the process as Ctrl-Z does, where the system can, and takes the terminal again afterwards.
    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        {
            leave();
            signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
        }
        self.enter()
    }

    /// Draws a frame. The closure gives the place of the text cursor, if there is one.
    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        // A panic on another thread has left it, and its message must stay readable.
        if !is_entered() {
            return Ok(());
        }
        let colour = self.colour;
        self.screen.draw(|frame| {
            draw(frame.buffer_mut()).into_iter().for_each(|cursor| frame.set_cursor_position(cursor));
            frame.buffer_mut().content.iter_mut().filter(|_| !colour).for_each(|cell| cell.fg = Color::Reset);
        })?;
        Ok(())
    }

    /// Turns the mouse on or off, and gives whether it is now on.
    pub fn toggle_mouse(&mut self) -> io::Result<bool> {
        self.mouse = !self.mouse;
        if self.mouse { capture_mouse() } else { execute!(io::stdout(), DisableMouseCapture) }.map(|()| self.mouse)
    }

    /// Puts text on the clipboard by the escape sequence OSC 52, which works over SSH too.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        let encoded = base64::engine::general_purpose::STANDARD.encode(printable(text).as_bytes());
        write!(io::stdout(), "\x1b]52;c;{encoded}\x07")?;
        io::stdout().flush()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        leave();
    }
}

/// Whether the browser has the terminal now.
pub fn is_entered() -> bool {
    IS_ENTERED.load(Ordering::SeqCst)
}

fn capture_mouse() -> io::Result<()> {
    let quiet = if cfg!(windows) { "" } else { NO_MOUSE_MOVEMENT };
    execute!(io::stdout(), EnableMouseCapture, crossterm::style::Print(quiet))
}

/// Each step is tried whatever became of the others, for the terminal may be half gone.
fn leave() {
    if IS_ENTERED.swap(false, Ordering::SeqCst) {
        _ = execute!(io::stdout(), DisableMouseCapture);
        _ = execute!(io::stdout(), DisableBracketedPaste);
        _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        _ = disable_raw_mode();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// Runs itself again in a terminal, where it panics on another thread.
    #[test]
    fn a_panic_restores_the_terminal_before_its_message() {
        const INNER: &str = "TEISCOPE_TEST_PANIC";
        if std::env::var_os(INNER).is_some() {
            let _terminal = Terminal::open(true, true).unwrap();
            return assert!(std::thread::spawn(|| panic!("on purpose")).join().is_err() && !is_entered());
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_restores_the_terminal", "--nocapture"]);
        command.env(INNER, "1");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = Vec::new();
        _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut output);
        assert!(child.wait().unwrap().success());
        let output = String::from_utf8_lossy(&output);
        let marks = ["\x1b[?1049h", "\x1b[?1000l", "\x1b[?1049l", "on purpose"].map(|mark| output.find(mark).unwrap());
        assert!(marks.is_sorted());
    }
}
