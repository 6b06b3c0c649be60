//! The signal flow. So far it holds the interface and passes the dry sound.

use super::{Imprint, Settings, Snapshot};
use std::ops::RangeInclusive;

pub const SAMPLE_RATES_HZ: RangeInclusive<f32> = 8_000.0..=384_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Stereo,
    MonoToStereo,
    Mono,
}

/// Where [`Engine::process_stems`] writes the parts that add up to the mix: left, then right.
/// Each slice is as long as the side it belongs to.
pub struct Stems<'a> {
    pub dry: [&'a mut [f32]; 2],
    pub ensemble: [&'a mut [f32]; 2],
    pub reverb: [&'a mut [f32]; 2],
}

pub struct Engine {
    layout: Layout,
    settings: Settings,
}

impl Engine {
    /// Allocates all that the engine will ever need. The rate must lie in [`SAMPLE_RATES_HZ`].
    pub fn new(_sample_rate: f32, layout: Layout, settings: &Settings) -> Self {
        Self {
            layout,
            settings: *settings,
        }
    }

    /// Cheap. The engine takes the settings up at its next control step, and glides to them.
    /// Settings given after a reset and before any audio hold from the first frame, with no glide.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
    }

    /// Forgets all sound and starts the take again.
    pub fn reset(&mut self) {}

    /// Works in place, on any number of frames. Mono input arrives in `left`; with mono output
    /// `right` is empty. The imprint may be another one from one call to the next.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], _imprint: &Imprint) {
        if self.layout == Layout::MonoToStereo {
            right.copy_from_slice(left);
        }
    }

    /// Like [`Engine::process`], and also hands out the parts of the mix.
    pub fn process_stems(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        imprint: &Imprint,
        stems: Stems,
    ) {
        self.process(left, right, imprint);
        let [dry_left, dry_right] = stems.dry;
        dry_left.copy_from_slice(left);
        dry_right.copy_from_slice(right);
        stems
            .ensemble
            .into_iter()
            .chain(stems.reverb)
            .for_each(|side| side.fill(0.0));
    }

    /// By how much the dry sound is delayed under the latest settings.
    pub fn latency_frames(&self) -> u32 {
        0
    }

    /// For how long after the last input there may still be output, latency included.
    pub fn tail_frames(&self) -> u32 {
        0
    }

    /// Reads the present state, and changes nothing.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::default()
    }
}
