use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::fast::tests::{any_problem, resources};
use crate::input::parse;
use crate::problem::{Color, Entry, Item};
use crate::testing::brute_force;

/// Four primary items and two secondary ones with two colours, closed under a random renaming.
fn problem(seed: u64) -> Problem {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let bounds = *["", "", "2|", "0:1|", "1:2|", "0:3|", "2:4|"].choose(rng).unwrap();
    let last = *[bounds, bounds, "", "2|"].choose(rng).unwrap();
    let mut text = format!("{bounds}p0 {bounds}p1 {bounds}p2 {last}p3 | s0 s1\n");
    let (mut turn, swap, flip) = ([0, 1, 2, 3], rng.random_range(0..2), rng.random_range(0..2));
    turn[..if last == bounds { 4 } else { 3 }].shuffle(rng);
    let mut lines = Vec::new();
    while lines.len() < 7 {
        let length = rng.random_range(1..3);
        let mut primary = rand::seq::index::sample(rng, 4, length).into_vec();
        let (mut item, mut color) = (rng.random_range(0..4), rng.random_range(0..3));
        let mut cycle = BTreeSet::new();
        loop {
            primary.sort();
            let mut line = String::from_iter(primary.iter().map(|item| format!("p{item} ")));
            if item < 2 {
                write!(line, "s{item}{}", [":a", ":b", ""][color]).unwrap();
                (item, color) = (item ^ swap, if color < 2 { color ^ flip } else { color });
            }
            if !cycle.insert(line + "\n") {
                break;
            }
            primary.iter_mut().for_each(|item| *item = turn[*item]);
        }
        let copies = if cycle.len() < 4 && rng.random_ratio(1, 4) { 2 } else { 1 };
        (0..copies).for_each(|_| lines.extend(cycle.clone()));
    }
    lines.shuffle(rng);
    text.extend(lines);
    parse(text.as_bytes()).unwrap()
}

/// Options as they are written, in sorted order.
type Written = Vec<Vec<Entry>>;

fn rename(options: &[Vec<Entry>], renaming: &dyn Fn(&Entry) -> Entry) -> Written {
    let mut renamed = Vec::from_iter(
        options
            .iter()
            .map(|option| Vec::from_iter(BTreeSet::from_iter(option.iter().map(renaming)))),
    );
    renamed.sort();
    renamed
}

/// Every symmetry, as where it takes each option, from trying every renaming.
fn symmetries(problem: &Problem) -> BTreeSet<BTreeMap<Vec<Entry>, Vec<Entry>>> {
    let options = rename(&Vec::from_iter(problem.options.iter().map(<[_]>::to_vec)), &|&it| it);
    let mut symmetries = BTreeSet::new();
    for code in 0..256 * 8u32 {
        let items = [0, 2, 4, 6].map(|shift| code >> shift & 3);
        let renaming = |&Entry { item: Item(item), color }: &Entry| match item {
            ..4 => Entry { item: Item(items[item as usize]), color },
            _ if color == Color::NONE => Entry { item: Item(item ^ code >> 8 & 1), color },
            _ => Entry {
                item: Item(item ^ code >> 8 & 1),
                color: Color(1 + ((color.0 - 1) ^ code >> (5 + item) & 1)),
            },
        };
        let keeps_bounds =
            (0..4).all(|at| problem.bounds[at] == problem.bounds[items[at] as usize]);
        if BTreeSet::from(items).len() == 4
            && keeps_bounds
            && rename(&options, &renaming) == options
        {
            let image =
                |option: &Vec<Entry>| rename(std::slice::from_ref(option), &renaming).remove(0);
            symmetries.insert(options.iter().map(|it| (it.clone(), image(it))).collect());
        }
    }
    symmetries
}

#[test]
fn the_group_and_the_classes_are_those_of_brute_force() {
    let mut folded = 0;
    for seed in 0..450 {
        let (problem, mut resources) =
            (problem(seed), resources([40_000, 1 << 26, 1 << 26][seed as usize % 3]));
        // A third are taken for too large to list.
        if seed % 3 == 2 {
            resources.tuning.most_listed_symmetries = 0;
        }
        let symmetries = symmetries(&problem);
        let class = |solution: &[u32]| {
            let written = solution.iter().map(|&option| problem.options[option as usize].to_vec());
            let written = rename(&Vec::from_iter(written), &|&entry| entry);
            let images = symmetries.iter().map(|symmetry| {
                rename(&Vec::from_iter(written.iter().map(|it| symmetry[it].clone())), &|&it| it)
            });
            images.min().unwrap()
        };
        let solutions = brute_force(&problem);
        let classes = BTreeSet::from_iter(solutions.iter().map(|solution| class(solution)));
        folded += usize::from(classes.len() < solutions.len());

        let distinct = Distinct::new(&problem, &resources).unwrap();
        assert_eq!(*distinct.symmetries(), symmetries.len().into(), "seed {seed}");
        let count = |limit| distinct.count(limit, 1, &mut |_| ()).unwrap().totals.solutions.0;
        assert_eq!(count(None), classes.len().into(), "seed {seed}");
        let two = BigUint::from(2u8);
        assert_eq!(count(Some(&two)).min(two.clone()), classes.len().min(2).into(), "seed {seed}");

        let listed = Mutex::new(Vec::new());
        let sink = |options: &mut dyn Iterator<Item = usize>| {
            let solution = Vec::from_iter(BTreeSet::from_iter(options.map(|it| it as u32)));
            assert!(solutions.contains(&solution), "seed {seed}");
            listed.lock().unwrap().push(class(&solution));
            Ok(())
        };
        assert_eq!(distinct.list(usize::MAX, 1, &sink, &mut |_| ()).unwrap().stop, None);
        listed.lock().unwrap().sort();
        assert_eq!(*listed.lock().unwrap(), Vec::from_iter(classes), "seed {seed}");
    }
    assert!(folded > 100, "{folded}");
}

