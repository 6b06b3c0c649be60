//! The beating of a real section, learned from a held note. So far it holds the interface.

#[derive(Clone, Debug, PartialEq)]
pub struct Imprint {
    name: String,
}

/// Why a recording or a stored imprint was refused, as a phrase that can follow a file's name.
#[derive(Debug, thiserror::Error, PartialEq)]
pub enum ImprintError {
    #[error("it is not an imprint")]
    NotAnImprint,
    #[error("it has no held note")]
    NoHeldNote,
}

impl Imprint {
    /// No imprint is larger, so a reader can stop here.
    pub const MAX_BYTES: usize = 1_000_000;
    /// [`Imprint::learn`] looks no further into a recording.
    pub const MAX_RECORDING_SECONDS: usize = 30;

    /// The first call allocates, so make it off the audio thread.
    pub fn built_in() -> &'static Imprint {
        static BUILT_IN: std::sync::LazyLock<Imprint> = std::sync::LazyLock::new(|| Imprint {
            name: "Built-in".into(),
        });
        &BUILT_IN
    }

    /// Learns from one channel of a recording. Slow: never call it on the audio thread.
    pub fn learn(_name: &str, _samples: &[f32], _sample_rate: f32) -> Result<Self, ImprintError> {
        Err(ImprintError::NoHeldNote)
    }

    pub fn from_bytes(_bytes: &[u8]) -> Result<Self, ImprintError> {
        Err(ImprintError::NotAnImprint)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        Vec::new()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pitch of the note that it was learned from.
    pub fn pitch_hz(&self) -> f32 {
        0.0
    }

    /// How much of that note it holds.
    pub fn seconds(&self) -> f32 {
        0.0
    }

    /// How many of the note's partials were strong enough to measure.
    pub fn measured_partials(&self) -> usize {
        0
    }
}
