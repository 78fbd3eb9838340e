//! Who may import whom in `src`. Code that only tests have is exempt.

mod imports;
mod tokens;

use std::collections::{BTreeSet, VecDeque};
use std::fs;

use imports::{Imports, Path, imports};

/// What each top module may use besides itself and `error`.
const LAYERS: [(&str, &[&str]); 9] = [
    ("cli", &["knuth", "fast", "puzzle", "run", "input", "bits", "problem"]),
    ("knuth", &["run", "bits", "problem"]),
    ("fast", &["run", "bits", "problem"]),
    ("puzzle", &["input", "problem"]),
    ("run", &["problem"]),
    ("input", &["problem"]),
    ("bits", &["problem"]),
    ("problem", &[]),
    ("error", &[]),
];

fn imports_across_layers(imports: &Imports) -> Vec<String> {
    let mut faults = Vec::new();
    for (file, sources) in imports {
        let Some(layer) = file.first() else { continue };
        let (_, below) = LAYERS.iter().find(|(name, _)| name == layer).expect(layer);
        let is_allowed = |top: &String| top == layer || top == "error" || below.contains(&&**top);
        let forbidden = sources.iter().filter(|source| !source.first().is_some_and(is_allowed));
        faults.extend(forbidden.map(|source| chain(&[file, source])));
    }
    faults
}

/// A parent and its children may use each other, so a circle that goes both from a parent to a
/// child and from a child to a parent does not count.
fn circles(imports: &Imports) -> Vec<String> {
    let mut circles = BTreeSet::new();
    for file in imports.keys() {
        circles.extend(shortest_circle(imports, file, |from, to| !from.starts_with(to)));
        circles.extend(shortest_circle(imports, file, |from, to| !to.starts_with(from)));
    }
    Vec::from_iter(circles)
}

/// Searches breadth first, among the files after `first`, so that each circle has one spelling.
fn shortest_circle(
    imports: &Imports,
    first: &Path,
    follows: impl Fn(&Path, &Path) -> bool,
) -> Option<String> {
    let (mut routes, mut seen) = (VecDeque::from([vec![first]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        let last = route[route.len() - 1];
        for next in imports[last].range(first.clone()..).filter(|next| follows(last, next)) {
            let route = [&route[..], &[next]].concat();
            if next == first {
                return Some(chain(&route));
            } else if seen.insert(next) {
                routes.push_back(route);
            }
        }
    }
    None
}

fn chain(files: &[&Path]) -> String {
    Vec::from_iter(files.iter().map(|file| file.join("/"))).join(" -> ")
}

fn the_crate() -> Imports {
    imports(|name| fs::read_to_string(format!("src/{name}")).ok())
}

#[test]
fn there_are_at_most_eight_top_folders() {
    let folders =
        fs::read_dir("src").unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert!(folders.count() <= 8);
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let faults = imports_across_layers(&the_crate());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&the_crate());
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

/// What is wrong with a small, sound crate once `code` is added to its `run/halt.rs`.
fn faults_with(code: &str) -> Vec<String> {
    let files = [
        ("main.rs", "mod fast; mod run; #[cfg(test)] mod absent;"),
        ("fast.rs", "use crate::run::{self, Job}; fn f() { run::halt::check() }"),
        ("run/mod.rs", "pub mod halt; mod job; pub use job::{Job, job}; use halt::H; struct Own;"),
        ("run/job.rs", "use super::{Own, halt::H}; pub struct Job; pub fn job() {}"),
        ("run/halt.rs", code),
    ];
    let imports = imports(|name| Some(files.iter().find(|file| file.0 == name)?.1.into()));
    [imports_across_layers(&imports), circles(&imports)].concat()
}

#[test]
fn a_fault_is_found_however_it_is_spelt() {
    for code in [
        "use super::job::Job;",
        "use crate::run::Job as Work;",
        "use crate::{run::{Own, job}};",
        "use crate::run::{self}; fn f() -> char { run::job(); '\"' }",
        "#[cfg(test)] mod tests { fn f() {} } fn g<'a>(_: &'a super::Job) {}",
    ] {
        assert_eq!(faults_with(code), ["run/halt -> run/job -> run/halt"], "{code}");
    }
    assert_eq!(
        faults_with("use crate::fast::*;"),
        ["run/halt -> fast", "fast -> run/halt -> fast"]
    );
}

#[test]
fn parents_tests_comments_and_strings_are_no_fault() {
    for code in [
        "use super::Own;",
        "#[cfg(test)] use crate::fast::{A, B}; #[cfg(test)] mod tests { use crate::fast; }",
        "// crate::fast\nconst A: [&str; 2] = [\"\\\" crate::fast\", r#\"\" crate::fast\"#];",
    ] {
        assert_eq!(faults_with(code), [""; 0], "{code}");
    }
}
