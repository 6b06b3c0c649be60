//! What a project saves for the editor, beside the parameters. The audio thread never sees it.

pub struct EditorState {
    /// Width and height in points, once a window has had them.
    pub window_size: Option<[f32; 2]>,
    /// The preset that the settings started from.
    pub preset_name: String,
    /// Presets leave Mix alone, as a send needs.
    pub is_mix_locked: bool,
}

impl EditorState {
    /// The factory preset that holds the defaults.
    pub const FIRST_PRESET: &str = "Default";
}

impl Default for EditorState {
    fn default() -> Self {
        Self {
            window_size: None,
            preset_name: Self::FIRST_PRESET.into(),
            is_mix_locked: false,
        }
    }
}
