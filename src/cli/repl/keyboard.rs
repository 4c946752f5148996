//! The mode of the terminal while no line is being edited.
//!
//! In its usual mode it would cut a line that is typed ahead at a few kilobytes, double the line breaks of a paste from
//! Windows, and echo all that into the results.

use std::io::{IsTerminal, stdin, stdout};

#[cfg(unix)]
use rustix::termios::{InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};

use crate::cli::terminal;

/// As long as this lives, keys wait as they were typed. Ctrl-C still interrupts, and drops none of them.
pub struct Keyboard {
    #[cfg(unix)]
    usual: Termios,
    /// The bytes that were waiting already.
    pub early: u64,
}

impl Keyboard {
    /// `None` where lines cannot be edited.
    pub fn take() -> Option<Self> {
        (stdin().is_terminal() && stdout().is_terminal() && !terminal::is_dumb()).then(Self::set_mode)?
    }

    #[cfg(unix)]
    fn set_mode() -> Option<Self> {
        let usual = tcgetattr(stdin()).ok()?;
        let mut mode = usual.clone();
        mode.input_modes -= InputModes::ICRNL;
        mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::IEXTEN;
        mode.local_modes |= LocalModes::NOFLSH;
        (mode.special_codes[SpecialCodeIndex::VMIN], mode.special_codes[SpecialCodeIndex::VTIME]) = (1, 0);
        tcsetattr(stdin(), OptionalActions::Now, &mode).ok()?;
        Some(Self { usual, early: rustix::io::ioctl_fionread(stdin()).unwrap_or(0) })
    }

    #[cfg(not(unix))]
    fn set_mode() -> Option<Self> {
        Some(Self { early: 0 })
    }
}

#[cfg(unix)]
impl Drop for Keyboard {
    fn drop(&mut self) {
        // It fails only if the terminal has gone.
        let _ = tcsetattr(stdin(), OptionalActions::Now, &self.usual);
    }
}
