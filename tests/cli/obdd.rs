//! `dance obdd`, as a user runs it.

use std::io::{BufRead, BufReader};

use crate::run::{assert_refused, command, dance, finish, start};

fn output(arguments: &str, input: &str) -> String {
    dance(0, &format!("obdd {arguments}"), input).out
}

#[test]
fn boards_give_the_originals_figures() {
    for (board, matchings, size, tours, pseudo) in [
        ("6x6", 192, 677, 78, 84),
        ("6x8", 2669, 6708, 5634, 5674),
        ("8x6", 2669, 7298, 5634, 5674),
        // Its last black cell has two usable edges to one red cell.
        ("10x6", 31_224, 20_959, 394_128, 394_414),
    ] {
        let text = output(&format!("--board {board} m0"), "");
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(lines.len(), 3);
        assert_eq!(lines[0], format!("Total solutions {matchings} in OBDD of size {size}."));
        assert_eq!(lines[2], format!("Total {tours} solutions and {pseudo} pseudo-solutions."));
    }
}

#[test]
fn tours_come_in_the_originals_order() {
    let text = output("--board 6x6 m78 m1", "");
    assert_eq!(
        text.lines().nth(2).unwrap(),
        "78: 0.2-1.4 0.4-1.2 1.1-2.3 1.3-2.5 1.5-0.3 2.0-0.1 2.2-1.0 \
         0.2-2.3 0.4-2.5 1.1-0.3 1.3-0.5 1.5-2.1* 2.0-1.4* 2.2-0.1"
    );
}

#[test]
fn an_interval_picks_from_the_full_list() {
    let tours = |interval: usize| -> Vec<String> {
        let text = output(&format!("--board 6x8 m{interval}"), "");
        text.lines().filter(|line| line.contains(':')).map(String::from).collect()
    };
    let all = tours(1);
    assert_eq!(all.len(), 5634);
    for interval in [7, 1000, 5634] {
        assert!(tours(interval).iter().eq(all.iter().skip(interval - 1).step_by(interval)));
    }
}

#[test]
fn v1_traces_the_edges_and_the_intersections() {
    let text = output("--board 4x4 v1", "");
    assert!(text.starts_with("0: 0.0--1.2*\n1: 0.0--1.2\n2: 0.2--1.2*\n"), "{text}");
    assert!(text.contains("11: 1.3--0.1\n ... unreduced size 28, reduced 26\n"), "{text}");
    assert!(text.contains("size 20.\n(I removed 10 null right branches.)\n"), "{text}");
}

#[test]
fn narrow_boards_have_no_tours() {
    for (board, matchings, size, null) in [("2x2", 0, 1, 0), ("2x6", 0, 1, 0), ("8x2", 1, 8, 2)] {
        let expected = format!(
            "Total solutions {matchings} in OBDD of size {size}.\n\
             (I removed {null} null right branches.)\n\
             Total 0 solutions and 0 pseudo-solutions.\n"
        );
        assert_eq!(output(&format!("--board {board}"), ""), expected);
    }
}

#[test]
fn secondary_items_are_covered_at_most_once() {
    assert_eq!(output("-", "a b | x\na x\na\nb x\nb\n"), "Total solutions 3 in OBDD of size 9.\n");
    assert_eq!(output("-", "a b | x\na x\nb x\n"), "Total solutions 0 in OBDD of size 1.\n");
}

#[test]
fn counts_have_any_size() {
    let items: String = (0..130).map(|item| format!("i{item} ")).collect();
    let options: String = (0..260).map(|option| format!("i{}\n", option / 2)).collect();
    assert_eq!(
        output("-", &format!("{items}\n{options}")),
        "Total solutions 1361129467683753853853498429727072845824 in OBDD of size 392.\n"
    );
}

#[test]
fn mistakes_and_impossible_boards_are_refused() {
    assert_refused(2, "obdd --board 5x6", "", "even");
    assert_refused(2, "obdd --board 6x0", "", "even");
    assert_refused(2, "obdd --board 6", "", "rows and columns");
    assert_refused(1, "obdd no-such.dlx", "", "no-such.dlx");
    assert_refused(1, "obdd -", "a | x\na x:red\n", "dlx2");
    assert_refused(3, "obdd --board 1000x1000", "", "memory");
    assert_refused(3, "obdd --board 2x4000000000", "", "memory");
    assert!(dance(3, "obdd --board 100x4", "").err.contains("too many matchings"));
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_a_refusal() {
    let script = ["-c", "ulimit -v 40000; exec \"$0\" obdd --board 6x14", crate::run::DANCE];
    let output = std::process::Command::new("sh").args(script).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    crate::run::assert_has(
        &String::from_utf8_lossy(&output.stderr),
        "the problem is too large for the memory",
    );
}

#[test]
fn a_closed_pipe_ends_the_run() {
    let mut child = start(&mut command("obdd --board 10x8 m1"), "");
    let first_tour = BufReader::new(child.stdout.take().unwrap()).lines().nth(2);
    assert!(first_tour.unwrap().unwrap().starts_with("1: "));
    assert_eq!(finish(0, child).err, "");
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_the_totals_so_far() {
    use std::io::Read;
    let mut command =
        crate::run::command_with_sigint("obdd --board 10x8 m1000 --json", libc::SIG_DFL);
    let mut child = start(&mut command, "");
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 1000]).unwrap();
    crate::run::interrupt(&child);
    let printed = finish(130, child);
    assert!(printed.err.starts_with("INTERRUPTED!\nTotal "), "{}", printed.err);
    assert_eq!(printed.statistics()["status"], "interrupted");
}
