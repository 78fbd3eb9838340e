//! Turns a picture that `draw` printed back into a drawing. Its cells may be spaced out, its layers
//! stand side by side, and a last line may say what its letters mean.

use foldhash::HashMap;

use super::section::{OPTIONAL, is_plain};
use crate::puzzle::lattice::Lattice;

/// Layers have at least this between them.
const LAYER_GAP: &str = "   ";

pub struct Picture<'a> {
    pub rows: Vec<(usize, String)>,
    /// The names of pieces, by their letters.
    pub legend: HashMap<char, &'a str>,
}

impl<'a> Picture<'a> {
    /// `None` unless the rows have a piece's letter, and are laid out as `draw` does it.
    pub fn read(rows: &[(usize, &'a str)], lattice: Lattice) -> Option<Self> {
        let (legends, mut rows): (Vec<_>, Vec<(usize, &str)>) =
            rows.iter().partition(|(_, row)| row.contains('='));
        let mut legend = HashMap::default();
        for entry in legends.iter().flat_map(|(_, row)| row.split_whitespace()) {
            let (letters, name) = entry.split_once('=')?;
            legend.extend(letters.chars().step_by(2).map(|letter| (letter, name)));
        }
        let is_letter = |mark: char| {
            !mark.is_whitespace()
                && !is_plain(mark, lattice)
                && !['.', '·', OPTIONAL].contains(&mark)
        };
        let has_letters = !legend.is_empty() || rows.iter().any(|(_, row)| row.contains(is_letter));
        (has_letters && rows.iter().all(|(_, row)| !row.trim_start().contains('\t')))
            .then_some(())?;
        while rows.pop_if(|(_, row)| row.is_empty()).is_some() {}
        let mut rows = stacked(&rows)
            .unwrap_or_else(|| rows.iter().map(|&(line, row)| (line, row.into())).collect());
        if matches!(lattice, Lattice::Squares | Lattice::Balls) {
            let indent = |row: &str| row.len() - row.trim_start().len();
            let indent =
                rows.iter().filter(|(_, row)| !row.is_empty()).map(|(_, row)| indent(row)).min()?;
            for (_, row) in rows.iter_mut().filter(|(_, row)| !row.is_empty()) {
                let marks = row.get(indent..)?.chars();
                marks.clone().skip(1).step_by(2).all(|mark| mark == ' ').then_some(())?;
                *row = marks.step_by(2).collect();
            }
        }
        Some(Self { rows, legend })
    }
}

/// The layers one below the other, if each row has the same number of parts, all of one length.
fn stacked(rows: &[(usize, &str)]) -> Option<Vec<(usize, String)>> {
    let rows =
        Vec::from_iter(rows.iter().skip_while(|(_, row)| row.is_empty()).map(|&(line, row)| {
            let parts = row.split(LAYER_GAP).map(str::trim).filter(|part| !part.is_empty());
            (line, &row[..row.len() - row.trim_start().len()], Vec::from_iter(parts))
        }));
    let layers = rows.first()?.2.len();
    let is_even = |parts: &[&str]| {
        parts.len() == layers
            && parts.iter().all(|it| it.chars().count() == parts[0].chars().count())
    };
    rows.iter().all(|(.., parts)| is_even(parts)).then_some(())?;
    let layer = |layer: usize| {
        let own = rows
            .iter()
            .map(move |(line, indent, parts)| (*line, format!("{indent}{}", parts[layer])));
        own.chain([(0, String::new())])
    };
    Some((0..layers).flat_map(layer).collect())
}
