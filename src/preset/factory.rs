//! The presets that are built in.

use super::{Preset, format};

macro_rules! preset_files {
    ($($stem:literal,)*) => {
        &[$(include_str!(concat!("../../plugin-assets/presets/", $stem, ".toml"))),*]
    };
}

/// In the order of browsing: voices from few to many, strings, effects, and then the papers.
pub(super) const FILES: &[&str] = preset_files![
    "default",
    "double",
    "wide-triple",
    "backing-vocals",
    "small-choir",
    "large-choir",
    "cathedral-choir",
    "mixed-choir-from-a-man",
    "mixed-choir-from-a-woman",
    "gang-vocals",
    "crowd",
    "violin-section",
    "viola-section",
    "cello-section",
    "bass-section",
    "pizzicato-section",
    "tremolo-section",
    "violins-in-octaves",
    "cellos-and-basses",
    "vintage-chorus",
    "string-machine",
    "partial-shimmer",
    "imprinted-section",
    "nam-drift",
    "kahlin-ternstrom-bands",
    "fu-nazeriha-bands",
    "yang-yu-chorus",
];

pub fn factory() -> Vec<Preset> {
    // A test sees to it that all of them load.
    let presets = FILES.iter().map(|text| format::read(text));
    presets.flatten().collect()
}
