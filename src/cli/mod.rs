//! Arguments to a call.

mod advice;
mod cheapest;
mod choices;
mod convert;
mod count;
mod estimate;
mod explain;
mod files;
mod help;
mod knuth;
mod merge;
mod obdd;
mod printer;
mod proof;
mod puzzle;
mod question;
mod sample;
mod solve;
mod source;
mod split;
mod tally;
mod task;

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::Path;

use clap::error::ErrorKind;
use clap::{ArgMatches, FromArgMatches, Subcommand};

use crate::error::{Error, Result};
use crate::knuth::programs;

const DEFAULT_PROGRAM: &str = "ssmcc-wtd";

#[derive(Subcommand)]
enum Command {
    /// Count the solutions, as fast as possible
    Count(count::Count),
    /// Print one solution, or more
    Solve(solve::Solve),
    /// Print solutions drawn uniformly at random
    Sample(sample::Sample),
    /// Say why there is no solution
    Explain(explain::Explain),
    /// Write the problem for another solver: OPB, MPS, CNF or Knuth's own
    Convert(convert::Convert),
    /// Symmetric knight's tours, or a file's covers, by decision diagram
    Obdd(obdd::Args),
    /// Predict a search's size and time by random probes
    Estimate(estimate::Args),
    /// Add up the results of --shard
    Merge(merge::Merge),
    #[command(flatten)]
    Puzzle(puzzle::Command),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
    /// Print the licences of what is in this binary
    Notices,
}

fn without_subcommands() -> clap::Command {
    clap::Command::new("dance")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .propagate_version(true)
        .subcommand_required(true)
        .override_usage("dance [COMMAND] [FLAG...] [FILE]    (more: dance COMMAND --help)")
}

/// Our own subcommands, and one for each of Knuth's exact-cover programs.
fn command(is_wanted: impl Fn(&str) -> bool) -> clap::Command {
    Command::augment_subcommands(without_subcommands()).subcommands(knuth::subcommands(is_wanted))
}

fn is_program(name: &str) -> bool {
    programs().any(|program| program.name == name)
}

fn takes_flags(name: &str) -> bool {
    name == "obdd" || is_program(name)
}

pub fn run() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args_os());
    let stems = Vec::from_iter(arguments.iter().filter_map(|word| Path::new(word).file_stem()));
    let is_wanted = |name: &str| name == DEFAULT_PROGRAM || stems.contains(&OsStr::new(name));
    // Making our own subcommands would take longer than a small search. A link named `obdd` needs them.
    let root = match arguments.get(1).and_then(|word| word.to_str()) {
        Some(word) if is_program(word) && !stems.contains(&OsStr::new("obdd")) => {
            without_subcommands().subcommands(knuth::subcommands(is_wanted))
        }
        _ => command(is_wanted),
    };
    let arguments = with_subcommand_first(&root, arguments);
    let overview = help::overview(&root);
    let advice = || {
        let (name, words) = (arguments.get(1)?.to_str()?, &arguments[2..]);
        advice::on_flags(name, takes_flags(name), words)
    };
    let matches = match root.help_template(overview).try_get_matches_from(&arguments) {
        Ok(matches) => matches,
        Err(error) => {
            let advice = advice().filter(|_| error.kind() == ErrorKind::UnknownArgument);
            return Err(Error::Usage(advice.unwrap_or_else(|| error.exit())));
        }
    };
    // A flag that comes alone is taken for the name of the input.
    dispatch(&matches).map_err(|error| match advice().filter(|_| error.is_missing_file()) {
        Some(advice) => Error::Input(format!("{error}\ndance: {advice}")),
        None => error,
    })
}

fn dispatch(matches: &ArgMatches) -> Result<()> {
    if let Some((name, matches)) = matches.subcommand().filter(|(name, _)| is_program(name)) {
        return knuth::Args::from_arg_matches(matches)
            .unwrap_or_else(|error| error.exit())
            .run(name);
    }
    match Command::from_arg_matches(matches).unwrap_or_else(|error| error.exit()) {
        Command::Count(count) => count.run(),
        Command::Solve(solve) => solve.run(),
        Command::Sample(sample) => sample.run(),
        Command::Explain(explain) => explain.run(),
        Command::Convert(convert) => convert.run(),
        Command::Obdd(args) => args.run(),
        Command::Estimate(args) => args.run(),
        Command::Merge(merge) => merge.run(),
        Command::Puzzle(command) => command.run(),
        Command::Completions { shell } => {
            // The generator would panic on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(|_| true), "dance", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
        Command::Notices => {
            let notices = [include_str!("../../LICENSE"), include_str!("../../NOTICES")].join("\n");
            Ok(io::stdout().write_all(notices.as_bytes())?)
        }
        Command::Man => Ok(help::manual(command(|_| true), &mut io::stdout())?),
    }
}

/// The subcommand is the name that the binary was started by, or else the first word that is no
/// option, or else the default.
fn with_subcommand_first(command: &clap::Command, mut arguments: Vec<OsString>) -> Vec<OsString> {
    let link =
        arguments.first().and_then(|path| Path::new(path).file_stem()).and_then(OsStr::to_str);
    let link = link.filter(|&name| takes_flags(name)).map(OsString::from);
    let takes_value = |word: &OsStr| {
        let name = word.to_str().and_then(|word| word.strip_prefix("--"));
        let mut options = command.get_subcommands().flat_map(clap::Command::get_arguments);
        name.is_some()
            && options.any(|option| option.get_long() == name && option.get_action().takes_values())
    };
    let asks_for_help =
        |word: &OsString| ["-h", "--help", "-V", "--version"].iter().any(|it| word == it);
    let mut first_word = 1;
    let is_option = |word: &&OsString| word.len() > 1 && word.as_encoded_bytes()[0] == b'-';
    while let Some(option) = arguments.get(first_word).filter(is_option) {
        first_word += 1 + usize::from(takes_value(option));
    }
    let subcommand = match (link, arguments.get(first_word)) {
        (Some(program), _) => program,
        (_, Some(word)) if word == "help" || command.find_subcommand(word).is_some() => {
            arguments.remove(first_word)
        }
        _ if arguments.get(1).is_some_and(asks_for_help) => return arguments,
        _ => DEFAULT_PROGRAM.into(),
    };
    [OsString::from("dance"), subcommand].into_iter().chain(arguments.into_iter().skip(1)).collect()
}
