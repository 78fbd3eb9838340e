//! Small random problems, and their solutions by brute force: the judge of every engine.

use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use crate::input::{self, Features};
use crate::knuth::meter::Meter;
use crate::knuth::observer::Quiet;
use crate::knuth::setup::{Edition, Setup};
use crate::knuth::{self, flags::Flags};
use crate::problem::{Color, Problem};
use crate::run::Halt;

/// Up to 26 options, some repeated and some with no primary item.
pub fn random_problem(seed: u64, features: Features) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let sharp = |item| if item % 3 == 1 { "#" } else { "" };
    let primary =
        Vec::from_iter((0..rng.random_range(1..9)).map(|item| format!("{}p{item}", sharp(item))));
    let secondary = Vec::from_iter((0..rng.random_range(0..5)).map(|item| format!("s{item}")));
    let bounds: &[&str] = match features {
        Features::All if rng.random() => {
            &["", "", "", "2|", "3|", "0:1|", "0:2|", "1:2|", "2:3|", "1:99|"]
        }
        Features::All => &["", "", "2|"],
        _ => &[""],
    };
    let colors: &[&str] = if features == Features::Plain { &[""] } else { &["", ":a", ":a", ":b"] };

    let mut text = String::new();
    for name in &primary {
        write!(text, "{}{name} ", bounds.choose(rng).unwrap()).unwrap();
    }
    writeln!(text, "| {}", secondary.join(" ")).unwrap();
    for _ in 0..rng.random_range(0..14) {
        let (primaries, secondaries) =
            (*[0, 1, 1, 1, 2, 2, 3].choose(rng).unwrap(), rng.random_range(0..3));
        let mut option = Vec::from_iter(primary.sample(rng, primaries).cloned());
        for name in Vec::from_iter(secondary.sample(rng, secondaries)) {
            option.push(format!("{name}{}", colors.choose(rng).unwrap()));
        }
        option.shuffle(rng);
        text += &(option.join(" ") + "\n").repeat(if rng.random_ratio(1, 6) { 2 } else { 1 });
    }
    input::parse(text.as_bytes()).unwrap()
}

/// Up to 12 options, with weights on items whose bounds may be open.
pub fn weighted_problem(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let bounds = ["", "0:1|", "4|", "6|", "0:5|", "0:9|", "3:7|", "2:|", "5:|", "0:|", "9:14|"];
    let items = rng.random_range(1..5);
    let mut text = String::from_iter(
        (0..items).map(|item| format!("{}p{item} ", bounds.choose(rng).unwrap())),
    );
    text += "| s\n";
    let weights = *[&[1, 1, 1, 2, 3][..], &[1, 1, 2, 3, 4, 7], &[2, 2, 4]].choose(rng).unwrap();
    for _ in 0..rng.random_range(3..13) {
        let length = rng.random_range(1..=items.min(2));
        for item in rand::seq::index::sample(rng, items, length) {
            write!(text, "{}|p{item} ", weights.choose(rng).unwrap()).unwrap();
        }
        text += ["\n", "\n", "\n", "s\n", "s:a\n", "s:b\n"].choose(rng).unwrap();
    }
    input::parse(text.as_bytes()).unwrap()
}

/// Every solution, as increasing option indices, in sorted order.
pub fn brute_force(problem: &Problem) -> Vec<Vec<u32>> {
    let mut sets: Vec<Vec<u32>> = vec![vec![]];
    for option in 0..problem.options.len() as u32 {
        let grown = sets.iter().map(|set| [set, &[option][..]].concat());
        sets.extend(Vec::from_iter(grown.filter(|set| satisfies(problem, set, false))));
    }
    sets.retain(|set| satisfies(problem, set, true));
    sets.sort();
    sets
}

fn satisfies(problem: &Problem, set: &[u32], lower_bounds_too: bool) -> bool {
    let terms = Vec::from_iter(set.iter().flat_map(|&option| problem.terms(option as usize)));
    (0..problem.item_count()).all(|item| {
        let own = terms.iter().filter(|(entry, _)| entry.item.index() == item);
        let (uses, count) =
            (Vec::from_iter(own.clone().map(|term| term.0)), own.map(|term| term.1).sum::<u32>());
        match problem.bounds.get(item) {
            Some(bounds) => count <= bounds.upper && (count >= bounds.lower || !lower_bounds_too),
            None => {
                count <= 1 || uses.iter().all(|one| one.color != Color::NONE && *one == uses[0])
            }
        }
    })
}

/// A problem too large for brute force, with up to some hundreds of options. Turning its items by
/// one of 1 to 3 equal steps maps it onto itself.
pub fn symmetric_problem(seed: u64, features: Features) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (turns, step) = *[(1, 14), (2, 6), (2, 8), (3, 5)].choose(rng).unwrap();
    let items = turns * step;
    let bounds = (0..step).map(|_| match features {
        Features::All if rng.random_ratio(1, 5) => *["2|", "0:1|", "1:2|"].choose(rng).unwrap(),
        _ => "",
    });
    let bounds = Vec::from_iter(bounds);
    let mut text =
        String::from_iter((0..items).map(|item| format!("{}p{item} ", bounds[item % step])));
    text += &format!("|{}\n", String::from_iter((0..items).map(|item| format!(" s{item}"))));
    let (options, least) = *[(40, 2), (120, 3), (700, 5)].choose(rng).unwrap();
    for _ in 0..options / turns {
        let lengths = [rng.random_range(least..least + 3), rng.random_range(0..3)];
        let [primary, secondary] =
            lengths.map(|length| rand::seq::index::sample(rng, items, length));
        let color = if features == Features::Plain {
            ""
        } else {
            ["", ":a", ":b", ":c"].choose(rng).unwrap()
        };
        for turn in (0..items).step_by(step) {
            text.extend(primary.iter().map(|item| format!("p{} ", (item + turn) % items)));
            text.extend(secondary.iter().map(|item| format!("s{}{color} ", (item + turn) % items)));
            text.push('\n');
        }
    }
    input::parse(text.as_bytes()).unwrap()
}

/// The features that go with each seed in turn.
pub fn features_of(seed: u64) -> Features {
    [Features::Plain, Features::Colors, Features::All, Features::All][seed as usize % 4]
}

/// The meter of a whole sequential search.
pub fn search(problem: &Problem, program: &str) -> Meter {
    let (flags, halt) = (Flags::default(), Halt::default());
    let program = knuth::program(program, Edition::Current).unwrap();
    program.run(Setup::new(problem, &flags), &mut Quiet(&halt)).unwrap().meter
}

/// `DANCE_FUZZ_ROUNDS` makes every fuzz test longer.
pub fn fuzz_rounds(usual: u64) -> u64 {
    std::env::var("DANCE_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}
