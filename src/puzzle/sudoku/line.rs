//! One line of a sudoku's text: a title, a rule, or some cells.

const BLANKS: [char; 5] = ['.', '_', '*', '?', '·'];
const DASHES: [char; 3] = ['-', '–', '—'];
const RULING: &str = "|+=:;,!'\"/\\[](){}";
pub const MAX_SIDE: usize = 25;
pub const SEPARATORS: [char; 3] = ['\t', ';', ','];

/// What is written for one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    Blank,
    /// A dash, or nothing between two separators. These are also ruling, so they are blanks only
    /// where the count of cells calls for that.
    Dash,
    /// In upper case. `0` and `X` are blanks, unless the grid has them for values.
    Symbol(char),
    /// Two digits that are set apart from other cells.
    Number(u8),
    /// A bit for each value that it may have.
    Candidates(u16),
}

pub enum Line {
    /// Blank, a comment or a rule.
    Nothing,
    Title,
    Cells(Vec<Written>),
    Mistake(&'static str),
}

impl Written {
    fn of(mark: char) -> Self {
        match mark {
            _ if mark.is_ascii_alphanumeric() => Self::Symbol(mark.to_ascii_uppercase()),
            _ if BLANKS.contains(&mark) => Self::Blank,
            _ if DASHES.contains(&mark) => Self::Dash,
            _ => Self::Symbol(mark),
        }
    }

    /// A word as one cell, if it can be one. A pair of digits can only in a large grid.
    fn whole(word: &str, is_large: bool, has_floats: bool) -> Option<Self> {
        let word = word.strip_suffix(".0").filter(|it| !it.is_empty()).unwrap_or(word);
        let word = word.strip_suffix('.').filter(|it| has_floats && !it.is_empty()).unwrap_or(word);
        let mut marks = word.chars();
        match [marks.next(), marks.next(), marks.next()] {
            [None, ..] => Some(Self::Dash),
            [Some(mark), None, _] => Some(Self::of(mark)),
            _ if ["-1", "nan", "none", "null"].iter().any(|it| word.eq_ignore_ascii_case(it)) => {
                Some(Self::Blank)
            }
            [Some(first), Some(second), None] if is_large => match word.parse() {
                Ok(0) => Some(Self::Blank),
                Ok(number) => Some(Self::Number(number)),
                Err(_) => Some(Self::of(first)).filter(|it| first == second && it.is_blank()),
            },
            _ => None,
        }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Blank | Self::Dash | Self::Symbol('0' | 'X'))
    }

    pub fn is_letter(self) -> bool {
        matches!(self, Self::Symbol(mark) if mark != 'X' && mark.is_alphabetic())
    }
}

/// The height of a box, if a grid can have this side. A box is as near to square as can be, and no
/// taller than wide.
pub fn box_rows(side: usize) -> Option<usize> {
    (2..=side.isqrt()).rfind(|&rows| side <= MAX_SIDE && side.is_multiple_of(rows))
}

/// The side of the grid with this many cells, if there is one.
pub fn side_of(cells: usize) -> Option<usize> {
    Some(cells.isqrt()).filter(|&side| side * side == cells && box_rows(side).is_some())
}

pub fn is_row_or_grid(cells: usize) -> bool {
    box_rows(cells).is_some() || side_of(cells).is_some()
}

