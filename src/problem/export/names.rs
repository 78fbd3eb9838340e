//! Names for a format that takes only short ones.

use hashbrown::HashSet;

/// Knuth's programs and fixed MPS both take names of up to this many bytes.
const NAME_BYTES: usize = 8;

#[derive(Default)]
pub struct ShortNames {
    taken: HashSet<String>,
    last_number: usize,
}

impl ShortNames {
    /// Keeps each name that is short, has none of the `barred` characters, and is not yet taken.
    /// The others become `i1`, `i2` and so on.
    pub fn fit<'a>(&mut self, names: impl Iterator<Item = &'a [u8]>, barred: &str) -> Vec<String> {
        let is_allowed = |byte: &u8| byte.is_ascii_graphic() && !barred.as_bytes().contains(byte);
        let kept = Vec::from_iter(names.map(|name| {
            let fits = (1..=NAME_BYTES).contains(&name.len()) && name.iter().all(is_allowed);
            Some(String::from_utf8_lossy(name).into_owned()).filter(|it| fits && self.take(it))
        }));
        kept.into_iter().map(|name| name.unwrap_or_else(|| self.fresh('i'))).collect()
    }

    /// A name that is not yet taken: the letter and a number.
    pub fn fresh(&mut self, letter: char) -> String {
        loop {
            self.last_number += 1;
            let name = format!("{letter}{}", self.last_number);
            if self.take(&name) {
                return name;
            }
        }
    }

    /// Whether the name was free.
    pub fn take(&mut self, name: &str) -> bool {
        self.taken.insert(name.into())
    }
}
