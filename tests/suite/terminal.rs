//! The REPL and the other commands on a pseudo-terminal. A test waits for output, and never for a time.
#![cfg(unix)]

use std::{
    fs::{self, File},
    io::{Read, Write},
    os::unix::fs::PermissionsExt,
    process::Child,
    sync::mpsc::{Receiver, Sender, TryRecvError, channel},
    thread,
    time::Duration,
};

use rustix::{
    fs::{Mode, OFlags},
    io::{FdFlags, fcntl_setfd},
    pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt},
    termios::{LocalModes, tcgetattr},
};

use crate::support::{Folder, MLR};

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(300);
const UP: &str = "\x1b[A";
const END: &str = "\x04";

struct Terminal {
    child: Child,
    device: File,
    keys: Sender<String>,
    output: Receiver<Vec<u8>>,
    screen: Vec<u8>,
    /// How much of the screen has been waited for.
    seen: usize,
}

impl Terminal {
    /// `ahead` is typed before the program starts.
    fn start(folder: &Folder, arguments: &[&str], variables: &[(&str, &str)], ahead: &str) -> Self {
        let mut device = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
        fcntl_setfd(&device, FdFlags::CLOEXEC).and(grantpt(&device)).and(unlockpt(&device)).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let inner = rustix::fs::open(ptsname(&device, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
        device.write_all(ahead.as_bytes()).unwrap();
        let mut command = folder.command(&MLR, arguments);
        command.env("TERM", "xterm").env_remove("NO_COLOR").envs(variables.iter().copied());
        let end = || inner.try_clone().unwrap();
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();

        let ((keys, typed), (shown, output)) = (channel::<String>(), channel());
        let (mut writer, mut reader) = (device.try_clone().unwrap(), device.try_clone().unwrap());
        thread::spawn(move || typed.iter().try_for_each(|keys| writer.write_all(keys.as_bytes())));
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            // Linux may report that the program has gone while its last output is still on the way.
            for _ in 0..2 {
                while let Ok(count @ 1..) = reader.read(&mut bytes)
                    && shown.send(bytes[..count].to_vec()).is_ok()
                {}
            }
        });
        Self { child, device, keys, output, screen: Vec::new(), seen: 0 }
    }

    fn repl(folder: &Folder, variables: &[(&str, &str)]) -> Self {
        let mut terminal = Self::start(folder, &["repl"], variables, "");
        terminal.wait_for("mlr> ");
        terminal
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.keys.send(keys.to_owned()).unwrap();
        self
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) -> &mut Self {
        loop {
            if let Some(start) = self.screen[self.seen..].windows(text.len()).position(|it| it == text.as_bytes()) {
                self.seen += start + text.len();
                return self;
            }
            let Ok(more) = self.output.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", String::from_utf8_lossy(&self.screen[self.seen..]));
            };
            self.screen.extend(more);
        }
    }

    /// All that was shown, once the program has ended.
    #[track_caller]
    fn rest(&mut self) -> String {
        self.screen.extend(std::iter::from_fn(|| self.output.recv_timeout(PATIENCE).ok()).flatten());
        let screen = String::from_utf8_lossy(&self.screen).into_owned();
        assert_eq!(self.output.try_recv(), Err(TryRecvError::Disconnected), "it has not ended: {screen:?}");
        screen
    }

    /// The lines that are numbers, in a session that ends well.
    #[track_caller]
    fn numbers(&mut self) -> Vec<u64> {
        let (screen, status) = (self.rest(), self.child.wait().unwrap());
        assert!(status.success() && !screen.contains("Error") && !screen.contains("Warning"), "{status}: {screen}");
        let numbers: Vec<u64> = screen.lines().filter_map(|line| line.trim().parse().ok()).collect();
        assert!(!numbers.is_empty(), "no number in {screen:?}");
        numbers
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[test]
fn lines_typed_before_the_first_prompt_all_run() {
    let mut terminal = Terminal::start(&Folder::with(&[]), &["repl"], &[], "1 + 1\n2 + 2\n3 + 3\n\x04");
    assert_eq!(terminal.numbers(), [2, 4, 6]);
    assert!(tcgetattr(&terminal.device).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO));
}

