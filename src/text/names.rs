//! Matches names however they are spelled, and finds the nearest when none does.

/// Keeps letters and digits, in lower case, so that `Pre-Delay` and `predelay` are one name.
pub fn fold(name: &str) -> String {
    name.chars()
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
