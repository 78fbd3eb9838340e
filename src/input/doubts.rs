//! Notes on a problem that is valid, but is probably not what its author meant.

use super::quote::escaped;
use super::scan::{lines, words};
use super::spaces;
use crate::problem::{Item, Problem};

const SUDOKU: &str =
    "this looks like a sudoku: `dance sudoku` solves it, and `dance gen sudoku` writes its problem";

const DRAWING: &str =
    "this looks like a board and pieces: `dance gen packing` writes their problem";
pub const TABLE: &str = "if this is a table that cannot be read as it is, save it as CSV";
/// So much of the start of a text tells what it is.
const SAMPLE_BYTES: usize = 1 << 16;

/// What to do with a text that is meant for another command.
pub fn on_puzzle(text: &[u8]) -> Option<&'static str> {
    let head = &text[..text.len().min(SAMPLE_BYTES)];
    let has_heading = |text, headings: &[&str]| {
        let mut firsts = lines(text).filter_map(|(_, line)| words(line).next());
        firsts.any(|word| {
            headings.iter().any(|it| {
                word.strip_suffix(b":").unwrap_or(word).eq_ignore_ascii_case(it.as_bytes())
            })
        })
    };
    if contains(head, "<gridType")
        || has_heading(head, &["board"]) && has_heading(text, &["piece", "pieces"])
    {
        return Some(DRAWING);
    }
    is_sudoku(text).then_some(SUDOKU)
}

/// Whether the text has a table in HTML, LaTeX or JSON objects, or one that is ruled.
pub fn is_formatted_table(text: &[u8]) -> bool {
    let head = text[..text.len().min(SAMPLE_BYTES)].to_ascii_lowercase();
    let start = Vec::from_iter(head.iter().copied().filter(|it| !it.is_ascii_whitespace()).take(3));
    ["<table", "\\begin{tabular", "──", "══", "+--", "--+"].iter().any(|mark| contains(&head, mark))
        || start.starts_with(b"{\"")
        || start == b"[{\""
}

fn contains(text: &[u8], part: &str) -> bool {
    text.windows(part.len()).any(|window| window == part.as_bytes())
}

/// Names an item that must be covered and is in no option, so that there is no solution.
pub fn on_unused_item(problem: &Problem) -> Option<String> {
    let sizes = problem.item_sizes();
    let is_unused = |&item: &usize| sizes[item] == 0 && problem.bounds[item].lower > 0;
    let mut unused = (0..problem.primary_count()).filter(is_unused);
    let name = problem.name(Item(unused.next()? as u32));
    let others = match unused.count() {
        0 => String::new(),
        more => format!(", like {more} more"),
    };
    let cause = match name {
        _ if spaces::made_plain(name).is_some() => {
            "; its name has a non-breaking or invisible space"
        }
        [b'#' | b'%' | b';'] | b"//" | b"--" => "; a comment is a line that begins with `|`",
        _ => "",
    };
    let name = escaped(name);
    Some(format!("item `{name}` is in no option{others}, so there is no solution{cause}"))
}

/// Whether the text begins with a sudoku of a usual size, in one line or in rows.
fn is_sudoku(text: &[u8]) -> bool {
    let is_blank = |mark: &&u8| b"0._*?xX".contains(mark);
    let is_row = |line: &&[u8]| {
        let is_rule =
            line.windows(3).any(|run| run == b"---") && !line.iter().any(u8::is_ascii_digit);
        !is_rule && !line.iter().any(|mark| mark.is_ascii_alphabetic() && !is_blank(&mark))
    };
    let rows = lines(text).take(30).map(|(_, line)| line).filter(is_row);
    let cells = |row: &[u8]| row.iter().filter(|it| it.is_ascii_digit() || is_blank(it)).count();
    let lengths: Vec<_> = rows.clone().map(cells).filter(|&length| length > 0).collect();
    let is_square =
        |side| lengths.get(..side).is_some_and(|rows| rows.iter().all(|&it| it == side));
    let has = |test: &dyn Fn(&u8) -> bool| rows.clone().flatten().any(test);
    (matches!(lengths.first(), Some(16 | 36 | 81)) || [4, 6, 9].into_iter().any(is_square))
        && has(&|mark| is_blank(&mark))
        && has(&|mark| matches!(mark, b'2'..=b'9' | b'.'))
}
