//! Gathers lines into grids, and reads no further than it must to know where a grid ends.
//!
//! A grid is one line, or as many lines as it has rows. Titles may stand between grids. A grid
//! that lacks a cell or a row is an error, and is never made up from the lines after it.

use std::collections::VecDeque;

use super::grid::{Grid, Row};
use super::line::{Line, MAX_SIDE, SEPARATORS, Written, box_rows, is_row_or_grid, side_of};
use super::pencil;
use super::surroundings::{Surroundings, box_width};
use crate::error::{Error, Result};
use crate::input::{Mistake, Stream, made_plain};

/// Far more than the largest grid takes, with its solution and remarks beside it.
const MAX_LINE_BYTES: usize = 1 << 16;

pub struct GridReader<'a> {
    stream: Stream<'a>,
    /// Lines that have been read and not yet used. `None` stands for a title.
    ahead: VecDeque<Option<Row>>,
    /// Why nothing more can be read. It is reported once the lines before it are used.
    failure: Option<Error>,
    is_at_end: bool,
    /// Whether there has been a title, and whether there has been a grid.
    has_titles: bool,
    has_grids: bool,
    expects_one: bool,
    /// How many fields the last line with a whole grid had, and a later row of that table with none.
    table_width: usize,
    empty_row: Option<usize>,
    surroundings: Surroundings,
    prime_side: Option<usize>,
}

impl<'a> GridReader<'a> {
    /// `side` is that of the regions that the user has given.
    pub fn new(stream: Stream<'a>, side: Option<usize>) -> Self {
        Self {
            stream,
            ahead: VecDeque::new(),
            failure: None,
            is_at_end: false,
            has_titles: false,
            has_grids: false,
            expects_one: false,
            table_width: 0,
            empty_row: None,
            surroundings: Surroundings::default(),
            prime_side: side.filter(|&side| box_rows(side).is_none()),
        }
    }

    /// The grid of a text that must have just one.
    pub fn only(mut self) -> Result<Grid> {
        self.expects_one = true;
        let grid = self.grid()?.ok_or_else(|| self.in_file(no_grid()))?;
        match self.grid()? {
            None => Ok(grid),
            Some(second) => Err(self.in_file(Mistake::on(
                second.line,
                "a second puzzle begins here; `dance sudoku` solves a file of several",
            ))),
        }
    }

    fn grid(&mut self) -> Result<Option<Grid>> {
        let grid = self.rows().and_then(|rows| match &rows[..] {
            [] if self.has_titles && !self.has_grids => Err(no_grid()),
            [] => Ok(None),
            rows => {
                Grid::new(rows, self.prime_side.or(rows[0].regions.as_ref().map(|it| it.side())))
                    .map(Some)
            }
        });
        self.has_grids = true;
        match grid {
            Ok(Some(grid)) => Ok(Some(grid)),
            grid => match self.failure.take_if(|_| self.ahead.is_empty()) {
                Some(failure) => Err(failure),
                None => grid.map_err(|mistake| self.in_file(mistake)),
            },
        }
    }

    fn in_file(&self, mistake: Mistake) -> Error {
        mistake.in_file(&self.stream.name)
    }

    /// The lines of the next grid, or none at the end of the text.
    fn rows(&mut self) -> Result<Vec<Row>, Mistake> {
        let mut dashed = Vec::new();
        let first = loop {
            self.peek(0);
            match self.ahead.pop_front() {
                None => return Ok(Vec::new()),
                Some(None) => dashed.clear(),
                Some(Some(row)) if row.is_dashes() && row.cells.len() != 81 => {
                    dashed.extend((dashed.len() < 2 * MAX_SIDE).then_some(row));
                }
                Some(Some(row)) if self.numbers_grid(&row) || self.takes_as_header(&row) => {
                    dashed.clear();
                }
                Some(Some(row)) => break row,
            }
        };
        let length = first.cells.len();
        if let Some(side) = self.prime_side {
            return Ok(self.wrapped(first, side * side));
        }
        if first.regions.is_some()
            || side_of(length).is_some() && (length != 16 || !self.is_row_of_16(&first))
        {
            return Ok(vec![first]);
        }
        if box_rows(length).is_none() {
            return Ok(self.wrapped(first, MAX_SIDE * MAX_SIDE + 1));
        }
        dashed.retain(|row| row.cells.len() == length);
        self.square(first, dashed)
    }

