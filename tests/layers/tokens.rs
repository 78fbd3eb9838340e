//! Rust text as words and marks, without comments, literals and the items that only tests have.

const TEST_ONLY: [&str; 7] = ["#", "[", "cfg", "(", "test", ")", "]"];

pub fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let ignored = ignored_length(text);
        let word = text.find(|mark| !is_in_word(mark)).unwrap_or(text.len());
        let mark = if text.starts_with("::") { 2 } else { first.len_utf8() };
        let (token, rest) = text.split_at(ignored.unwrap_or(word.max(mark)));
        if ignored.is_none() && !first.is_whitespace() {
            tokens.push(token);
        }
        text = rest;
    }
    while let Some(start) = tokens.windows(TEST_ONLY.len()).position(|some| some == TEST_ONLY) {
        tokens.drain(start..start + item_length(&tokens[start..]));
    }
    tokens
}

pub fn is_in_word(mark: char) -> bool {
    mark.is_alphanumeric() || mark == '_'
}

/// The length of the comment, string or character that the text starts with.
fn ignored_length(text: &str) -> Option<usize> {
    let through = |start: usize, end: &str| Some(start + text[start..].find(end)? + end.len());
    let raw = text.strip_prefix("br").or(text.strip_prefix('r'));
    if let Some((hashes, body)) = raw.and_then(|rest| rest.split_once('"'))
        && hashes.bytes().all(|byte| byte == b'#')
    {
        return through(text.len() - body.len(), &format!("\"{hashes}"));
    }
    match text.as_bytes() {
        [b'/', b'/', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'\'', b'\\', ..] => through(3, "'"),
        [b'\'', _, b'\'', ..] => Some(3),
        [b'"', body @ ..] => {
            let mut length = 0;
            while body[length] != b'"' {
                length += if body[length] == b'\\' { 2 } else { 1 };
            }
            Some(length + 2)
        }
        _ => None,
    }
}

/// An item ends with a semicolon or with its body. A field ends with what holds it, at the latest.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (position, &token) in tokens.iter().enumerate() {
        match (token, depth) {
            ("{" | "[" | "(", _) => depth += 1,
            (";", 0) | ("}", 1) => return position + 1,
            ("}" | "]" | ")", 0) => return position,
            ("}" | "]" | ")", _) => depth -= 1,
            _ => {}
        }
    }
    tokens.len()
}
