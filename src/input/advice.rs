//! What to say of a word in an option that names no item.

use super::quote::escaped;
use super::spaces;
use crate::problem::Lists;

/// Edit distance is quadratic, so these keep the search for a near name brief.
const LONGEST_COMPARED: usize = 100;
const MOST_COMPARED: usize = 200_000;

pub fn on_unknown_item(name: &[u8], items: &Lists<u8>) -> String {
    let advice = if spaces::made_plain(name).is_some() {
        "it has a non-breaking or invisible space; retype it".into()
    } else if name.starts_with(b"|") {
        "a comment needs a line of its own, and a cost is written as `|12`".into()
    } else if let Some(item) = nearest(name, items) {
        format!("did you mean `{}`?", escaped(item))
    } else if matches!(name.first(), Some(b'#' | b'%' | b';')) {
        "if this is a comment, begin it with `|`".into()
    } else if name.contains(&b',') || name.contains(&b';') {
        "separate names with spaces, or give --from matrix for a table".into()
    } else {
        "correct it, or add it to the items".into()
    };
    format!("unknown item `{}`: {advice}", escaped(name))
}

/// The name at the least edit distance, ignoring case, if at most half of the name must change.
pub fn nearest<'a>(name: &[u8], items: &'a Lists<u8>) -> Option<&'a [u8]> {
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let folded = |name| String::from_utf8_lossy(name).to_lowercase();
    let wanted = folded(name);
    let most_edits = wanted.chars().count() / 2;
    let candidates = items.iter().filter(|item| item.len().abs_diff(name.len()) <= name.len() / 2);
    candidates
        .take(MOST_COMPARED)
        .map(|item| (strsim::osa_distance(&wanted, &folded(item)), item))
        .filter(|&(edits, _)| edits <= most_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, item)| item)
}
