//! `n` queens, one in each rank `r` and file `c`, and at most one in each diagonal `a` and `b`.

use std::io::{self, Write};

use super::write_items;

pub const MAX_QUEENS: u32 = 1000;

pub fn write(n: u32, out: &mut dyn Write) -> io::Result<()> {
    // The middle lines are the most constraining, so they should win ties.
    let outward = (0..n).map(|step| if step % 2 == 0 { n + step } else { n - 1 - step } / 2);
    let lines: Vec<_> = outward.flat_map(|line| [format!("r{line}"), format!("c{line}")]).collect();
    // A diagonal of one square forbids nothing.
    let long = 1..2 * n - 2;
    let diagonals =
        ['a', 'b'].map(|kind| long.clone().map(|at| format!("{kind}{at}")).collect::<Vec<_>>());

    writeln!(out, "| {n} queens: ranks r, files c, diagonals a and b")?;
    write_items(out, &lines, &diagonals.concat())?;
    for rank in 0..n {
        for file in 0..n {
            write!(out, "r{rank} c{file}")?;
            for (kind, at) in [('a', rank + file), ('b', n - 1 + rank - file)] {
                if long.contains(&at) {
                    write!(out, " {kind}{at}")?;
                }
            }
            writeln!(out)?;
        }
    }
    Ok(())
}
