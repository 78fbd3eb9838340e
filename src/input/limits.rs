//! How large an input may be. The limits bound the reader's memory and keep every index in 32 bits.

pub struct Limit {
    pub most: usize,
    unit: &'static str,
}

pub const BYTES: Limit = Limit { most: 500_000_000, unit: "bytes" };
/// For input that is read a line at a time, and so has no limit as a whole.
pub const LINE_BYTES: Limit = Limit { most: 128_000_000, unit: "bytes in a line" };
pub const ENTRIES: Limit = Limit { most: 50_000_000, unit: "entries in its options" };
pub const NAMES: Limit = Limit { most: 5_000_000, unit: "items, or as many colours" };
pub const COLUMNS: Limit = Limit { most: 5_000_000, unit: "variables" };
pub const NAME_BYTES: Limit = Limit { most: 100_000_000, unit: "bytes of names" };
pub const DROPPED: Limit = Limit { most: 1_000_000, unit: "options with no primary item" };
pub const COST_DIGITS: Limit = Limit { most: 10_000, unit: "digits in a cost" };
pub const ALL_COST_DIGITS: Limit = Limit { most: 500_000_000, unit: "digits in all costs" };

impl Limit {
    pub fn check(&self, count: usize) -> Result<(), String> {
        if count <= self.most { Ok(()) } else { Err(self.refusal()) }
    }

    #[cold]
    fn refusal(&self) -> String {
        let most = match self.most / 1_000_000 {
            0 => self.most.to_string(),
            millions => format!("{millions} million"),
        };
        format!("the input is too large: it is past the limit of {most} {}", self.unit)
    }
}
