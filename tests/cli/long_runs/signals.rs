//! Ctrl-C at a terminal, and signals from other programs.

// A terminal of the child's own can be had only through C.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ExitStatus};
use std::ptr::{null, null_mut};
use std::thread;
use std::time::Duration;

use libc::{SIG_DFL, SIG_IGN, SIGINT, SIGTERM};

use crate::run::{Printed, assert_has, command_with_sigint, generate, start};

/// The user's side, and the program's.
fn new_terminal() -> (File, File) {
    let (mut keyboard, mut terminal) = (0, 0);
    // SAFETY: the two descriptors are new.
    unsafe {
        assert_eq!(libc::openpty(&mut keyboard, &mut terminal, null_mut(), null(), null()), 0);
        (File::from_raw_fd(keyboard), File::from_raw_fd(terminal))
    }
}

/// A run that would take years, with a controlling terminal. Its streams are still pipes.
struct Run {
    child: Child,
    keyboard: File,
    _terminal: File,
}

impl Run {
    /// Returns once the run catches signals.
    fn start(arguments: &str, puzzle: &str, on_sigint: libc::sighandler_t) -> Self {
        let mut command = command_with_sigint(arguments, on_sigint);
        let (keyboard, _terminal) = new_terminal();
        let terminal = _terminal.as_raw_fd();
        // SAFETY: the closure makes only system calls.
        unsafe {
            command.pre_exec(move || {
                libc::setsid();
                libc::ioctl(terminal, libc::TIOCSCTTY, 0);
                Ok(())
            })
        };
        let run = Self { child: start(&mut command, generate(puzzle)), keyboard, _terminal };
        while !run.mask_has("SigCgt:", SIGTERM) {
            thread::sleep(Duration::from_millis(1));
        }
        run
    }

    fn mask_has(&self, label: &str, signal: i32) -> bool {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        assert!(!status.contains("zombie"), "the run ended too soon");
        let mask = status.lines().find_map(|line| line.strip_prefix(label)).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
    }

    /// Returns once the output that nobody reads has filled its pipe.
    fn blocked(self) -> Self {
        let pipe = self.child.stdout.as_ref().unwrap().as_raw_fd();
        let mut bytes: libc::c_int = 0;
        while bytes < 1 << 15 {
            // SAFETY: `bytes` is valid for writing.
            unsafe { libc::ioctl(pipe, libc::FIONREAD, &mut bytes) };
            thread::sleep(Duration::from_millis(1));
        }
        self
    }

    fn type_ctrl_c(&mut self) {
        self.keyboard.write_all(b"\x03").unwrap();
    }

    fn send(&self, signal: i32) {
        // SAFETY: `kill` has no precondition, and the child has not been reaped.
        unsafe { libc::kill(self.child.id() as i32, signal) };
    }

    fn finish(self) -> (ExitStatus, Printed) {
        let output = self.child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        (output.status, Printed { out, err })
    }
}

const COMMANDS: [(&str, &str); 6] = [
    ("ssmcc-wtd --json", "queens 40"),
    ("dlx1 --threads 2 --json", "queens 40"),
    ("count --json", "queens 40"),
    ("solve --all --format numbers --json", "queens 40"),
    ("obdd --json -", "queens 40"),
    ("obdd m0 --board 12x12 --json", "queens 1"),
];

#[test]
fn each_signal_gives_the_statistics_and_then_its_own_ending() {
    for (arguments, puzzle) in COMMANDS {
        for (sent, ending) in [
            (None, (Some(SIGINT), None)),
            (Some(SIGINT), (None, Some(130))),
            (Some(SIGTERM), (Some(SIGTERM), None)),
        ] {
            let mut run = Run::start(arguments, puzzle, SIG_DFL);
            match sent {
                Some(signal) => run.send(signal),
                None => run.type_ctrl_c(),
            }
            let (status, printed) = run.finish();
            assert_eq!((status.signal(), status.code()), ending, "{arguments}");
            assert_eq!(printed.statistics()["status"], "interrupted", "{arguments}");
            assert_has(&printed.err, "interrupted");
        }
    }
}

/// The first step of each would take minutes.
#[test]
fn a_long_step_is_broken_off() {
    let options = (0..400_000).map(|color| format!("a x:{color}\nb x:{color}\n"));
    let input =
        crate::run::File::of(String::from_iter(["a b | x\n".into()].into_iter().chain(options)));
    for program in ["xccdc", "dlx-pre"] {
        let run = Run::start(&format!("{program} {input}"), "queens 1", SIG_DFL);
        thread::sleep(Duration::from_millis(300));
        run.send(SIGINT);
        let (status, printed) = run.finish();
        assert_eq!(status.code(), Some(130), "{}", printed.err);
        let mems =
            printed.err.lines().rfind(|line| line.contains(" mems")).unwrap().split(['+', ' ']);
        assert!(mems.filter_map(|word| word.parse::<u64>().ok()).all(|it| it < 50_000_000_000));
    }
}

#[test]
fn a_label_is_escaped_only_on_a_terminal() {
    let (table, mut screen) = (crate::run::File::of("Name,a,b\n\x1b[31mred,1,1\n"), [0; 99]);
    let (mut keyboard, terminal) = new_terminal();
    assert!(
        crate::run::command(&format!("solve {table}"))
            .stdout(terminal.try_clone().unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );
    let length = keyboard.read(&mut screen).unwrap();
    assert_has(str::from_utf8(&screen[..length]).unwrap(), r"\u001b[31mred");
    assert_has(&crate::run::dance(0, &format!("solve {table}"), "").out, "\x1b[31mred");
}

#[test]
fn an_ignored_sigint_stays_ignored() {
    let run = Run::start("count", "queens 40", SIG_IGN);
    assert!(run.mask_has("SigIgn:", SIGINT));
    run.send(SIGTERM);
    assert_eq!(run.finish().0.signal(), Some(SIGTERM));
}

#[test]
fn a_blocked_run_is_ended_by_ctrl_c_again_or_by_sigterm() {
    let blocked = || Run::start("dlx1 m1", "dominoes 12x12", SIG_DFL).blocked();
    let (mut typed_at, mut terminated) = (blocked(), blocked());
    terminated.send(SIGTERM);
    while typed_at.child.try_wait().unwrap().is_none() {
        typed_at.type_ctrl_c();
        thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(typed_at.child.wait().unwrap().signal(), Some(SIGINT));
    assert_eq!(terminated.child.wait().unwrap().signal(), Some(SIGTERM));
}
