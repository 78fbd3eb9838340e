//! The parts of `--help` that clap cannot derive.

use std::io::{self, Write};

use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::knuth::programs;
use crate::knuth::setup::Edition;

/// The subcommands by purpose, on one screen.
pub fn overview(command: &clap::Command) -> String {
    let programs = programs().filter(|program| program.edition == Edition::Current);
    let programs = Vec::from_iter(programs.map(|program| program.name).chain(["obdd"]));
    let groups: [(&str, &[&str]); 4] = [
        (
            "Just the answer (try `dance gen queens 8 | dance count`)",
            &["count", "solve", "sample", "explain"],
        ),
        ("Puzzles", &["gen", "sudoku", "draw", "verify"]),
        ("Knuth's programs, exact to the mem", &programs),
        ("Tools", &["convert", "estimate", "merge"]),
    ];
    let mut text = String::from("{usage-heading} {usage}\n");
    for (purpose, names) in groups {
        text += &format!("{purpose}:\n");
        // The variants of a program share what comes before the hyphen, and the first speaks for all.
        for family in names.chunk_by(|one, next| one.split('-').next() == next.split('-').next()) {
            let Some(first) = command.find_subcommand(family[0]) else { continue };
            text += &format!("  {:13}{}\n", family[0], first.get_about().unwrap_or_default());
            if family.len() > 1 {
                text += &format!("{:17}variants: {}\n", "", family[1..].join(", "));
            }
        }
    }
    text + "For installing: completions, man, notices\n"
}

/// One page: the overview, then each subcommand's help.
pub fn manual(mut command: clap::Command, out: &mut dyn Write) -> io::Result<()> {
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    for subcommand in command.get_subcommands_mut().filter(|one| one.get_name() != "help") {
        let mut section = Roff::new();
        section
            .control("SH", [format!("dance {}", subcommand.get_name()).as_str()])
            .control("nf", []);
        for line in subcommand.render_help().to_string().lines() {
            section.text([roman(line)]);
        }
        section.control("fi", []).to_writer(out)?;
    }
    Ok(())
}
