//! The pages under the stage.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Motion,
    Tone,
    Stereo,
    Reverb,
    Beating,
}

impl Page {
    pub const ALL: [Self; 5] = [
        Self::Motion,
        Self::Tone,
        Self::Stereo,
        Self::Reverb,
        Self::Beating,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Motion => "Motion",
            Self::Tone => "Tone",
            Self::Stereo => "Stereo",
            Self::Reverb => "Reverb",
            Self::Beating => "Beating",
        }
    }
}
