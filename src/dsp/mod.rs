//! The sound. Nothing here knows a host, a window or a file.

mod engine;
mod imprint;
mod parameters;
mod settings;
mod snapshot;

pub use engine::{Engine, Layout, SAMPLE_RATES_HZ, Stems};
pub use imprint::Imprint;
pub use parameters::{Group, Id, Kind, Parameter};
pub use settings::{Model, Motion, Settings, StereoMode, Timing, Transfer};
pub use snapshot::{BandView, Snapshot, VoiceView};

/// The largest section.
pub const MAX_VOICES: usize = 64;
