//! `count` and `solve`.

use std::io::Read;

use serde_json::json;

use crate::run::{File, assert_has, assert_refused, command, dance, finish, generate, start};

/// Its second option is dropped, and keeps its number.
const TWO_COVERS: &str = "\"a\" b | x\nx:r b\nx\n\"a\" x:r\nb \"a\"\n";

#[test]
fn count_prints_the_number_alone() {
    let queens = generate("queens 10");
    for arguments in
        ["count", "count --threads 1", "count --threads 5 --memory 0", "count --limit 725"]
    {
        let printed = dance(0, arguments, &queens);
        assert_eq!((&printed.out[..], &printed.err[..]), ("724\n", ""));
    }
    assert_eq!(dance(0, "count --limit 2", &queens).out, "2\n");
    assert_eq!(dance(0, "count", generate("queens 3")).out, "0\n");
}

#[test]
fn a_count_has_any_size() {
    assert_eq!(
        dance(0, "count", generate("dominoes 16x16")).out,
        "2444888770250892795802079170816\n"
    );
    let coins = format!("0:200|a\n{}", "a\n".repeat(200));
    assert_eq!(
        dance(0, "count", &coins).out,
        format!("{}\n", num_bigint::BigUint::from(1u8) << 200)
    );
    let limit = "100000000000000000000000000000";
    assert_eq!(dance(0, &format!("count --limit {limit}"), &coins).out.trim(), limit);
}

#[test]
fn a_hundred_thousand_levels_overflow_no_stack() {
    let items = Vec::from_iter((0..100_000).map(|item| format!("i{item}")));
    let problem = format!("{}\n{}\n", items.join(" "), items.join("\n"));
    assert_eq!(dance(0, "count", &problem).out, "1\n");
    assert_eq!(dance(0, "solve", &problem).out.lines().count(), 100_000);
}

#[test]
fn solutions_come_in_three_formats() {
    let sorted = |format: &str, separator: &str| {
        let out = dance(0, &format!("solve --all --format {format}"), TWO_COVERS).out;
        let mut solutions = Vec::from_iter(out.trim_end().split(separator).map(String::from));
        solutions.sort();
        solutions
    };
    assert_eq!(sorted("options", "\n\n"), ["b \"a\"", "x:r b\n\"a\" x:r"]);
    assert_eq!(sorted("numbers", "\n"), ["1 3", "4"]);
    let first: serde_json::Value = serde_json::from_str(&sorted("json", "\n")[0]).unwrap();
    assert_eq!(first, json!({"numbers": [1, 3], "options": ["x:r b", "\"a\" x:r"]}));
}

/// Picking options only in order takes the queens 19 million nodes, and only at random takes the
/// dominoes 2 million.
#[test]
fn solve_picks_options_in_whichever_way_suits_the_problem() {
    for (puzzle, most) in [("queens 150", 3_000_000), ("dominoes 150x150", 100_000)] {
        let nodes = dance(0, "solve --json", generate(puzzle)).statistics()["nodes"].as_u64();
        assert!(nodes.unwrap() < most, "{puzzle}: {nodes:?}");
    }
}

#[test]
fn solve_prints_as_many_as_asked_and_each_once() {
    let queens = generate("queens 11");
    for (arguments, count) in
        [("", 1), ("--limit 70 --threads 3", 70), ("--all", 2680), ("--all --threads 3", 2680)]
    {
        let out = dance(0, &format!("solve --format numbers {arguments}"), &queens).out;
        assert_eq!(out.lines().count(), count);
        assert_eq!(std::collections::HashSet::<&str>::from_iter(out.lines()).len(), count);
    }
    assert_eq!(dance(0, "solve --all", &queens), dance(0, "solve --all", &queens));
    assert_refused(4, "solve", generate("queens 3"), "no solution");
}

#[test]
fn giving_up_never_looks_like_an_answer() {
    let queens = generate("queens 26");
    assert_refused(3, "count --timeout 0.2", &queens, "cut short");
    let printed = dance(3, "count --timeout 0.2 --json", &queens);
    assert_eq!(
        (printed.out.lines().count(), &printed.statistics()["status"]),
        (1, &json!("timeout"))
    );
    assert_has(&dance(3, "solve --all --timeout 0.2", &queens).err, "cut short");

    let mut stalled = command("solve --timeout 0.1").spawn().unwrap();
    let _open_pipe = stalled.stdin.take();
    assert_has(&finish(3, stalled).err, "cut short");
}

