//! Reads a column of costs, and keeps track of those that may not mean what they are taken for.

use super::amount::Amount;
use super::columns::Columns;
use super::table::Separator;
use crate::input::builder::Builder;
use crate::input::escaped;

pub struct CostReader {
    separator: Separator,
    /// The decimal mark, if one of the costs tells it.
    decimal_mark: Option<char>,
    has_hundreds: bool,
    /// That of the costs so far, if one has any.
    unit: String,
    blank_lines: Vec<usize>,
    /// Where a mark that could set thousands apart was taken for a decimal one, and the first such cost.
    doubtful_lines: Vec<usize>,
    doubtful: Option<String>,
}

impl CostReader {
    pub fn new(
        separator: Separator,
        &Columns { decimal_mark, has_hundreds, .. }: &Columns,
    ) -> Self {
        let (unit, blank_lines, doubtful_lines) = Default::default();
        Self {
            separator,
            decimal_mark,
            has_hundreds,
            unit,
            blank_lines,
            doubtful_lines,
            doubtful: None,
        }
    }

    pub fn read(&mut self, cell: &[u8], line: usize, builder: &mut Builder) -> Result<(), String> {
        if cell.is_empty() {
            self.blank_lines.push(line);
            return Ok(());
        }
        let amount = Amount::new(cell);
        if self.unit.is_empty() {
            self.unit.clone_from(&amount.unit);
        } else if !amount.unit.is_empty() && !amount.unit.eq_ignore_ascii_case(&self.unit) {
            let (cost, unit) = (escaped(cell), escaped(self.unit.as_bytes()));
            return Err(format!("the cost `{cost}` is not in `{unit}`, as those above it are"));
        }
        // A spreadsheet separates its cells by semicolons where the comma is its decimal mark.
        let likely = if self.separator == Separator::Mark(b';') { ',' } else { '.' };
        let mut mark = self.decimal_mark.or(amount.assumed_mark(likely));
        if mark.is_some()
            && self.decimal_mark.or(amount.decimal_mark()).is_none()
            && !amount.is_money()
        {
            // Beside commas, or as programs print it, a point is seldom anything but a decimal one.
            let is_of_any_country = matches!(self.separator, Separator::Mark(b';' | b'\t' | b'|'));
            if is_of_any_country && self.has_hundreds {
                mark = None;
            } else if is_of_any_country || self.has_hundreds {
                self.doubtful_lines.push(line);
                self.doubtful.get_or_insert_with(|| escaped(cell));
            }
        }
        builder.cost(amount.plain(mark)?.as_bytes(), line)
    }

    pub fn warn(&self, builder: &mut Builder) {
        builder.warn(&self.blank_lines, "the cost is blank, and was taken for 0");
        let cost = self.doubtful.as_deref().unwrap_or_default();
        let doubt = format!(
            "the cost `{cost}` was read with three decimals; if it is in thousands, leave out the mark"
        );
        builder.warn(&self.doubtful_lines, &doubt);
    }
}