#[test]
fn a_long_paste_without_brackets_arrives_whole() {
    let folder = Folder::with(&[]);
    let lines: String = (0..1000).map(|n| format!("\t{n}\t+\t1000\r")).collect();
    let windows = "const F : nat => nat\r\n\t| F Zero -> 7\r\n\t| F (Succ n) -> F n\r\n\r\nF 2\r\n";
    let paste = format!("{lines}{}1\r{windows}{END}", "1 + ".repeat(2500));
    assert_eq!(Terminal::repl(&folder, &[]).send(&paste).numbers(), Vec::from_iter((1000..2000).chain([2501, 7])));
}

#[test]
fn keys_wait_while_an_entry_runs() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::repl(&folder, &[]);
    terminal.send("const Spin : nat => nat | Spin Zero -> 7 | Spin (Succ n) -> Spin n\rSpin (10 ** 15)\r");
    terminal.wait_for("15)").wait_for("\n").send(&format!("{}1\r2 + 2\r", "1 + ".repeat(2500)));
    // A signal that comes before the entry has started stops nothing.
    let id = terminal.child.id().to_string();
    while !String::from_utf8_lossy(&terminal.screen).contains("interrupted") {
        folder.command("sh", &["-c", "kill -INT $0", &id]).status().unwrap();
        terminal.screen.extend(terminal.output.recv_timeout(Duration::from_secs(5)).unwrap_or_default());
    }
    terminal.wait_for("\n2501\r").wait_for("\n4\r");
}

#[test]
fn what_follows_ctrl_c_or_ctrl_d_is_kept() {
    let keys = format!("1 + (\rnonsense\x032 + 2\rconst F : nat => nat\r| F n -> 5\r{END}F 0\r{END}");
    assert_eq!(Terminal::repl(&Folder::with(&[]), &[]).send(&keys).numbers(), [4, 5]);
}

#[test]
fn a_paste_in_brackets_may_hold_several_entries() {
    let text = "1 + 1\ndef A := 1\n  + 2\nA\nconst F : nat => nat\n| F Zero -> 4\n| F (Succ n) -> F n\nF 1
        \n/// So it is.\nlemma L : 3 = 3\nproof\n  arith;\n\n  // nothing is left\nqed\nlemma M : 0 < 1 & 1 < 2\nsplit\n// both\narith\narith\nqed\n:undo\nqed\n2 + 3\n";
    let keys = format!("\x1b[200~{text}\x1b[201~\r{END}");
    assert_eq!(Terminal::repl(&Folder::with(&[]), &[]).send(&keys).numbers(), [2, 3, 4, 5]);
}

#[test]
fn tab_completes_what_fits_the_place() {
    let folder = Folder::with(&[("plant.mlg", "def Größe := 6"), ("my work/a.mlg", "")]);
    let mut terminal = Terminal::repl(&folder, &[]);
    terminal.send("import pla\t\rGrö\t + 1\r").wait_for("\n7\r");
    terminal.send("import std.li\t").wait_for("import std.list").send("\r:sh\t").wait_for(":show");
    terminal.send(" rever\t").wait_for(":show Reverse").wait_for("ReverseReverse").send("\r").wait_for("def Reverse");
    terminal.send("lemma L : all n : nat. 0 < n -> 0 < n\rassu\t").wait_for("assume");
    terminal
        .send(" n Positive\ruse \t")
        .wait_for("use \r\nPositive ")
        .wait_for(" more")
        .send("\x15use Posit\t\r")
        .wait_for("no goals");
    terminal.send("qed\r:save my\t").wait_for(":save my work/").send("\x05b.mlg\r").send(END).rest();
    assert!(folder.read("my work/b.mlg").contains("  assume n Positive;\n  use Positive;\nqed"));
}