    /// Whether a line is a title that is only a number, far shorter than the row after it.
    fn numbers_grid(&mut self, row: &Row) -> bool {
        let is_longer = |next: &Row| {
            let length = next.cells.len();
            length > 2 * row.cells.len() && is_row_or_grid(length) && !next.is_dashes()
        };
        row.is_number() && self.peek(0).is_some_and(is_longer)
    }

    /// A row that counts up names the columns if just a whole grid follows it, up to a title or the
    /// same header. Then the rows may have names too, and lose them here.
    fn takes_as_header(&mut self, row: &Row) -> bool {
        let Some(side) = row.named_columns() else { return false };
        let length = self.peek(0).map_or(0, |next| next.cells.len());
        let is_row = |row: &Row| row.cells.len() == length && !row.is_dashes();
        let is_header = (length == side || length == side + 1)
            && (0..side).all(|skipped| self.peek(skipped).is_some_and(is_row))
            && self.peek(side).is_none_or(|next| next.cells == row.cells);
        if is_header {
            let rows = self.ahead.iter_mut().flatten().take(side);
            rows.for_each(|row| drop(row.cells.drain(..length - side)));
        }
        is_header
    }

    /// The line after the next `skipped` ones, if it has cells.
    fn peek(&mut self, skipped: usize) -> Option<&Row> {
        while self.ahead.len() <= skipped && !self.is_at_end {
            match self.read_line() {
                Ok(has_line) => self.is_at_end = !has_line,
                Err(failure) => (self.is_at_end, self.failure) = (true, Some(failure)),
            }
        }
        self.ahead.get(skipped)?.as_ref()
    }

    /// Returns false at the end of the text.
    fn read_line(&mut self) -> Result<bool> {
        let Some(line) = self.stream.next_line()? else { return Ok(false) };
        if line.len() > MAX_LINE_BYTES {
            return Err(self.stream.mistake(format!("a grid is at most {MAX_SIDE}x{MAX_SIDE}")));
        }
        let line = made_plain(&line).unwrap_or(line);
        // An editor may have made one character of three blanks.
        let text = String::from_utf8_lossy(&line).replace('…', "...");
        let (text, regions) =
            self.surroundings.strip(&text).map_err(|reason| self.stream.mistake(reason))?;
        let line = pencil::cells(&text).map_or_else(|| Line::parse(&text), Line::Cells);
        self.follow_table(&text, &line)?;
        match line {
            Line::Nothing => {}
            Line::Title => {
                self.has_titles = true;
                self.ahead.push_back(None);
            }
            Line::Cells(cells) => {
                let box_width = box_width(&text, cells.len());
                self.ahead.push_back(Some(Row {
                    line: self.stream.line,
                    cells,
                    box_width,
                    regions,
                }));
            }
            Line::Mistake(reason) => return Err(self.stream.mistake(reason)),
        }
        Ok(true)
    }

