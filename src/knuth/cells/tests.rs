use std::fmt::Write;

use super::programs::PROGRAMS;
use crate::bits::Kernel;
use crate::input::parse;
use crate::knuth::flags::Flags;
use crate::knuth::observer::Quiet;
use crate::knuth::program::Program;
use crate::knuth::setup::Setup;
use crate::knuth::tests::quiet_meter;
use crate::problem::Features;
use crate::run::Halt;
use crate::testing::{search, symmetric_problem};

fn program(name: &str) -> &'static Program {
    PROGRAMS.iter().find(|program| program.name == name).unwrap()
}

#[test]
fn the_last_lines_have_the_figures_of_the_originals() {
    let problem = &parse(include_bytes!("../../../examples/word-square.dlx")).unwrap();
    let flags = &Flags { verbosity: Some(1), ..Flags::default() };
    for (name, [input_mems, mems, updates, bytes, nodes]) in [
        ("ssmcc", [41102, 211189, 18127, 21140, 107]),
        ("ssmcc-wtd", [41102, 251620, 21278, 21280, 135]),
        ("ssmcc-frb", [41108, 168374, 13534, 21304, 104]),
        ("ssxcc", [40970, 145000, 14025, 20552, 62]),
        ("ssxcc-binary", [40976, 170585, 14903, 20792, 107]),
        ("ssxcc-wtd", [40976, 185258, 16200, 20704, 114]),
        ("ssxcc-frb", [40982, 135298, 11038, 20816, 103]),
        ("xccdc", [41498, 104778, 1724, 29260, 23]),
        ("xccdc-wtd", [41540, 122005, 2359, 29292, 25]),
        ("xccdc-frb", [41546, 104904, 1724, 29308, 23]),
    ] {
        let outcome = program(name).run(Setup::new(problem, flags), &mut Quiet(&Halt::default()));
        let line = String::from_utf8(outcome.unwrap().closing.0).unwrap();
        let figures =
            format!("{input_mems}+{mems} mems, {updates} updates, {bytes} bytes, {nodes} nodes");
        assert!(line.contains(&figures), "{name}: {line}");
    }
}

#[test]
fn all_agree_with_dancing_links_on_larger_problems() {
    for problem in (0..12).map(|seed| symmetric_problem(seed, Features::Colors)) {
        let expected = search(&problem, "dlx2").solutions;
        for Program { name, .. } in PROGRAMS {
            assert_eq!(search(&problem, name).solutions, expected, "{name}");
        }
    }
}

/// Once hundreds of items are covered, the few that are left are scanned and saved one by one.
#[test]
fn covered_items_and_vector_kernels_change_no_choice() {
    let (free, pairs) = (0..8, (0..8).flat_map(|one| (0..one).map(move |other| (one, other))));
    let mut options = String::new();
    pairs
        .filter(|(one, other)| one * other % 5 != 2)
        .for_each(|(one, other)| writeln!(options, "c{one} c{other}").unwrap());
    let items = String::from_iter(free.map(|cell| format!("c{cell} ")));
    let padding = String::from_iter((0..600).map(|item| format!("f{item} ")));
    let small = &parse(format!("{items} f\n{options}f\n").as_bytes()).unwrap();
    let large = &parse(format!("{items}{padding}\n{options}{padding}\n").as_bytes()).unwrap();
    let flags = &Flags::default();
    for program in PROGRAMS {
        let expected = quiet_meter(program, Setup::new(small, flags));
        assert!(expected.solutions > 10);
        for (problem, (_, kernel)) in [small, large]
            .into_iter()
            .flat_map(|one| Kernel::available().into_iter().map(move |kernel| (one, kernel)))
        {
            let meter = quiet_meter(program, Setup { kernel, ..Setup::new(problem, flags) });
            assert_eq!(meter.profile, expected.profile, "{}, {kernel:?}", program.name);
        }
    }
}

/// The problem has over 500 levels, 1,000 items and 65,536 nodes.
#[test]
fn there_is_no_fixed_capacity() {
    let words = |count, word: &dyn Fn(usize) -> String| String::from_iter((0..count).map(word));
    let (primaries, secondaries) =
        (words(600, &|item| format!("p{item} ")), words(2000, &|item| format!("s{item} ")));
    let mut text = format!("{primaries}z | {secondaries}\n{}", primaries.replace(' ', "\n"));
    for color in 0..40 {
        writeln!(text, "z {}", secondaries.replace(' ', &format!(":c{color} "))).unwrap();
    }
    let problem = parse(text.as_bytes()).unwrap();
    for Program { name, .. } in PROGRAMS {
        let meter = search(&problem, name);
        assert_eq!(meter.solutions, 40, "{name}");
        assert!(meter.max_level > 600, "{name}");
    }
}

/// The original takes the colour that such an option leaves behind for a list of triggers.
#[test]
fn an_ignored_option_changes_no_figure_of_the_search() {
    let [with, without] = ["x:r\n", ""].map(|ignored| {
        parse(format!("a b | x\n{ignored}a\nb x:r\na x:r\nb\n").as_bytes()).unwrap()
    });
    for Program { name, .. } in PROGRAMS {
        assert_eq!(search(&with, name), search(&without, name), "{name}");
    }
}
