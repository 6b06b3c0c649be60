//! What the editor remembers while its window is closed. The audio thread never sees it.

use crate::dsp::{Layout, Settings};

pub struct Session {
    /// Width and height in points, once a window has had them. Saved with the project.
    pub window_size: Option<[f32; 2]>,
    /// The preset that the settings started from. Saved with the project.
    pub preset_name: String,
    /// Presets leave Mix alone, as a send needs. Saved with the project.
    pub is_mix_locked: bool,
    pub comparison: Comparison,
    pub notice: Option<Notice>,
    /// As the host last activated the plugin.
    pub layout: Layout,
}

impl Session {
    /// The factory preset that holds the defaults.
    pub const FIRST_PRESET: &str = "Default";
}

impl Default for Session {
    fn default() -> Self {
        Self {
            window_size: None,
            preset_name: Self::FIRST_PRESET.into(),
            is_mix_locked: false,
            comparison: Comparison::default(),
            notice: None,
            layout: Layout::Stereo,
        }
    }
}

/// A against B. The side that plays lives in the host's parameters.
#[derive(Default)]
pub struct Comparison {
    pub b_is_playing: bool,
    /// The other side's preset name and settings. Until it has any, it is the same as this one.
    pub waiting: Option<(String, Settings)>,
}

/// A message for the user.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Goes by itself.
    Done(String),
    /// Stays until it is dismissed.
    Problem(String),
}
