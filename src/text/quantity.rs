//! Numbers with units, in the ways that keyboards and locales write them.

use super::names::to_ascii;

/// The spellings that a quantity may be followed by, each group with its size in the plain unit.
#[derive(Clone, Copy)]
pub struct Unit(&'static [(&'static [&'static str], f64)]);

const SECOND: &[&str] = &["s", "sec", "secs", "second", "seconds"];
const MILLISECOND: &[&str] = &["ms", "msec", "millisecond", "milliseconds"];

impl Unit {
    pub const SECONDS: Self = Self(&[(SECOND, 1.0), (MILLISECOND, 0.001)]);

    /// The unit that the parameter table writes as `symbol`.
    pub fn written(symbol: &str) -> Self {
        match symbol {
            "s" => Self::SECONDS,
            "ms" => Self(&[(MILLISECOND, 1.0), (SECOND, 1000.0)]),
            "Hz" => Self(&[
                (&["hz", "hertz"], 1.0),
                (&["k", "khz", "kilohertz"], 1000.0),
            ]),
            "cents" => Self(&[
                (&["c", "ct", "cts", "cent", "cents", "¢"], 1.0),
                (&["st", "semitone", "semitones"], 100.0),
            ]),
            "%" => Self(&[(&["%", "percent", "pct"], 1.0)]),
            "dB" => Self(&[(&["db", "decibel", "decibels"], 1.0)]),
            _ => Self(&[(&["voice", "voices"], 1.0)]),
        }
    }

    fn size_of(self, spelling: &str) -> Option<f64> {
        if spelling.is_empty() {
            return Some(1.0);
        }
        let group = self.0.iter().find(|group| group.0.contains(&spelling))?;
        Some(group.1)
    }
}

/// Reads a finite number and an optional unit. The error is a phrase that quotes the text.
pub fn parse_quantity(text: &str, unit: Unit) -> Result<f64, String> {
    let text = text.trim();
    let plain = text.chars().map(to_ascii).collect::<String>();
    let plain = plain.to_lowercase();
    let number = plain.trim_end_matches(|last: char| !matches!(last, '0'..='9' | '.' | ','));
    let spelling = plain[number.len()..].trim();
    let (sign, digits) = match number.strip_prefix('-') {
        Some(digits) => (-1.0, digits.trim_start()),
        None => (1.0, number.strip_prefix('+').unwrap_or(number).trim_start()),
    };
    if may_group_thousands(digits) {
        let (large, small) = (digits.replace(',', ""), digits.replace(',', "."));
        return Err(format!(
            "\"{text}\" could mean {large} or {small}, so write it without the comma"
        ));
    }
    let size = digits
        .replace(',', ".")
        .parse::<f64>()
        .ok()
        .filter(|size| size.is_finite() && !digits.starts_with(['+', '-']))
        .ok_or_else(|| format!("\"{text}\" is not a number"))?;
    let scale = unit
        .size_of(spelling)
        .ok_or_else(|| format!("\"{text}\" has the wrong unit"))?;
    Ok(sign * size * scale)
}

/// `1,500` is fifteen hundred in London and one and a half in Paris.
fn may_group_thousands(digits: &str) -> bool {
    digits.split_once(',').is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && (before.bytes().chain(after.bytes())).all(|byte| byte.is_ascii_digit())
    })
}
