//! Rows in brackets, as Python, NumPy, JSON and MATLAB write them.

use std::iter;

use super::notation::Notation;
use super::row::{Row, content, is_bit_string};
use crate::input::scan::{is_space, split_once};
use crate::input::{Mistake, limits};

/// How JSON and Python write a blank cell.
const NULLS: [&[u8]; 2] = [b"null", b"None"];

/// The line on which a list begins, and the text from there. It may come after a few lines that
/// are no rows, such as a title or a prompt.
pub fn list_start(text: &[u8]) -> Option<(usize, &[u8])> {
    for (index, (number, line)) in content(text).take(5).enumerate() {
        // IPython prints `Out[3]: ` before a value.
        let prompt = split_once(line, b':').filter(|_| line.starts_with(b"Out["));
        let line = prompt.map_or(line, |(_, value)| value);
        let is_nested = line.windows(2).any(|pair| pair == b"[[") || line.ends_with(b"[");
        if (index == 0 || is_nested) && opens_list(line) {
            return Some((number, &text[line.as_ptr().addr() - text.as_ptr().addr()..]));
        }
        if line.split(is_list_mark).filter(|cell| Notation::default().is_bit(cell)).count() > 1 {
            break;
        }
    }
    None
}

/// Whether the line begins a list, perhaps after the likes of `a = np.array(`.
fn opens_list(line: &[u8]) -> bool {
    let Some(start) = line.iter().position(|byte| b"[({".contains(byte)) else { return false };
    let call = line[..start].rsplit(|&byte| byte == b'=').next().unwrap_or_default().trim_ascii();
    let first = line[start..].split(is_list_mark).find(|cell| !cell.is_empty());
    // R heads the columns of a matrix `[,1]`, `[,2]` and so on.
    let is_rs = line.trim_ascii_start().starts_with(b"[,1]");
    !is_rs
        && call.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'.')
        && (call.is_empty() || matches!(line[start..], [b'(', b'[' | b'(', ..]))
        && first.is_none_or(|it| {
            Notation::default().is_bit(it)
                || b"#'\"".contains(&it[0])
                || NULLS.contains(&it)
                || it == b"array"
                || it.starts_with(b"np.")
        })
}

fn is_list_mark(&byte: &u8) -> bool {
    is_space(byte) || b"[](){},;".contains(&byte)
}

/// A row ends at a closing bracket or a semicolon. It also ends with its line if it is within only
/// one pair of brackets, as in MATLAB; NumPy's long rows, which go on, are within two.
pub fn bracketed_rows(text: &[u8]) -> impl Iterator<Item = Result<Row<'_>, Mistake>> {
    let (mut line, text) = list_start(text).unwrap_or((1, text));
    let (mut at, mut depth) = (0, 0usize);
    iter::from_fn(move || {
        let (mut cells, mut start, mut first_line) = (Vec::new(), at, line);
        while let Some(&byte) = text.get(at) {
            let rest = &text[at..];
            let until = |is_end: &dyn Fn(&u8) -> bool| {
                1 + rest[1..].iter().position(is_end).unwrap_or(rest.len() - 1)
            };
            let length = match byte {
                b'#' | b'`' => until(&|&next| next == b'\n'),
                b'\'' | b'"' => until(&|&next| next == byte || next == b'\n'),
                _ if is_list_mark(&byte) => 1,
                _ => until(&is_list_mark),
            };
            let is_quoted = matches!(byte, b'\'' | b'"');
            let (length, token) =
                numpy_scalar(rest).unwrap_or((length, &rest[usize::from(is_quoted)..length]));
            at += length + usize::from(is_quoted && rest.get(length) == Some(&byte));
            match byte {
                b'[' | b'(' | b'{' => depth += 1,
                b']' | b')' | b'}' => depth = depth.saturating_sub(1),
                b'\n' => line += 1,
                _ if is_list_mark(&byte) || b"#`".contains(&byte) => {}
                // What stands outside the brackets is the likes of `x = np.array`.
                _ if depth == 0 && !byte.is_ascii_digit() || token == b"array" && !is_quoted => {}
                // In a flat list, `'0110'` is a whole row.
                _ if is_quoted && depth == 1 && cells.is_empty() && is_bit_string(token) => {
                    return Some(Row::new(line, token, token.chunks(1)));
                }
                // NumPy's `dtype=int8` and `shape=(2, 3)` come after the rows.
                _ if token.contains(&b'=') && !is_quoted => (at, depth) = (text.len(), 0),
                _ if cells.len() <= limits::NAMES.most => {
                    if cells.is_empty() {
                        (start, first_line) = (text.len() - rest.len(), line);
                    }
                    cells.push(if NULLS.contains(&token) && !is_quoted { b"NaN" } else { token });
                }
                _ => {}
            }
            if !cells.is_empty() && (b"])};".contains(&byte) || byte == b'\n' && depth < 2) {
                return Some(Row::new(first_line, &text[start..at - 1], cells.into_iter()));
            }
        }
        let is_open = std::mem::take(&mut depth) > 0;
        is_open.then(|| Err(Mistake::on(line - 1, "the list ends before its last bracket")))
    })
}

/// The length of the likes of `np.int64(1)` or `np.True_` at the start of a text, and its value.
fn numpy_scalar(text: &[u8]) -> Option<(usize, &[u8])> {
    let words = &mut text.strip_prefix(b"np.")?.split(is_list_mark);
    let name = words.next()?;
    let length = "np.".len() + name.len();
    if let Some(value) = name.strip_suffix(b"_") {
        return Some((length, value));
    }
    let value = words.next().filter(|value| !value.is_empty())?;
    let length = length + value.len() + "()".len();
    (text.get(length - 1) == Some(&b')')).then_some((length, value))
}
