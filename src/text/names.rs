//! Matches names however they are spelled, and finds the nearest when none does.

/// Keeps letters and digits, in lower case, so that `Pre-Delay` and `predelay` are one name.
pub fn fold(name: &str) -> String {
    name.chars()
        .map(to_ascii)
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Takes pairs of a spelling and the name to suggest for it, and offers the nearest if it is near.
pub fn did_you_mean<'a>(
    typed: &str,
    candidates: impl Iterator<Item = (&'a str, &'a str)>,
) -> Option<String> {
    const NEAR: f64 = 0.8;
    let typed = fold(typed);
    candidates
        .map(|(spelling, name)| (strsim::jaro_winkler(&typed, &fold(spelling)), name))
        .filter(|(likeness, _)| *likeness >= NEAR)
        .max_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, name)| format!("did you mean \"{name}\"?"))
}

/// Word processors turn a minus into a dash, and East Asian keyboards type full-width forms.
pub(super) fn to_ascii(character: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    match character {
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '！'..='～' => char::from((character as u32 - FULL_WIDTH_OFFSET) as u8),
        _ => character,
    }
}
