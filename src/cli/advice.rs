//! What to type instead, when Knuth's flags and our options are mixed up.

use std::ffi::OsString;
use std::path::Path;

/// The letters of the flags that most of his programs have.
const LETTERS: &str = "vmsdcCltTwW";
/// Our commands that someone may take for one of those programs.
const SEARCHES: [&str; 4] = ["count", "solve", "sample", "estimate"];

/// `words` follow the subcommand. `takes_flags` says whether that is one of Knuth's programs.
pub fn on_flags(subcommand: &str, takes_flags: bool, words: &[OsString]) -> Option<String> {
    let words = Vec::from_iter(words.iter().map(|word| word.to_string_lossy()));
    words.iter().enumerate().find_map(|(position, word)| {
        let bare = word.trim_start_matches('-');
        let has_dash = bare.len() < word.len();
        let (letter, value) = bare.split_at_checked(1)?;
        // `-m 1` and `-m=1` are as good guesses as `-m1`.
        let next = words.get(position + 1).filter(|_| has_dash && value.is_empty());
        let value = next.map_or(value.trim_start_matches('='), |next| next);
        let is_flag = match letter {
            "S" | "X" => has_dash && !value.is_empty(),
            _ => letter.starts_with(char::is_alphabetic) && value.parse::<f64>().is_ok(),
        };
        if !is_flag || Path::new(&**word).exists() {
            None
        } else if takes_flags {
            has_dash
                .then(|| format!("Knuth's flags have no dash and no space: type `{letter}{value}`"))
        } else {
            (LETTERS.contains(letter) && SEARCHES.contains(&subcommand))
                .then(|| instead_of(letter, value, subcommand))
        }
    })
}

fn instead_of(letter: &str, value: &str, subcommand: &str) -> String {
    let has_limits = ["count", "solve"].contains(&subcommand);
    let ours = match letter {
        "m" if has_limits => "to print solutions, type `dance solve --all`".into(),
        "t" if has_limits => format!("to stop after that many solutions, type `--limit {value}`"),
        "T" if has_limits => "to stop in time, type `--timeout SECONDS`".into(),
        "s" if !has_limits => format!("type `--seed {value}`"),
        _ => format!("for the options of {subcommand}, type `dance {subcommand} --help`"),
    };
    let flag = format!("{letter}{value}");
    format!("`{flag}` is a flag of Knuth's programs, as in `dance ssmcc-wtd {flag} FILE`; {ours}")
}
