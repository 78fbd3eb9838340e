//! SIGINT and SIGTERM: the first asks the search to stop and report, and a second ends the process.
//!
//! A shell leaves a loop only if its child died of the Ctrl-C, and a batch system looks for its own
//! SIGTERM likewise. So those two are raised again once the report is out. A SIGINT from another
//! program is not, and the exit status is then 130.

// The handlers call only what POSIX allows there: atomics, `clock_gettime`, `signal`, `alarm`,
// `raise`, `tcgetpgrp`, `getpgrp` and `_exit`.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use libc::{SIG_DFL, SIGINT, sighandler_t};

/// `timeout` signals its child and then the child's group. Within this many milliseconds, that is one
/// request and not two.
const ECHO_MILLIS: u64 = 250;

struct Catcher {
    on_signal: Box<dyn Fn() + Send + Sync>,
    started: Instant,
    /// When the first signal came, in milliseconds after `started`. It is `u64::MAX` until then.
    first_at: AtomicU64,
    /// The signal that the process is to die of, or 0.
    fatal: AtomicI32,
}

static CATCHER: OnceLock<Catcher> = OnceLock::new();

/// Only the first call in a process has any effect.
///
/// # Safety
/// `on_signal` runs in a signal handler, so it must not allocate or take a lock.
pub(super) unsafe fn catch(on_signal: impl Fn() + Send + Sync + 'static) {
    let (on_signal, started) = (Box::new(on_signal), Instant::now());
    let catcher = Catcher { on_signal, started, first_at: u64::MAX.into(), fatal: 0.into() };
    if CATCHER.set(catcher).is_ok() {
        install();
    }
}

pub(super) fn one_was_caught() -> bool {
    CATCHER.get().is_some_and(|catcher| catcher.first_at.load(Relaxed) != u64::MAX)
}

/// The last step of the program.
pub fn raise_again() {
    if let Some(signal @ 1..) = CATCHER.get().map(|catcher| catcher.fatal.load(Relaxed)) {
        die_of(signal);
    }
}

fn receive(signal: c_int, is_typed: bool) {
    let Some(catcher) = CATCHER.get() else { return };
    if is_typed || signal != SIGINT {
        catcher.fatal.store(signal, Relaxed);
    }
    let now = catcher.started.elapsed().as_millis() as u64;
    match catcher.first_at.fetch_min(now, Relaxed) {
        u64::MAX => (catcher.on_signal)(),
        first if is_typed || now > first + ECHO_MILLIS => {
            raise_again();
            // SAFETY: `_exit` has no precondition.
            unsafe { libc::_exit(128 + signal) }
        }
        _ => {}
    }
}

extern "C" fn die_of(signal: c_int) -> ! {
    // SAFETY: these have no precondition.
    unsafe {
        libc::signal(signal, SIG_DFL);
        libc::raise(signal);
        // The first process of a container is immune to its own signals.
        libc::_exit(128 + signal)
    }
}

#[cfg(unix)]
fn install() {
    /// After SIGTERM, a report that nobody reads is given this many seconds.
    const GRACE: u32 = 3;

    extern "C" fn on_alarm(_: c_int) {
        die_of(libc::SIGTERM)
    }

    extern "C" fn handler(signal: c_int, info: &libc::siginfo_t, _: *mut libc::c_void) {
        if signal == libc::SIGTERM {
            // SAFETY: the handler has the type that `signal` expects.
            unsafe {
                libc::signal(libc::SIGALRM, on_alarm as *const () as sighandler_t);
                libc::alarm(GRACE);
            }
        }
        receive(signal, signal == SIGINT && is_from_terminal(info));
    }

    for signal in [SIGINT, libc::SIGTERM] {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the type for `SA_SIGINFO`.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            if action.sa_sigaction != libc::SIG_IGN {
                action.sa_sigaction = handler as *const () as sighandler_t;
                action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_NODEFER;
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    }
}

#[cfg(target_os = "linux")]
fn is_from_terminal(info: &libc::siginfo_t) -> bool {
    info.si_code == libc::SI_KERNEL
}

/// macOS names the terminal's program as the sender of a Ctrl-C, so the sender tells nothing. A signal
/// is taken to be typed if the run is in the terminal's foreground.
#[cfg(all(unix, not(target_os = "linux")))]
fn is_from_terminal(_: &libc::siginfo_t) -> bool {
    // SAFETY: these have no precondition.
    (0..3).any(|stream| unsafe { libc::tcgetpgrp(stream) == libc::getpgrp() })
}

/// C's own `signal` goes back to the default action after one Ctrl-C.
#[cfg(not(unix))]
fn install() {
    extern "C" fn handler(signal: c_int) {
        receive(signal, false);
    }
    // SAFETY: the handler has the type that `signal` expects.
    unsafe { libc::signal(SIGINT, handler as *const () as sighandler_t) };
}