impl Line {
    pub fn parse(text: &str) -> Self {
        let text = text.split(['#', '%']).next().unwrap_or(text);
        let text = text.split_once("//").map_or(text, |(before, _)| before);
        // A program may print the likes of `array([[1, 0], …]], dtype=int8)`.
        let text = &text[text.find("[[").or(text.find("{{")).unwrap_or(0)..];
        let text = text.split_once("dtype=").map_or(text, |(before, _)| before);
        if is_date_or_size(text.trim_matches(is_ruling)) {
            return Self::Title;
        }
        if is_rule(text) || text.starts_with("```") {
            return Self::Nothing;
        }
        let plain = text.contains('+').then(|| without_small_exponents(text));
        let text = plain.as_deref().unwrap_or(text);
        if let Some(field) = puzzle_field(text) {
            if is_several_puzzles(text) {
                return Self::Mistake("this line has several puzzles; give each a line of its own");
            }
            return Self::Cells(without_ruling_dashes(field.chars().map(Written::of).collect()));
        }
        if plain.is_some() && text.split(SEPARATORS).any(is_rounded_puzzle) {
            return Self::Mistake("a spreadsheet has rounded this puzzle; import it there as text");
        }
        let all = cells(text);
        if all.is_empty() {
            return Self::Nothing;
        }
        if !is_prose(&all) || is_spoilt_grid(&all) {
            return Self::Cells(all);
        }
        // A row may have a remark after it, but a title may also begin with a number.
        let remark = text.find(|mark| Written::of(mark).is_letter()).unwrap_or(0);
        let row =
            cells(text[..remark].trim_end_matches(|mark| mark == ' ' || DASHES.contains(&mark)));
        let is_number = row.len() <= 8
            && row.iter().all(|cell| *cell != Written::Blank && *cell != Written::Symbol('X'));
        if is_row_or_grid(row.len()) && !is_number { Self::Cells(row) } else { Self::Title }
    }
}

/// The likes of `2024-01-05`, `05.01.2024` and `9x9`.
fn is_date_or_size(text: &str) -> bool {
    let is_year = |year: &str| year.parse().is_ok_and(|year| (1900..2100).contains(&year));
    let is_two_digits = |part: &str| part.len() == 2 && part.parse::<u8>().is_ok_and(|it| it <= 31);
    if text.len() > "2024-01-05".len() {
        return false;
    }
    match Vec::from_iter(text.split(['-', '/', '.', 'x', '×']))[..] {
        [rows, columns] => {
            text.contains(['x', '×'])
                && rows == columns
                && rows.parse().is_ok_and(|side| box_rows(side).is_some())
        }
        [year, month, day] | [day, month, year] if is_year(year) => {
            is_two_digits(month) && is_two_digits(day)
        }
        _ => false,
    }
}

/// NumPy saves a 5 as `5.000e+00`.
fn without_small_exponents(line: &str) -> String {
    let is_separator = |mark| mark == ' ' || SEPARATORS.contains(&mark);
    let plain = |word: &str| {
        let written = word.trim_end_matches(is_separator);
        match written.parse::<f64>() {
            Ok(value) if value < 100.0 && written[1..].contains('+') => {
                format!("{value}{}", &word[written.len()..])
            }
            _ => word.into(),
        }
    };
    line.split_inclusive(is_separator).map(plain).collect()
}

/// The likes of `5.3007E+80`.
fn is_rounded_puzzle(field: &str) -> bool {
    field.contains('+') && field.trim().parse().is_ok_and(|value: f64| value > 1e30)
}

fn is_several_puzzles(line: &str) -> bool {
    let mut fields = line.split(is_ruling).filter(|field| !field.is_empty());
    fields.clone().all(|field| field.len() == 81 && field.contains(['.', '0']))
        && fields.nth(1).is_some()
}

/// Whether a line is a whole grid with a few stray letters, which must not make a title of it.
fn is_spoilt_grid(cells: &[Written]) -> bool {
    let count = |test: fn(&&Written) -> bool| cells.iter().filter(test).count();
    side_of(cells.len()).is_some_and(|side| side >= 9)
        && count(|cell| cell.is_letter()) < count(|cell| matches!(cell, Written::Symbol('1'..='9')))
}

pub fn is_ruling(mark: char) -> bool {
    !mark.is_ascii_alphanumeric()
        && (mark.is_whitespace() || RULING.contains(mark) || ('─'..='╿').contains(&mark))
}

/// Rules are often drawn with `.` or `*` for corners, and those are not blanks. A line of dashes
/// alone is left for the grid to decide.
fn is_rule(line: &str) -> bool {
    !line.contains(char::is_alphanumeric)
        && (line.contains("==")
            || line.contains('-') && line.contains('+')
            || line.contains("--") && line.contains(BLANKS))
}

