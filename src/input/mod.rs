//! Bytes to a `Problem`: the only reader of problems.
