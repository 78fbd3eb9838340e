mod costs;
mod doubts;
mod formats;
mod fuzz;
mod matrices;
mod misreads;
mod mistakes;
mod programs;
mod saved;
mod weights;

use super::*;

fn read_as(bytes: &[u8], from: Option<Format>, features: Features) -> Result<Input> {
    interpret(&Text::read("f".into(), bytes, 0)?, request(from, features))
}

fn as_knuths(text: &str, features: Features) -> Result<Input, String> {
    let request = Request { is_knuths: true, ..request(None, features) };
    let input = interpret(&Text::read("f".into(), text.as_bytes(), 0).unwrap(), request);
    input.map_err(|error| error.to_string())
}

fn request(from: Option<Format>, features: Features) -> Request<'static> {
    Request { from, secondary: &[], features, is_knuths: false }
}

fn costs(problem: &Problem) -> Vec<String> {
    problem.costs.iter().flat_map(|costs| costs.units.iter().map(|it| costs.spell(it))).collect()
}

fn named(format: &str) -> Format {
    clap::ValueEnum::from_str(format, false).unwrap()
}

#[track_caller]
fn input(bytes: impl AsRef<[u8]>) -> Input {
    read_as(bytes.as_ref(), None, Features::All).unwrap()
}

#[track_caller]
fn problem(bytes: impl AsRef<[u8]>) -> Problem {
    input(bytes).problem
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let error = read_as(bytes.as_ref(), None, Features::All).unwrap_err();
    assert_eq!(error.exit_status(), 1);
    error.to_string()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, part: &str) {
    let message = refusal(bytes);
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}

fn names(problem: &Problem) -> Vec<String> {
    problem.names.iter().map(escaped).collect()
}
