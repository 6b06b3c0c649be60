//! The notes that are beyond the method. `docs/realism.md` lists each rule as a limit.
//!
//! Where a wider bound makes sense, such a note is still measured against that.

use super::scenes::{Instant, Scene};
use crate::testing::strongest;

/// The room is within 10 dB of the soloist.
const LOUD_ROOM_GAIN: f32 = 0.316;
const MIDDLE_C_HZ: f32 = 261.6;
/// The spectrum of a shorter note is wider than a semitone each way, before anything is done to it.
const FEWEST_PERIODS: f32 = 10.0;
const HIGH_HZ: f32 = 1000.0;
/// Eight notes a second.
const QUICK_SECONDS: f32 = 0.125;

/// Echoes shake a partial by some hertz, which on a low note is most of a semitone. They also round
/// a trill into a vibrato. A voice replaces that movement, which the soloist never made.
pub fn room_bends_the_pitch(scene: &Scene, instant: &Instant) -> bool {
    scene.room_gain > LOUD_ROOM_GAIN && scene.hz(instant.melody_cents) < MIDDLE_C_HZ
}

/// Grains have one period at a time. They scatter the edges of a note, and the echo of the last one.
/// That counts where a note is mostly edges, and where its partials are far apart.
pub fn grains_scatter(scene: &Scene, instant: &Instant) -> bool {
    let hz = scene.hz(instant.melody_cents);
    let is_high = (strongest(&scene.partials) + 1) as f32 * hz > HIGH_HZ;
    instant.note_seconds * hz < FEWEST_PERIODS
        || is_high && (instant.note_seconds < QUICK_SECONDS || scene.room_gain > LOUD_ROOM_GAIN)
}

/// A note an octave over the bleed cannot be told from the bleed's even partials.
pub fn merges_with_the_bleed(scene: &Scene, instant: &Instant) -> bool {
    scene.bleed_gain > 0.0 && (instant.melody_cents - Scene::BLEED_CENTS - 1200.0).abs() < 50.0
}

/// With next to nothing but the multiples of its second and third partials, a note is the same sound
/// as two notes a fifth apart.
pub fn is_a_fifth(scene: &Scene) -> bool {
    /// -18 dB.
    const FAINT_SHARE: f32 = 0.016;
    let powers = || (1..).zip(scene.partials.iter().map(|size| size * size));
    let others = powers().filter(|(number, _)| number % 2 > 0 && number % 3 > 0);
    others.map(|(_, power)| power).sum::<f32>()
        < FAINT_SHARE * powers().map(|(_, power)| power).sum::<f32>()
}
