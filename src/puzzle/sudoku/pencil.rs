//! Pencil marks: the values that each cell may still have.

use super::line::{Written, box_rows, is_ruling, side_of};

/// The cells of a line, if it has pencil marks.
pub fn cells(line: &str) -> Option<Vec<Written>> {
    let line = line.split(['#', '%']).next()?;
    in_places(line).or_else(|| in_words(line))
}

/// A line with nine places for each cell of a 9x9 grid or of one of its rows, or six likewise for a whole 6x6 one.
fn in_places(line: &str) -> Option<Vec<Written>> {
    line.split(is_ruling).find_map(|field| {
        let side = [(729, 9), (81, 9), (216, 6)].into_iter().find(|it| it.0 == field.len())?.1;
        let cells = field.as_bytes().chunks(side).map(|places| {
            let mut places = places.iter().zip(0..);
            places.try_fold(0, |marks, (&mark, value)| match mark {
                b'.' | b'0' | b'_' | b'-' => Some(marks),
                _ => (mark == b'1' + value).then_some(marks | 1 << value),
            })
        });
        let cells: Vec<u16> = cells.collect::<Option<_>>()?;
        // As a whole puzzle, such a row would have a value twice in a column.
        let is_row = || {
            field == line.trim()
                && !cells.contains(&0)
                && cells.iter().map(|it| it.count_ones()).sum::<u32>() > 9
        };
        (cells.len() > side || is_row()).then(|| cells.into_iter().map(cell).collect())
    })
}

/// A row or a grid with each cell's candidates as one word.
fn in_words(line: &str) -> Option<Vec<Written>> {
    let words = line.split(is_ruling).filter(|word| !word.is_empty());
    let count = words.clone().count();
    let side = side_of(count).or(box_rows(count).map(|_| count)).filter(|&side| side <= 9)?;
    let marks = |word: &str| match word {
        "." | "0" | "_" => Some((1 << side) - 1),
        _ => word.chars().try_fold(0, |marks: u16, digit| {
            let bit = 1
                << digit
                    .to_digit(10)
                    .filter(|value| (1..=side as u32).contains(value))?
                    .checked_sub(1)?;
            (marks & bit == 0).then_some(marks | bit)
        }),
    };
    // Words of one length in no order are the rows of a grid, or the boxes of a row.
    let is_uneven =
        words.clone().any(|word| Some(word.len()) != words.clone().next().map(str::len));
    let is_marks = words.clone().any(|word| word.len() > 1)
        && (is_uneven || words.clone().all(|word| word.as_bytes().is_sorted()));
    is_marks.then(|| words.map(|word| marks(word).map(cell)).collect())?
}

/// A lone candidate is a clue.
fn cell(marks: u16) -> Written {
    match marks.count_ones() {
        1 => Written::Symbol(char::from(b'1' + marks.trailing_zeros() as u8)),
        _ => Written::Candidates(marks),
    }
}
