//! Running `dance`, and looking at what it did.

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::thread;

use tempfile::NamedTempFile;

pub const DANCE: &str = env!("CARGO_BIN_EXE_dance");

#[derive(Debug, PartialEq)]
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Printed {
    /// The object of `--json`.
    pub fn statistics(&self) -> serde_json::Value {
        serde_json::from_str(self.out.lines().last().unwrap()).unwrap()
    }
}

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(DANCE);
    command.args(arguments.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// A run that is to get SIGINT must not inherit its action, which a background job sets to ignore.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn command_with_sigint(arguments: &str, action: libc::sighandler_t) -> Command {
    use std::os::unix::process::CommandExt;
    assert!([libc::SIG_DFL, libc::SIG_IGN].contains(&action));
    let mut command = command(arguments);
    // SAFETY: the closure makes only a system call, and installs no handler.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, action);
            Ok(())
        })
    };
    command
}

pub fn start(command: &mut Command, input: impl AsRef<[u8]>) -> Child {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // A run that is refused may never read its input.
    thread::spawn(move || stdin.write_all(&input));
    child
}

#[track_caller]
pub fn finish(status: i32, child: Child) -> Printed {
    let output = child.wait_with_output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(output.status.code(), Some(status), "{err}");
    Printed { out, err }
}

/// Runs in the crate's root, and checks the exit status.
#[track_caller]
pub fn dance(status: i32, arguments: &str, input: impl AsRef<[u8]>) -> Printed {
    finish(status, start(&mut command(arguments), input))
}

/// Runs a script in an empty folder, where `dance` is on the path and `$ROOT` is the crate's root.
#[cfg(unix)]
#[track_caller]
pub fn shell(status: i32, script: &str) -> Printed {
    let (folder, mut shell) = (tempfile::tempdir().unwrap(), Command::new("sh"));
    let binaries = std::path::Path::new(DANCE).parent().unwrap().display();
    shell.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
    shell.env("ROOT", env!("CARGO_MANIFEST_DIR")).env_remove("DANCE").current_dir(&folder);
    shell.args(["-c", script]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    finish(status, shell.spawn().unwrap())
}

pub fn generate(puzzle: &str) -> String {
    dance(0, &format!("gen {puzzle}"), "").out
}

/// A refusal prints nothing on standard output.
#[track_caller]
pub fn assert_refused(status: i32, arguments: &str, input: impl AsRef<[u8]>, reason: &str) {
    let printed = dance(status, arguments, input);
    assert_has(&printed.err, reason);
    assert_eq!(printed.out, "");
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

/// A temporary file, which shows as its path.
pub struct File(NamedTempFile);

impl File {
    pub fn of(contents: impl AsRef<[u8]>) -> Self {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(contents.as_ref()).unwrap();
        Self(file)
    }

    pub fn read(&self) -> String {
        std::fs::read_to_string(&self.0).unwrap()
    }
}

impl std::fmt::Display for File {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.path().display().fmt(formatter)
    }
}

#[cfg(unix)]
pub fn interrupt(child: &Child) {
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
