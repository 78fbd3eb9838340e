//! The words after a program's name: Knuth's dashless flags, and at most one input file.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, Result};
use crate::knuth::program::Flags;

/// `letters` are the flags that `program` defines.
pub fn parse(words: &[OsString], program: &str, letters: &str) -> Result<(Flags, Option<PathBuf>)> {
    let (mut flags, mut input) = (Flags::default(), None::<PathBuf>);
    for word in words {
        let text = word.to_string_lossy();
        let is_flag = set_number(&mut flags, &text).is_some() || set_shape(&mut flags, word);
        if is_flag && !text.starts_with(|letter| letters.contains(letter)) {
            let known = letters.chars().map(String::from).collect::<Vec<_>>().join(" ");
            return Err(Error::Usage(format!(
                "{program} has no flag `{text}`; its flags are {known}"
            )));
        } else if is_flag {
            continue;
        } else if text != "-" && !text.contains(['.', '/']) && !Path::new(word).exists() {
            return Err(Error::Usage(format!(
                "`{text}` is not a subcommand, a flag or a file; see `dance --help`"
            )));
        } else if let Some(first) = input.replace(word.into()) {
            return Err(Error::Usage(format!(
                "one input at a time, not `{}` and `{text}`",
                first.display()
            )));
        }
    }
    if let Some(shape) = &flags.shape {
        refuse_to_overwrite(shape, input.as_deref())?;
    }
    Ok((flags, input))
}

/// An output file must not be the input, whatever name or redirection that came by.
pub fn refuse_to_overwrite(output: &Path, input: Option<&Path>) -> Result<()> {
    // Opening a pipe just to compare it could block, or cost its writer the data.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input =
        input.filter(|&path| path != Path::new("-")).map_or_else(|| Handle::stdin().ok(), handle);
    if input.is_some() && input == handle(output) {
        return Err(Error::Usage(format!(
            "writing {} would overwrite the input",
            output.display()
        )));
    }
    Ok(())
}

/// The first occurrence of a flag wins.
fn set_number(flags: &mut Flags, word: &str) -> Option<()> {
    let (letter, digits) = word.split_at_checked(1)?;
    let signed = || digits.parse::<i64>().ok();
    // As in C, a negative count wraps round to one that is never reached.
    let count = || digits.parse::<u64>().ok().or_else(|| Some(signed()? as u64));
    let float = || digits.parse::<f32>().ok().filter(|float| float.is_finite());
    match letter {
        "v" => _ = flags.verbosity.get_or_insert(signed()?),
        "m" => _ = flags.solution_spacing.get_or_insert(count()?),
        "s" => _ = flags.seed.get_or_insert(signed()?),
        "d" => _ = flags.report_spacing.get_or_insert(count()?),
        "c" => _ = flags.traced_levels.get_or_insert(signed()?),
        "C" => _ = flags.reported_levels.get_or_insert(signed()?),
        "l" => _ = flags.traced_gap.get_or_insert(signed()?),
        "t" => _ = flags.max_solutions.get_or_insert(count()?),
        "T" => _ = flags.max_mems.get_or_insert(count()?),
        "w" => _ = flags.weight_step.get_or_insert(float()?),
        "W" => _ = flags.weight_growth.get_or_insert(float()?),
        _ => return None,
    }
    Some(())
}

/// `Soma.dlx` is an input file, even if it is missing.
fn set_shape(flags: &mut Flags, word: &OsStr) -> bool {
    let path = Path::new(word);
    let name =
        word.to_str().and_then(|word| word.strip_prefix('S')).filter(|name| !name.is_empty());
    let is_problem = |name: &str| {
        let file = name.rsplit('/').next().unwrap_or(name).to_ascii_lowercase();
        file.ends_with(".dlx") || file.ends_with(".dlx.gz")
    };
    let name = name.filter(|name| !is_problem(name) && (!path.exists() || path.is_dir()));
    name.map(|name| flags.shape.get_or_insert(name.into())).is_some()
}
