//! Many tools read every JSON number as a double. So in a record, an integer that a double might
//! not hold is written as `{"integer":"DIGITS"}`.

use serde_json::{Value, json};

pub fn fits_a_double(integer: i128) -> bool {
    integer.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
}

pub fn wrapped(mut value: Value) -> Value {
    replace_all(&mut value, |part| {
        let integer = part.as_number()?.as_i128()?;
        (!fits_a_double(integer)).then(|| json!({ "integer": integer.to_string() }))
    });
    value
}

pub fn unwrapped(mut value: Value) -> Value {
    replace_all(&mut value, |part| part.get("integer")?.as_str()?.parse().ok().map(Value::Number));
    value
}

fn replace_all(value: &mut Value, replacement: fn(&Value) -> Option<Value>) {
    match (replacement(value), value) {
        (Some(new), value) => *value = new,
        (None, Value::Array(parts)) => {
            parts.iter_mut().for_each(|part| replace_all(part, replacement))
        }
        (None, Value::Object(parts)) => {
            parts.values_mut().for_each(|part| replace_all(part, replacement))
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_large_integers_change_and_they_come_back() {
        let value =
            json!({ "a": [9007199254740991u64, u64::MAX], "b": i64::MIN, "c": "9007199254740993" });
        let expected = json!({
            "a": [9007199254740991u64, { "integer": "18446744073709551615" }],
            "b": { "integer": "-9223372036854775808" },
            "c": "9007199254740993",
        });
        assert_eq!(wrapped(value.clone()), expected);
        assert_eq!(unwrapped(expected), value);
    }
}
