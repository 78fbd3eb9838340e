//! The figures here are those that the release a46d0ec writes into its shards. They must never be
//! changed to make a test pass.

use std::fmt::Write;

use super::*;

/// The problems must not change with any crate, so this is Knuth's generator for MMIX.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

/// A problem with forced moves and colours, some with symmetries, multiplicities or slack.
fn mixed(seed: usize) -> String {
    let random = &mut Random(seed as u64);
    let step = 3 + random.below(6);
    let items = (1 + seed % 4) * step;
    let choices = [["", "", ""], ["", "", "2|"], ["", "0:1|", "1:2|"]][seed / 4 % 3];
    let bounds = Vec::from_iter((0..step).map(|_| choices[random.below(3)]));
    let mut text =
        String::from_iter((0..items).map(|item| format!("{}p{item} ", bounds[item % step])));
    text += &format!("f |{}\n", String::from_iter((0..items).map(|item| format!(" s{item}"))));
    text += ["f s0:a\n", "f\n"][random.below(2)];
    for _ in 0..step * (2 + random.below(5)) {
        let [first, gap, secondary, color] =
            [items, items, 2 * items, 3].map(|it| random.below(it));
        for turn in (0..items).step_by(step) {
            write!(text, "p{}", (first + turn) % items).unwrap();
            if gap % 3 > 0 {
                write!(text, " p{}", (first + gap + turn) % items).unwrap();
            }
            if secondary < items {
                write!(text, " s{}{}", (secondary + turn) % items, ["", ":a", ":b"][color])
                    .unwrap();
            }
            text.push('\n');
        }
    }
    text
}

/// A problem with a wide item, whose cutting runs out of work.
fn wide(seed: usize) -> String {
    let random = &mut Random(seed as u64);
    let mut text = format!("{}a b c d | s\n", ["", "0:1|"][seed % 2]);
    for _ in 0..20_000 {
        writeln!(text, "a{}", ["", " b", " c", " b c", " d s:x", " s:y"][random.below(6)]).unwrap();
    }
    text + "b\nc s:x\nd\n" + &"b d\n".repeat(20_000 * (seed / 2))
}

fn pieces_and_digest(text: String) -> (usize, u64) {
    let pieces = cut(&crate::input::parse(text.as_bytes()).unwrap(), 1 << 13, &Halt::default());
    (pieces.branches.len(), pieces.digest)
}

#[test]
fn mixed_problems_are_cut_as_in_every_release() {
    let cuts = (0..120).map(mixed).map(pieces_and_digest);
    let sums = cuts.fold((0, 0), |sums, cut| (sums.0 + cut.0, cut.1.wrapping_add(sums.1)));
    assert_eq!(sums, (446_372, 0xe530_4973_5c8a_bdf6));
}

#[test]
fn wide_items_are_cut_as_in_every_release() {
    let expected = [
        (3335, 0xda99_d005_ba52_e501),
        (3341, 0x07d3_b9ee_07a6_fa53),
        (6641, 0x1287_ce77_2ea6_8cf2),
        (6568, 0x56be_ee2a_0a96_2683),
    ];
    assert_eq!([0, 1, 2, 3].map(wide).map(pieces_and_digest), expected);
}

#[test]
fn the_work_on_a_wide_item_does_not_grow_with_its_options() {
    for size in [50_000, 200_000] {
        let problem = crate::input::parse(&b"a\n".repeat(size + 1)).unwrap();
        let (mut state, whole) =
            (State::new(&problem, &problem.bounds, &problem.options_by_median()), Case::default());
        let pieces =
            split_largest(&mut state, vec![Branch::whole(whole)], 1 << 13, &Halt::default());
        assert_eq!(pieces.len(), (1 << 13) + 1);
        assert!(state.kills < MAX_STORED_CUTTING_WORK / 5, "{}", state.kills);
    }
}