/// An option for some triples of points.
fn design(
    points: usize,
    block: impl Fn(usize, usize, usize) -> Option<String>,
    items: &str,
) -> Problem {
    let triples =
        (0..points.pow(3)).map(|k| (k / points / points, k / points % points, k % points));
    let blocks = String::from_iter(triples.filter_map(|(a, b, c)| block(a, b, c)));
    parse(format!("{items}\n{blocks}").as_bytes()).unwrap()
}

#[test]
fn large_groups_are_found_whole() {
    // The 576 Latin squares of order 4 fall into two main classes.
    let items = String::from_iter((0..16).map(|k| format!("p{k} r{k} c{k} ")));
    let cell = |i, j, k| Some(format!("p{} r{} c{}\n", 4 * i + j, 4 * i + k, 4 * j + k));
    let (squares, resources) = (design(4, cell, &items), resources(1 << 28));
    let distinct = Distinct::new(&squares, &resources).unwrap();
    assert_eq!(*distinct.symmetries(), (6 * 24usize.pow(3)).into());
    assert_eq!(distinct.count(None, 1, &mut |_| ()).unwrap().totals.solutions.0, 2u8.into());

    let pair = |a, b, c| (a < b && c == 0).then(|| format!("v{a} v{b}\n"));
    let pairings = design(10, pair, &String::from_iter((0..10).map(|k| format!("v{k} "))));
    let distinct = Distinct::new(&pairings, &resources).unwrap();
    assert_eq!(*distinct.symmetries(), 3_628_800u32.into());
    assert_eq!(classes(&pairings, &resources), 1u8.into());
}

fn classes(problem: &Problem, resources: &Resources) -> BigUint {
    let run = Distinct::new(problem, resources).unwrap().count(None, 1, &mut |_| ()).unwrap();
    assert_eq!(run.stop, None);
    run.totals.solutions.0
}

#[test]
fn designs_have_their_published_numbers_of_classes() {
    let pairs = |size| (0..size).flat_map(move |b| (0..b).map(move |a| (a, b)));
    let names =
        |size, bounds| String::from_iter(pairs(size).map(|(a, b)| format!("{bounds}{a}.{b} ")));
    let triple = |a, b, c| (a < b && b < c).then(|| format!("{a}.{b} {a}.{c} {b}.{c}\n"));
    let factor = |a, b, c| (a < b && c < 7).then(|| format!("{a}.{b} v{a}.{c} v{b}.{c}\n"));
    let meetings = String::from_iter((0..56).map(|k| format!("v{}.{} ", k / 7, k % 7)));
    let edge = |a, b, c| (a < b && c == 0).then(|| format!("v{a} v{b}\n"));
    let degrees = |bounds| String::from_iter((0..10).map(|k| format!("{bounds}v{k} ")));
    for (what, problem, expected) in [
        ("triple systems on 13 points", design(13, triple, &names(13, "")), 2u8),
        ("simple twofold triple systems on 9", design(9, triple, &names(9, "2|")), 13),
        ("1-factorisations of K8", design(8, factor, &(names(8, "") + &meetings)), 6),
        ("cubic graphs on 10 vertices", design(10, edge, &degrees("3|")), 21),
        ("matchings of K10", design(10, edge, &degrees("0:1|")), 6),
    ] {
        assert_eq!(classes(&problem, &resources(1 << 28)), expected.into(), "{what}");
    }
}

/// Weights and choices, where the two ways to the answer have nothing in common but the graph.
#[test]
fn burnside_and_the_registry_agree() {
    let mut folded = 0;
    for seed in 0..900 {
        let (problem, mut resources) = (any_problem(seed), resources(1 << 26));
        let (listed, all) = (classes(&problem, &resources), brute_force(&problem).len().into());
        resources.tuning.most_listed_symmetries = 0;
        assert_eq!(classes(&problem, &resources), listed, "seed {seed}");
        let order = Distinct::new(&problem, &resources).unwrap();
        assert!(
            order.copies() > 0 || listed <= all && all <= &listed * order.symmetries(),
            "seed {seed}"
        );
        folded += usize::from(problem.is_weighted() && listed < all);
    }
    assert!(folded > 50, "{folded}");
}

/// Labels cannot tell a hexagon's edges from those of two triangles until one is singled out.
#[test]
fn parts_that_look_alike_are_told_apart() {
    let edges = "ab bc cd de ef fa gh hi ig jk kl lj".split(' ');
    let options = String::from_iter(edges.map(|edge| format!("{} {}\n", &edge[..1], &edge[1..])));
    let problem = parse(format!("a b c d e f g h i j k l\n{options}").as_bytes()).unwrap();
    assert_eq!(
        *Distinct::new(&problem, &resources(1 << 26)).unwrap().symmetries(),
        (12 * 72u32).into()
    );
}
