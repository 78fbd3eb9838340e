//! The parts of `--help` that clap cannot derive.

use std::io::{self, Write};

use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::knuth::program::{Edition, Family, Program, Variant};

const GROUPS: [(&str, &[&str]); 5] = [
    ("Just the answer", &["count", "solve"]),
    (
        "Knuth's programs, exact to the mem",
        &[
            "ssmcc-wtd",
            "ssmcc",
            "ssmcc-frb",
            "dlx1",
            "dlx2",
            "dlx2-sharp",
            "dlx3",
            "dlx3-sharp",
            "obdd",
        ],
    ),
    ("Long runs", &["estimate", "merge"]),
    ("Puzzles", &["gen", "draw", "verify"]),
    ("Set-up", &["completions", "man"]),
];

/// The subcommands by purpose, on one screen. Those that differ by a suffix share a line.
pub fn overview(command: &clap::Command) -> String {
    let mut text = String::from("{usage-heading} {usage}\n");
    for (purpose, names) in GROUPS {
        text += &format!("{purpose}:\n");
        for subcommand in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = subcommand.get_about().unwrap_or_default();
            text += &format!("  {:13}{about}\n", subcommand.get_name());
        }
    }
    text
}

pub fn flags(program: Program) -> String {
    let variant = Variant { program, edition: Edition::Current };
    let (any, sets) = (true, variant.family() == Family::Ssmcc);
    let (weights, rates) = (program == Program::SsmccWtd, program == Program::SsmccFrb);
    let lines = [
        (any, "Flags (no dash; the first of a kind wins):"),
        (any, "  v<n>     what to report on standard error: a sum of the bits below [1025]"),
        (any, "  m<n>     print every nth solution on standard output [0: none]"),
        (any, "  s<n>     make random choices, from this seed"),
        (any, "  d<n>     report progress every n mems [10000000000; 0: never]"),
        (any, "  c<n>     trace only the levels below n"),
        (any, "  C<n>     cut progress and state reports at level n"),
        (any, "  l<n>     give details only within n levels of the deepest so far"),
        (any, "  t<n>     stop after n solutions"),
        (any, "  T<n>     stop after n mems"),
        (weights, "  w<x>     what a failure adds to an item's weight [1.0]"),
        (weights, "  W<x>     the factor by which each failure multiplies w [1.0]"),
        (any, "  S<file>  write the shape of the search tree to a file"),
        (any, "\nBits of v:"),
        (any, "     1  the problem's size, and the final statistics"),
        (any, "     2  each option tried"),
        (any, "     4  how each item was chosen"),
        (weights, "    16  each record weight"),
        (weights, "    32  each change of weight"),
        (weights, "    64  the final weights"),
        (rates, "    64  the final failure rates"),
        (any, "   128  the profile: the nodes on each level"),
        (any, "   256  whole states in place of progress lines"),
        (any, "   512  the number of options of each item"),
        (any, "  1024  a warning for each option that has no primary item"),
        (sets || program == Program::Dlx1, "  2048  the largest branching degree"),
        (
            matches!(variant.family(), Family::Dlx1 | Family::Dlx3),
            "\nThe 2017 edition has no S and no v2048, and its d defaults to 0.",
        ),
    ];
    lines
        .into_iter()
        .filter_map(|(applies, line)| applies.then_some(line))
        .collect::<Vec<_>>()
        .join("\n")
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