#[test]
fn statistics_say_how_the_run_ended() {
    for (arguments, status, solutions) in [
        ("count", "complete", "92"),
        ("count --limit 5", "limit", "5"),
        ("solve", "limit", "1"),
        ("solve --all", "complete", "92"),
    ] {
        let statistics =
            dance(0, &format!("{arguments} --json"), generate("queens 8")).statistics();
        assert_eq!([&statistics["status"], &statistics["solutions"]], [status, solutions]);
        assert!(statistics["nodes"].is_u64() && statistics["seconds"].is_f64());
    }
    for command in ["count", "solve", "sample"] {
        let printed = dance(0, &format!("{command} --json examples/queens.dlx"), "");
        assert_eq!(printed.statistics()["file"], "examples/queens.dlx");
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_listing_quietly() {
    let mut child = start(&mut command("solve --all"), generate("dominoes 16x16"));
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(finish(0, child).err, "");
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_how_far_the_search_got() {
    let mut command = crate::run::command_with_sigint("solve --all --json", libc::SIG_DFL);
    let mut child = start(&mut command, generate("dominoes 16x16"));
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 10]).unwrap();
    crate::run::interrupt(&child);
    let printed = finish(130, child);
    assert_has(&printed.err, "cut short");
    assert_eq!(printed.statistics()["status"], "interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for arguments in ["count", "solve --all"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let child = start(command(arguments).stdout(full), generate("queens 8"));
        assert_has(&finish(1, child).err, "cannot write");
    }
}

#[test]
fn a_kernel_can_be_forced() {
    let with = |kernel| start(command("count").env("DANCE_SIMD", kernel), generate("queens 8"));
    assert_eq!(finish(0, with("portable")).out, "92\n");
    assert_has(&finish(2, with("mmx")).err, "portable");
}

#[test]
fn many_copies_of_each_piece_are_all_placed() {
    let pieces = ["I\n####", "O\n##\n##", "T\n###\n.#", "L\n###\n#", "S\n.##\n##"];
    let pieces = pieces.map(|piece| format!("piece {}\n", piece.replacen('\n', " 80\n", 1)));
    let packing = dance(0, "gen packing", format!("board 40x40\n{}", pieces.concat())).out;
    let solution = dance(0, "solve --timeout 100 --format numbers", packing).out;
    assert_eq!(solution.split_whitespace().count(), 400);
}

#[test]
fn a_roster_with_little_room_is_solved() {
    // Twenty nurses work 20 to 22 of 28 days, five to a shift, and no morning follows a night.
    let days = || (0..20).flat_map(|nurse| (0..28).map(move |day| (nurse, day)));
    let mut roster = String::from_iter((0..20).map(|nurse| format!("20:22|n{nurse} ")));
    roster.extend((0..3 * 28).map(|shift| format!("5|s{shift} ")));
    roster += "|";
    roster.extend(days().map(|(nurse, day)| format!(" on{nurse}.{day} rest{nurse}.{day}")));
    for ((nurse, day), shift) in days().flat_map(|day| [(day, 0), (day, 1), (day, 2)]) {
        roster += &format!("\nn{nurse} s{} on{nurse}.{day}", 3 * day + shift);
        if shift != 1 {
            roster += &format!(" rest{nurse}.{}", (day + shift / 2) % 28);
        }
    }
    let (file, solution) = (File::of(&roster), dance(0, "solve --timeout 100", &roster).out);
    assert_has(&dance(0, &format!("verify {file}"), solution).out, "1 solution verified");
}

#[test]
fn the_statistics_name_the_method_that_answered() {
    let mutilated =
        "board\n".to_owned() + ".###########\n" + &"############\n".repeat(10) + "###########.\n";
    let mutilated = dance(0, "gen packing", mutilated + "piece D any\n##\n").out;
    let costs = std::fs::read("examples/shifts.csv").unwrap();
    for (status, command, input, method) in [
        (0, "count", generate("queens 8").into_bytes(), json!("search")),
        (0, "count --threads 1", generate("dominoes 12x40").into_bytes(), json!("frontier")),
        (4, "solve", mutilated.into_bytes(), json!("refutation")),
        (0, "solve --cheapest", costs, json!("branch-and-bound")),
        (3, "count --timeout 0.1", generate("queens 30").into_bytes(), json!(null)),
    ] {
        let printed = dance(status, &format!("{command} --json"), input);
        assert_eq!(printed.statistics()["method"], method, "{command}");
    }
}

#[test]
fn verbose_tells_the_restatements_and_the_shares_and_leaves_the_answer_alone() {
    for command in ["count", "solve", "sample --seed 1", "solve --cheapest"] {
        let [plain, verbose] = ["", " --verbose"]
            .map(|flag| dance(0, &format!("{command}{flag}"), generate("dominoes 8x8")));
        assert_eq!(plain.out, verbose.out);
        for words in ["restated by order", "search did ", "% of the work", "answered by "] {
            assert!(
                verbose.err.contains(words) && !plain.err.contains(words),
                "{command}: {words}"
            );
        }
    }
}