#[test]
fn the_history_lasts_and_is_shared() {
    let (folder, history) = (Folder::with(&[]), [("MLR_HISTORY", "state/history")]);
    let [mut first, mut second] = [(); 2].map(|()| Terminal::repl(&folder, &history));
    first.send("1 + 1\r").wait_for("\n2\r");
    second.send("(2 +\r2)\r").wait_for("\n4\r");
    first.send("3 + 3\r:quit\r").rest();
    drop(second);
    let mut piped = folder.command("sh", &["-c", "echo 9 | \"$0\" repl", &MLR]);
    assert_eq!(piped.envs(history).env("TERM", "dumb").output().unwrap().stdout, b"9\n");
    assert_eq!(folder.read("state/history"), "\"1 + 1\"\n\"(2 +\\n2)\"\n\"3 + 3\"\n");
    assert_eq!(fs::metadata(folder.path().join("state/history")).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(Terminal::repl(&folder, &history).send(&format!("{UP}{UP}\r\x121 +\r{END}")).numbers(), [4, 2]);
}

#[test]
fn a_history_that_is_damaged_too_long_or_unwritable_is_no_obstacle() {
    let folder = Folder::with(&[]);
    let old = "\"0 + 0\"\n".repeat(150_000);
    folder.write("history", [old.as_bytes(), b"\"5 + 5\"\n\xff\0\n\"\\u001b[2J\"\n\"cut sho"].concat());
    for sum in [10, 11] {
        let mut terminal = Terminal::repl(&folder, &[("MLR_HISTORY", "history")]);
        assert_eq!(terminal.send(&format!("{UP} + 1\r{END}")).numbers(), [sum + 1]);
    }
    assert!(fs::metadata(folder.path().join("history")).unwrap().len() < 600_000);
    let screen =
        Terminal::repl(&folder, &[("MLR_HISTORY", "history/below")]).send(&format!("1 + 1\r{UP}\r{END}")).rest();
    assert_eq!((screen.matches("cannot keep the history").count(), screen.matches("\n2\r").count()), (1, 2));
}

#[test]
fn a_dumb_terminal_gets_no_escape_sequence() {
    let folder = Folder::with(&[("a.mlg", "def A := B")]);
    let commands: [(&[&str], &str); 6] = [
        (&["repl"], "unknown name"),
        (&["check", "a.mlg"], "failed"),
        (&["check", "--watch", "a.mlg"], "failed"),
        (&["solve", "x' = -x; x(0) = 1", "--to", "1", "--digits", "4"], "0.3679"),
        (&["--help"], "--version"),
        (&["chekc"], "--help"),
    ];
    for (arguments, last) in commands {
        let has_escape = |name| {
            // Each of these makes some crate choose colours.
            let variables = [("TERM", name), ("CI", "true"), ("CLICOLOR", "1")];
            let mut terminal = Terminal::start(&folder, arguments, &variables, "B\n");
            terminal.wait_for(last).screen.contains(&0x1b)
        };
        assert_eq!(["xterm", "dumb", "emacs"].map(has_escape), [true, false, false], "{arguments:?}");
    }
}

#[test]
fn a_long_check_names_the_proof_that_it_waits_for() {
    let quick: String = (0..20).map(|n| format!("lemma Quick{n} : Spin {n} = 0 by ng;\n")).collect();
    let spin = "const Spin : nat => nat | Spin 0 -> 0 | Spin (Succ n) -> Spin n";
    let folder = Folder::with(&[("a.mlg", &format!("{spin}\nlemma Slow : Spin (10 ** 30) = 0 by ng;\n{quick}"))]);
    let arguments = |seconds| ["check", ".", "--max-steps", "1000000000000000", "--timeout", seconds];
    Terminal::start(&folder, &arguments("1000"), &[], "").wait_for("/21 proving a.mlg:2 Slow");
    let screen = Terminal::start(&folder, &arguments("2"), &[("TERM", "dumb")], "").rest();
    assert!(screen.contains("failed") && !screen.contains("proving"), "{screen}");
}
