//! Langford's pairs: 1, 1, …, `n`, `n` in a row, with `k` slots between the two `k`s.

use std::io::{self, Write};

use super::write_items;

pub fn write(n: u32, out: &mut dyn Write) -> io::Result<()> {
    let numbers = (1..=n).map(|number| format!("d{number}"));
    let items: Vec<_> = numbers.chain((1..=2 * n).map(|slot| format!("s{slot}"))).collect();
    // An odd number has an even count of places, and mirroring swaps their two halves. Keeping one
    // such number to the first half therefore leaves out the mirror images.
    let largest_odd = (n - 1) | 1;

    writeln!(out, "| Langford's pairs up to {n}, without mirror images: numbers d, slots s")?;
    write_items(out, &items, &[])?;
    for number in 1..=n {
        let places = 2 * n - number - 1;
        for slot in 1..=if number == largest_odd { places / 2 } else { places } {
            writeln!(out, "d{number} s{slot} s{}", slot + number + 1)?;
        }
    }
    Ok(())
}
