//! Mutated files give a sound problem or a safe message. `DANCE_FUZZ_ROUNDS` makes the run longer.

use std::collections::HashSet;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::saved::encodings;
use super::*;
use crate::problem::{Bounds, Color};

const SAMPLES: [&str; 19] = [
    super::programs::MPS,
    super::programs::OPB,
    " 3 4\n 5 1 1\n 7 2 2 3\n 4 2 1\n 2\n 6 1 3\n",
    "3 4\n1 1\n2 2 3\n2 1 2\n1 3\n",
    "% two\n2 4 1\n1 2 1 0 2\n0 1 1 1 1\nBOUNDS 4\n1 0 1 1\n",
    "| title\n0:2|a 3|b long_name_é | x y\na x:red y\n\nb long_name_é y:1\nx\n",
    "\u{feff}a\u{a0}b |x\r\na x\r\nb\r\n",
    "// title\nA[1:2] B \\\n C | X // items\nA X:1\nB \\\nC\n",
    "1,0,\"1\"\n0;1;0;\n0 0 0\n1\t1.0\t0\n",
    "a b | x\na x:1 |12\nb |0.5 |1e2\n",
    "Rota;;;\n;Mon am;Tue;Cost\n\"a;\nb\";x;;1.250,5\nlate;;X;2\n;;;\nTotal;1;1;\n",
    "   A  B\n0  1  0\n1  TRUE  1\n2  01\n",
    "m = array([[1., 0.], # one\n ['a b', True]], dtype=int8)\n",
    "In [1]: m\nOut[1]: [array([1, 0]),\n '01']\n[2 rows x 2 columns]\n",
    "< a:1;2 b > [ x ]\na x:1 $5;\nb x\n",
    "c note\np xcc 2 1\n1 3 -1 $2 0\n2 0\n",
    "p ec 3\ns 1 2\ns 3\n",
    "2:|a 0:9|b | x\n3|a b x |-1\n2|b\n",
    "Job,1:3|a,b,Profit\nMax,,9,\nroof,2,6,-$30\nMin,,0\ndoor,x,5,2\n",
];

const PIECES: [&str; 30] = [
    " ",
    "\n",
    "\r",
    "\t",
    "\x0b",
    "|",
    ":",
    "[",
    "]",
    "//",
    " \\",
    ",",
    "\"",
    "0",
    "1",
    "a",
    "\0",
    "\u{a0}",
    "\u{feff}",
    "4294967296",
    ";",
    "x",
    "<",
    ">",
    "$",
    "-",
    ".",
    "cost",
    "(",
    "'",
];

#[test]
fn mutated_files_never_break_the_reader() {
    let rounds = crate::testing::fuzz_rounds(20_000);
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let formats = <Format as clap::ValueEnum>::value_variants();
    let mut accepted = 0;
    for _ in 0..rounds {
        let encoding = if rng.random_ratio(1, 8) { rng.random_range(1..5) } else { 0 };
        let mut bytes = encodings(SAMPLES.choose(&mut rng).unwrap())[encoding].clone();
        for _ in 0..rng.random_range(1..6) {
            mutate(&mut bytes, &mut rng);
        }
        let from = formats.choose(&mut rng).copied().filter(|_| rng.random_ratio(1, 3));
        match read_as(&bytes, from, Features::All) {
            Ok(input) => {
                assert_sound(&input.problem);
                accepted += 1;
            }
            Err(error) => {
                let message = error.to_string();
                assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
            }
        }
    }
    assert!(accepted > rounds / 20, "only {accepted} files got past the parsers");
}

fn mutate(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let start = rng.random_range(0..=bytes.len());
    let end = bytes.len().min(start + rng.random_range(0..8));
    match rng.random_range(0..8) {
        0 => bytes.truncate(start),
        1 => bytes.insert(start, rng.random()),
        2 => bytes.extend_from_within(start..end),
        3 | 4 => drop(bytes.drain(start..end)),
        _ => drop(bytes.splice(start..start, PIECES.choose(rng).unwrap().bytes())),
    }
}

fn assert_sound(problem: &Problem) {
    assert!((1..=problem.item_count()).contains(&problem.primary_count()));
    assert_eq!(problem.names.iter().collect::<HashSet<_>>().len(), problem.item_count());
    assert!(problem.names.iter().chain(problem.colors.iter()).all(|name| !name.is_empty()));
    for &Bounds { lower, upper } in &problem.bounds {
        assert!(lower <= upper && upper <= Bounds::MAX);
    }
    assert!([0, problem.options.values().len()].contains(&problem.weights.len()));
    for (entry, &weight) in problem.options.values().iter().zip(&problem.weights) {
        assert!(weight == 1 || weight > 1 && problem.is_primary(entry.item));
    }
    assert!([0, problem.options.len()].contains(&problem.labels.len()));
    assert!(problem.costs.as_ref().is_none_or(|costs| costs.units.len() == problem.options.len()));
    for option in problem.options.iter() {
        assert!(option.iter().any(|entry| problem.is_primary(entry.item)));
        let items: HashSet<_> = option.iter().map(|entry| entry.item).collect();
        assert_eq!(items.len(), option.len());
        for entry in option {
            assert!(entry.item.index() < problem.item_count());
            assert!(entry.color.0 as usize <= problem.colors.len());
            assert!(entry.color == Color::NONE || !problem.is_primary(entry.item));
        }
    }
}
