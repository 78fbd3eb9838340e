//! Knuth's exact-cover programs, as a user runs them. The figures are those of his own programs.

use std::fs;
use std::io::Read;
use std::process::{Child, Command};

use crate::run::{self, File, assert_has, assert_refused, command, dance, finish, generate, start};
use tempfile::tempdir;

const TINY: &str = "a b c\na b\nc\nb c\na\n";

/// A search that would outlast any test, once it has printed something.
fn start_endless(mut command: Command) -> Child {
    let mut child = start(&mut command, generate("queens 24"));
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn the_figures_of_the_book_come_out() {
    for (puzzle, program, solutions, mems, nodes) in [
        ("pentominoes 3x20", "dlx1 --edition 2017", 8, 145_873_191, 32_636),
        ("pentominoes 3x20", "dlx1", 8, 145_079_135, 32_644),
        ("soma", "dlx1 --edition 2017", 11_520, 406_730_235, 245_397),
        ("queens 8", "dlx1", 92, 239_467, 1049),
        ("queens 12", "dlx1", 14_200, 51_921_119, 211_716),
        ("langford 12", "dlx1", 108_144, 310_006_467, 1_431_294),
    ] {
        let child = start(command(program).env("DANCE_ENGINE", "links"), generate(puzzle));
        let said = finish(0, child).err;
        assert_has(&said, &format!("Altogether {solutions} solutions, "));
        assert_has(&said, &format!("+{mems} mems, "));
        assert_has(&said, &format!(" {nodes} nodes"));
    }
}

#[test]
fn every_program_ends_with_the_originals_line() {
    let plain = include_str!("../../examples/queens.dlx");
    let colored = include_str!("../../examples/word-square.dlx");
    let ranged = include_str!("../../examples/dominating-queens.dlx");
    #[rustfmt::skip]
    let cases = [
        ("dlx1 s1", plain, "92 solutions, 12135+252415 mems, 17091 updates, 6464 bytes, 1038 nodes, ccost 8%"),
        ("dlx1 --edition 2017", plain, "92 solutions, 10488+240221 mems, 16680 updates, 6460 bytes, 957 nodes"),
        ("dlx2", colored, "4 solutions, 27885+202521-41616 mems, 14052 updates, 628 cleansings, 16952 bytes, 104 nodes, ccost 0%"),
        ("dlx2-sharp s2", colored, "4 solutions, 39836+190201-38140 mems, 13013 updates, 744 cleansings, 16952 bytes, 109 nodes, ccost 1%"),
        ("dlx3", ranged, "4 solutions, 25264+8622832 mems, 660442 updates, 0 cleansings, 12664 bytes, 3209 nodes, ccost 2%"),
        ("dlx3 --edition 2017", ranged, "4 solutions, 25264+9214293 mems, 702385 updates, 0 cleansings, 12560 bytes, 2940 nodes"),
        ("dlx3-sharp s3", colored, "4 solutions, 39888+191914 mems, 13004 updates, 736 cleansings, 17296 bytes, 109 nodes, ccost 1%"),
        ("dlx3-sharp --edition 2017", colored, "4 solutions, 27851+242729 mems, 16278 updates, 992 cleansings, 17296 bytes, 219 nodes"),
        ("ssmcc", ranged, "4 solutions, 24299+7421534 mems, 598352 updates, 16400 bytes, 2664 nodes, ccost 5%"),
        ("ssmcc-frb s4", colored, "4 solutions, 41108+168784 mems, 13534 updates, 21304 bytes, 104 nodes, ccost 3%"),
        ("ssmcc-wtd", colored, "4 solutions, 41102+251620 mems, 21278 updates, 21280 bytes, 135 nodes, ccost 3%"),
        ("ssmcc-wtd w0.5 W1.5", ranged, "4 solutions, 24299+9745953 mems, 735587 updates, 16400 bytes, 4103 nodes, ccost 8%"),
    ];
    for (arguments, problem, line) in cases {
        assert_has(&dance(0, arguments, problem).err, &format!("\nAltogether {line}.\n"));
    }
}

#[test]
fn costs_diagrams_and_reduced_problems_are_printed() {
    let cheapest = dance(0, "dlx5 k2 --json", "a b\na |3\nb |4\na b |9\nb |5\n");
    assert_has(&cheapest.err, "The optimum costs are:\n $7\n $8\n");
    assert_eq!(cheapest.statistics()["costs"], serde_json::json!(["7", "8"]));
    assert_refused(1, "dlx5", "a b\na |18446744073709551615\nb |1\n", "64 bits");

    let diagram = "2: (~2?0:1)\n3: (~1?0:2)\n4: (~3?0:1)\n5: (~4?3:4)\n6: (~0?0:5)\n";
    assert_eq!(dance(0, "dlx6 m1", TINY).out, diagram);
    assert_eq!(dance(0, "dlx6 --json", TINY).statistics()["zdd_nodes"], 6);

    assert_eq!(dance(0, "dlx-pre", "a b c\na b\nc\nb c\n").out, " a c\n a\n c\n");
    let from_sheet = dance(0, "dlx-pre", "Mon am,Tue am,9:00\n1,0,0\n0,1,1\n0,1,0\n0,0,1\n").out;
    assert_has(&dance(0, "dlx1", from_sheet).err, "Altogether 2 solutions");
    assert!(dance(0, "dlx-pre --json", TINY).statistics().get("solutions").is_none());
}

#[test]
fn dlx6_has_the_exact_count_in_json_when_its_word_overflows() {
    let items = String::from_iter((0..70).map(|item| format!("i{item}\n")));
    let printed = dance(0, "dlx6 --json", items.replace('\n', " ") + "\n" + &items.repeat(3));
    assert_has(&printed.err, "(the solution count has overflowed!)");
    assert_eq!(printed.statistics()["solutions"], 3u128.pow(70).to_string());
}

#[test]
fn the_2017_edition_overcounts_ranges_and_says_so() {
    let ranged = "0:1|p0 p1\np0\np1 p0\np1\np1 p0\n";
    for (edition, problem, solutions, warns) in
        [("2017", ranged, 6, true), ("current", ranged, 4, false), ("2017", TINY, 2, false)]
    {
        let said = dance(0, &format!("dlx3-sharp --edition {edition}"), problem).err;
        assert_has(&said, &format!("Altogether {solutions} solutions"));
        assert_eq!(said.starts_with("warning:"), warns);
    }
}

#[test]
fn flags_choose_what_is_printed_and_when_to_stop() {
    assert_eq!(
        dance(0, "dlx1 m1", TINY).out,
        "1:\n a b (1 of 2)\n c (1 of 1)\n2:\n a (2 of 2)\n b c (1 of 1)\n"
    );
    assert_eq!(dance(0, "dlx1 v0", TINY).err, "");
    for (flags, part) in [
        ("v2", "L0: a b (1 of 2)\n"),
        ("v4", "Level 0: a(2) b(2) c(2) branching on a(2)\n"),
        ("v128", "Profile:\n  0: 1\n  1: 2\n  2: 2\n"),
        ("v512", "Item totals: 2 2 2\n"),
        ("v2048", "The maximum branching degree was 2.\n"),
        ("d20", " after "),
        ("d20 v256", "Current state (level 1):\n"),
        ("t1", "Altogether 1 solution,"),
        ("t1 --edition current t2", "Altogether 1 solution,"),
        ("T0", "TIMEOUT!\n"),
        ("T0", "ccost 0%"),
    ] {
        assert_has(&dance(0, &format!("dlx1 {flags}"), TINY).err, part);
    }
}

#[test]
fn an_option_with_no_primary_item_is_dropped_with_a_warning() {
    let said = dance(0, "", "a | x\nx\na\n").err;
    assert_has(&said, "Option ignored (no primary items): x\n");
    assert_has(&said, "Altogether 1 solution,");
}

#[test]
fn either_generator_shuffles_repeatably() {
    let queens = &generate("queens 8");
    let first = |rng| dance(0, &format!("m1 t3 s5 --rng {rng}"), queens).out;
    assert_eq!(first("chacha"), first("chacha"));
    assert_ne!(first("chacha"), first("graphbase"));
}

#[test]
fn the_overview_names_every_subcommand() {
    let (overview, manual) =
        (dance(0, "--help", "").out, dance(0, "man", "").out.replace('\\', ""));
    let names =
        manual.lines().filter_map(|line| line.strip_prefix(".SH \"dance ")?.strip_suffix('"'));
    let words = Vec::from_iter(overview.split([' ', ',', '\n']));
    assert!(names.inspect(|name| assert!(words.contains(name), "{name}")).count() > 20);
}

#[test]
fn mistakes_are_explained() {
    assert_refused(1, "", "a b\na zed\n", "zed");
    assert_refused(1, "", "a | x\na:r\n", "primary");
    assert_refused(1, "dlx1", "a | x\na x:r\n", "dlx2");
    assert_refused(1, "dlx2", "2|a\na\n", "dlx3");
    assert_refused(2, "dlx1 w2", TINY, "no flag `w2`");
    assert_refused(2, "dlx1 mx", TINY, "`mx`");
    assert_refused(2, "dlx1 one.dlx two.dlx", TINY, "one input");
    assert_refused(2, "dlx1 --edition 2017 Sshape", TINY, "no flag `Sshape`");
    assert_refused(2, "dlx2 --edition 2017", TINY, "no 2017 edition");
}

#[test]
fn json_ends_standard_output() {
    for (flag, status, solutions) in
        [("", "complete", "2"), ("t1", "limit", "1"), ("T0", "timeout", "0")]
    {
        let printed = dance(0, &format!("dlx2 m1 --json {flag}"), TINY);
        let json = printed.statistics();
        assert_eq!(
            [&json["program"], &json["status"], &json["solutions"]],
            ["dlx2", status, solutions]
        );
        assert_has(&printed.err, &format!("{}+{}", json["input_mems"], json["mems"]));
    }
}

#[test]
fn the_shape_and_the_plot_go_to_their_files() {
    let (shape, plot) = (File::of(""), File::of(""));
    dance(0, &format!("dlx1 S{shape} --plot {plot}"), TINY);
    assert_eq!(shape.read(), "2 a\n1 c\nsol\n1 b\nsol\n");
    assert_has(&plot.read(), "<svg");
    assert_refused(1, "dlx1 Smissing/shape", TINY, "cannot write the shape file");
    assert_refused(1, "dlx1 --plot missing/tree.svg", TINY, "cannot write");
}

#[test]
fn an_input_is_never_taken_for_an_output() {
    let folder = tempdir().unwrap();
    for name in ["Soma.dlx", "tiny"] {
        fs::write(folder.path().join(name), TINY).unwrap();
    }
    for (status, arguments, part) in [
        (0, "Soma.dlx", "Altogether 2 solutions"),
        (1, "Somma.dlx", "Somma.dlx"),
        (2, "tiny Stiny", "overwrite"),
        (2, "tiny --plot tiny", "overwrite"),
    ] {
        assert_has(&finish(status, start(command(arguments).current_dir(&folder), "")).err, part);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    assert_eq!(fs::read_to_string(folder.path().join("tiny")).unwrap(), TINY);
}

#[test]
#[cfg(unix)]
fn a_link_named_after_a_program_is_that_program() {
    let (folder, input) = (tempdir().unwrap(), File::of(TINY));
    for program in ["dlx1", "dlx3-sharp", "dlx-pre", "ssmcc-frb"] {
        let link = folder.path().join(program);
        std::os::unix::fs::symlink(run::DANCE, &link).unwrap();
        let linked = std::process::Command::new(link).arg(input.to_string()).output().unwrap();
        assert_eq!(linked.stderr, dance(0, program, TINY).err.as_bytes());
    }
    assert_eq!(dance(0, "", TINY), dance(0, "ssmcc-wtd", TINY));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_stops_the_search() {
    for problem in [TINY, &generate("queens 24")] {
        let full = fs::File::create("/dev/full").unwrap();
        assert_has(&finish(1, start(command("dlx1 m1").stdout(full), problem)).err, "cannot write");
        assert_refused(1, "dlx1 S/dev/full", problem, "cannot write the shape file");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start_endless(command("m1 v0"));
    drop(child.stdout.take());
    assert_eq!(finish(0, child).err, "");
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_the_statistics_so_far() {
    for program in ["ssmcc-wtd", "dlx1", "dlx3"] {
        let arguments = format!("{program} m100 v0");
        let child = start_endless(run::command_with_sigint(&arguments, libc::SIG_DFL));
        run::interrupt(&child);
        assert_has(&finish(130, child).err, "INTERRUPTED!\nAltogether ");
    }
}
