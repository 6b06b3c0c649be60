//! Finds the swing in loudness that comes with a vibrato. Real players each have their own, and in
//! a section they even out; copies would all swell together.

use crate::parts::{Ring, hann, smoothstep};

/// Long enough not to ripple with the lowest pitch, and as late as the vibrato is found.
const WINDOW_HOPS: usize = 6;
/// In nepers of amplitude: 3 dB.
const DEEPEST: f32 = 0.35;

pub struct Tremolo {
    window: Box<[f32]>,
    /// The logarithm of the amplitude, newest first.
    track: [f32; super::vibrato::MEMORY],
}

impl Tremolo {
    pub fn new(hop: usize) -> Self {
        Self {
            window: hann(WINDOW_HOPS * hop),
            track: [0.0; _],
        }
    }

    pub fn reset(&mut self) {
        self.track.fill(0.0);
    }

    /// Call once a hop. Returns the logarithm of the amplitude over its mean in the last cycle.
    pub fn update(&mut self, recent: &Ring, cycle_hops: usize) -> f32 {
        let samples = recent.read(self.window.len(), self.window.len());
        let mut sums = [1e-15; 8];
        for (samples, weights) in samples
            .as_chunks::<8>()
            .0
            .iter()
            .zip(self.window.as_chunks::<8>().0)
        {
            for lane in 0..8 {
                sums[lane] += samples[lane] * samples[lane] * weights[lane];
            }
        }
        self.track.rotate_right(1);
        self.track[0] = 0.5 * sums.iter().sum::<f32>().ln();

        let mean = self.track[..cycle_hops].iter().sum::<f32>() / cycle_hops as f32;
        // What does not come round again is an accent or a release, and belongs to the music.
        let change = (self.track[0] - self.track[cycle_hops]).abs();
        (self.track[0] - mean).clamp(-DEEPEST, DEEPEST) * smoothstep(2.0 - change / DEEPEST)
    }
}