/// The puzzle, in a line that has other fields too: a name, a rating, or the solution.
fn puzzle_field(line: &str) -> Option<&str> {
    let fields = line.split(is_ruling).filter(|field| !field.is_empty());
    let blanks = |field: &str| field.chars().filter(|&mark| Written::of(mark).is_blank()).count();
    let is_puzzle = |field: &&str| {
        let letters = field.chars().filter(|&mark| Written::of(mark).is_letter()).count();
        field.len() >= 15
            && (2 * letters <= field.len() || field.len() >= 60)
            && field.contains(|mark| !DASHES.contains(&mark))
    };
    let puzzle =
        fields.clone().filter(is_puzzle).rev().max_by_key(|it| (blanks(it) > 0, it.len()))?;
    // The fields may also be the rows of one grid.
    let lengths = fields.map(|field| field.chars().count());
    let is_one_grid = side_of(lengths.clone().sum())
        .is_some_and(|side| lengths.clone().all(|length| length % side == 0));
    (!is_one_grid).then_some(puzzle)
}

fn cells(line: &str) -> Vec<Written> {
    let is_list = line.contains(['[', '(', '{']);
    let one_each = |words: &[&str]| -> Option<Vec<_>> {
        let cells = words.iter().map(|word| Written::whole(word, words.len() >= 10, is_list));
        cells.collect::<Option<_>>().filter(|_| words.len() >= 4)
    };
    let separator = SEPARATORS.into_iter().find(|&mark| !is_list && line.contains(mark));
    let fields: Vec<_> = match separator {
        Some(separator) => line.split(separator).collect(),
        // A space between two bars is a blank.
        None => line.trim().split(['|', '│']).filter(|field| !field.is_empty()).collect(),
    };
    let fields = one_each(&Vec::from_iter(fields.iter().map(|it| it.trim_matches(is_ruling))));
    let mut cells = fields.unwrap_or_else(|| {
        let words: Vec<_> = line.split(is_ruling).filter(|word| !word.is_empty()).collect();
        one_each(&words).unwrap_or_else(|| words.concat().chars().map(Written::of).collect())
    });
    // A separator may trail the row.
    if separator.is_some() && !is_row_or_grid(cells.len()) && is_row_or_grid(cells.len().max(1) - 1)
    {
        cells.pop_if(|last| *last == Written::Dash);
    }
    without_ruling_dashes(cells)
}

/// Dashes are ruling, as in `53.-.7.-...`, if the other cells make a row without them. Where they
/// make one with them too, the dashes are blanks, unless something else stands for those.
fn without_ruling_dashes(mut cells: Vec<Written>) -> Vec<Written> {
    let others = cells.iter().filter(|&&cell| cell != Written::Dash);
    let has_letters = cells.iter().any(|cell| cell.is_letter());
    let is_blank = |&cell: &Written| cell == Written::Blank || cell.is_blank() && !has_letters;
    if is_row_or_grid(others.clone().count())
        && (!is_row_or_grid(cells.len()) || others.clone().any(is_blank))
    {
        cells.retain(|&cell| cell != Written::Dash);
    }
    cells
}

/// Whether a line has words in it. One letter, however often it comes, is a slip or a blank.
fn is_prose(cells: &[Written]) -> bool {
    let letters = || cells.iter().filter(|cell| cell.is_letter());
    if letters().all(|letter| Some(letter) == letters().next()) {
        return false;
    }
    let side = if cells.len() > MAX_SIDE { side_of(cells.len()) } else { Some(cells.len()) };
    let Some(side) = side.filter(|&side| side >= 4) else { return true };
    let is_value = |cell: &Written| match *cell {
        Written::Symbol(mark @ 'A'..='Z') => mark == 'X' || usize::from(mark as u8 - b'A') < side,
        Written::Symbol('1'..='9') => side > 9,
        Written::Symbol(mark) => mark == '0',
        _ => true,
    };
    let repeats =
        letters().enumerate().any(|(at, letter)| letters().take(at).any(|it| it == letter));
    let is_full_row = side == cells.len() && !cells.iter().any(|cell| cell.is_blank());
    !cells.iter().all(is_value) || is_full_row && repeats
}
