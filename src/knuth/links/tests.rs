//! The invariant of the links, and the promises of `Tree`.

use super::store::Links;
use super::tree::walk;
use super::*;
use crate::knuth::flags::Flags;
use crate::knuth::meter::Meter;
use crate::knuth::program::SearchKind;
use crate::knuth::tests::{Solutions, each_setup, quiet_meter};

/// Returns the most options that were ever left out of the columns.
fn walk_with_checks<T: Tree>(mut tree: T, links: fn(&T) -> &Links, fresh: &Links) -> usize {
    let mut omitted = 0;
    let open = |tree: &mut T| {
        links(tree).check(fresh);
        omitted = omitted.max(links(tree).omitted_options());
        tree.open()
    };
    walk(&mut tree, 0, open, |_| Ok(true)).unwrap();
    links(&tree).check_restored(fresh);
    omitted
}

#[test]
fn the_links_keep_their_invariant_and_are_restored_exactly() {
    each_setup(100, |program, setup| {
        let SearchKind::Tree(variant) = program.search else { return };
        let (flags, observer) =
            (&Flags { seed: Some(7), ..Flags::default() }, &mut Solutions::default());
        let setup = Setup { flags, ..setup };
        let fresh = &Links::new(setup.problem, false, setup.dice().as_mut()).0;
        let search = LinksSearch::<false>::new(setup, variant, observer);
        let omitted = if variant.rules.algorithm == Algorithm::M {
            walk_with_checks(
                AlgorithmM::<false, false> { search, bitsets: None },
                |tree| &tree.search.links,
                fresh,
            )
        } else {
            walk_with_checks(AlgorithmX { search, bitsets: None }, |tree| &tree.search.links, fresh)
        };
        assert!(omitted > 0 || setup.problem.options.len() < 66);
    });
}

#[test]
fn branches_explored_apart_add_up_to_the_whole() {
    const DEPTH: usize = 2;
    each_setup(100, |program, setup| {
        let SearchKind::Tree(variant) = program.search else { return };
        let trees = Trees::new(setup, variant);
        let (observer, mut total) = (&mut Solutions::default(), Meter::default());
        // Part 0 is the top of the tree; the others each take every other branch below it.
        for part in 0..3 {
            let (mut tree, mut branches) = (trees.tree::<false>(observer), 0);
            let follow = |tree: &mut (dyn Tree + '_)| {
                if tree.depth() < DEPTH {
                    return Ok(true);
                }
                branches += 1;
                if part == 1 + branches % 2 {
                    tree.take_meter();
                    tree.descend();
                    tree.explore(tree.depth())?;
                    tree.ascend();
                    total += &tree.take_meter();
                }
                Ok(false)
            };
            walk(&mut *tree, 0, |tree| tree.open(), follow).unwrap();
            if part == 0 {
                total += &tree.take_meter();
            }
        }
        assert_eq!(total, quiet_meter(program, setup), "{}", program.name);
    });
}
