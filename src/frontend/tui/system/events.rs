//! Keys and signals, each from a thread that sleeps until there is one.

use std::io;

use crossbeam_channel::{Receiver, Sender, unbounded};
use crossterm::event::{self, Event};

/// What a shell reports of a program that Ctrl-C has ended.
pub const INTERRUPTED: u8 = 130;

/// Reads one event, and no other until it is told to, so that it never takes a key that is meant for the editor.
pub struct Keyboard {
    pub events: Receiver<io::Result<Event>>,
    turns: Sender<()>,
}

impl Keyboard {
    pub fn start() -> io::Result<Self> {
        let ((sender, events), (turns, turn)) = (unbounded(), unbounded());
        let read = move || while sender.send(event::read()).is_ok() && turn.recv().is_ok() {};
        std::thread::Builder::new().name("keyboard".into()).spawn(read)?;
        Ok(Self { events, turns })
    }

    /// Lets the thread read one more event.
    pub fn read_next(&self) {
        _ = self.turns.send(());
    }
}

/// What a signal asks of the browser.
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has these signals"))]
pub enum Signal {
    /// With the exit code.
    End(u8),
    Interrupt,
    Stop,
    Continue,
}

/// Starts to catch signals, and gives the channel on which they arrive.
#[cfg(unix)]
pub fn signals() -> io::Result<Receiver<Signal>> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT])?;
    let (sender, receiver) = unbounded();
    let relay = move || {
        for number in signals.forever() {
            let signal = match number {
                SIGINT | SIGQUIT => Signal::Interrupt,
                // Ctrl-Z in the editor stops the whole job, and the loop is waiting for the editor.
                SIGTSTP if !super::terminal::is_entered() => {
                    _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
                    continue;
                }
                SIGTSTP => Signal::Stop,
                SIGCONT => Signal::Continue,
                _ => Signal::End(128 + number as u8),
            };
            _ = sender.send(signal);
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(relay)?;
    Ok(receiver)
}

#[cfg(not(unix))]
pub fn signals() -> io::Result<Receiver<Signal>> {
    Ok(crossbeam_channel::never())
}