    /// Fails if a row in the midst of a table lacks its puzzle. Were it taken for a title, each later
    /// answer would be a line too early.
    fn follow_table(&mut self, text: &str, line: &Line) -> Result<()> {
        let fields = || text.split(SEPARATORS);
        match line {
            Line::Nothing => {}
            Line::Cells(cells) if cells.len() > MAX_SIDE => {
                self.table_width = fields().count();
                if let Some(line) = self.empty_row {
                    return Err(self.in_file(Mistake::on(line, "this row has no puzzle")));
                }
            }
            Line::Cells(cells) if is_row_or_grid(cells.len()) => {}
            _ if fields().count() == self.table_width => {
                let filled = fields().filter(|field| !field.trim().is_empty()).count();
                let has_number = text.starts_with(|mark: char| mark.is_ascii_digit());
                if filled < self.table_width && (filled > 1 || has_number) {
                    self.empty_row.get_or_insert(self.stream.line);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The next line, unless it is a title or a whole grid.
    fn take_row(&mut self) -> Option<Row> {
        self.peek(0)
            .filter(|row| row.cells.len() <= MAX_SIDE || side_of(row.cells.len()).is_none())?;
        self.ahead.pop_front()?
    }

    /// Whether 16 cells are a row of a 16x16 grid, and not all of a 4x4 one. Values above 4 tell.
    /// Without those, only a text that is to hold one grid is taken for the larger.
    fn is_row_of_16(&mut self, first: &Row) -> bool {
        let (mut rows, mut large) = (1, usize::from(first.has_large_value()));
        if large == 0 && first.repeats_value() {
            return false;
        }
        let is_dashed = first.cells.contains(&Written::Dash);
        for skipped in 0..4 * 16 {
            match self.peek(skipped) {
                Some(row) if row.is_dashes() => {
                    rows += usize::from(is_dashed && row.cells.len() == 16)
                }
                Some(row) if row.has_large_value() && row.cells.len().abs_diff(16) <= 1 => {
                    (rows, large) = (rows + 1, large + 1);
                }
                Some(row) if row.cells.len() == 16 && !row.repeats_value() => rows += 1,
                _ => break,
            }
            if rows == 16 {
                break;
            }
        }
        large > 1 || rows == 16 && (large > 0 || self.expects_one)
    }

    /// A grid whose lines are not its rows runs to the next title, or to the end, or until it has `enough` cells.
    fn wrapped(&mut self, first: Row, enough: usize) -> Vec<Row> {
        let (mut cells, mut rows) = (first.cells.len(), vec![first]);
        while cells < enough
            && let Some(row) = self.take_row()
        {
            if !row.is_dashes() {
                cells += row.cells.len();
                rows.push(row);
            }
        }
        rows
    }

    /// A grid with a row on each line. A line of dashes as long as a row is a blank row if the grid
    /// writes its blanks so. Above and below the grid it may still be ruling, or an empty row of a
    /// spreadsheet, so there it counts only if the grid would otherwise be short.
    fn square(&mut self, first: Row, mut above: Vec<Row>) -> Result<Vec<Row>, Mistake> {
        let (mut side, line) = (first.cells.len(), first.line);
        let mut is_dashed = first.cells.contains(&Written::Dash);
        let mut rows = vec![first];
        while rows.len() < side - usize::from(spare_column(&rows).is_some())
            && let Some(row) = self.take_row()
        {
            is_dashed |= row.cells.contains(&Written::Dash) && !row.is_dashes();
            if !row.is_dashes() || is_dashed && row.cells.len() == side {
                rows.push(row);
            }
        }
        if !is_dashed {
            return Ok(rows);
        }
        let inner = rows.iter().rposition(|row| !row.is_dashes()).map_or(0, |last| last + 1);
        let mut below = rows.split_off(inner);

        if let Some(spare) = spare_column(&rows) {
            side = 9;
            [&mut above, &mut rows, &mut below]
                .into_iter()
                .flatten()
                .for_each(|row| _ = row.cells.remove(spare));
        }
        let missing = side - inner;
        let is_ambiguous = match (above.len(), below.len()) {
            (0, _) => false,
            _ if missing == 0 => self.peek(0).is_some_and(|next| !next.is_dashes()),
            (above, below) => below > 0 && above + below > missing,
        };
        if is_ambiguous {
            let reason = "the blank rows at the edge of this grid are ambiguous; write a 0 in each";
            return Err(Mistake::on(line, reason));
        }
        below.truncate(missing);
        above.truncate(missing - below.len());
        Ok([above, rows, below].into_iter().flatten().collect())
    }
}

/// A mistake is the last item.
impl Iterator for GridReader<'_> {
    type Item = Result<Grid>;

    fn next(&mut self) -> Option<Result<Grid>> {
        let next = self.grid().transpose()?;
        if next.is_err() {
            (self.is_at_end, self.failure) = (true, None);
            self.ahead.clear();
        }
        Some(next)
    }
}

/// A separator after or before each row of a 9x9 grid looks like a tenth column.
fn spare_column(rows: &[Row]) -> Option<usize> {
    let is_ten = |cell: &Written| matches!(cell, Written::Symbol('A'..='J') | Written::Number(_));
    let has_nine = |row: &Row| row.cells.len() == 10 && !row.cells.iter().any(is_ten);
    let is_blank = |&column: &usize| rows.iter().all(|row| row.cells[column] == Written::Dash);
    rows.iter().all(has_nine).then(|| [9, 0].into_iter().find(is_blank))?
}

fn no_grid() -> Mistake {
    Mistake::overall("found 0 cells; a sudoku is one line, or a line for each row")
}
