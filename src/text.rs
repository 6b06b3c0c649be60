//! Parameter values as people read and type them.

use crate::dsp::{Id, Kind};

/// The value with its unit, or the name of a choice.
pub fn format_value(id: Id, value: f32) -> String {
    let parameter = id.parameter();
    let value = parameter.tame(value);
    match parameter.kind {
        Kind::Choice(names) => names[value as usize].to_owned(),
        _ => format!("{value} {}", parameter.unit).trim_end().to_owned(),
    }
}

/// Reads a value with or without its unit. The error is a sentence that says what is wrong.
pub fn parse_value(id: Id, text: &str) -> Result<f32, String> {
    let parameter = id.parameter();
    let value = match parameter.kind {
        Kind::Choice(names) => names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(text.trim()))
            .map(|index| index as f32),
        _ => text
            .trim()
            .trim_end_matches(parameter.unit)
            .trim()
            .parse()
            .ok(),
    };
    value
        .filter(|value| (parameter.min..=parameter.max).contains(value))
        .ok_or_else(|| format!("\"{text}\" is not a value of {}", parameter.key))
}
