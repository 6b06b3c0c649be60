//! Assigns the voices to the three octaves, in the proportions that Octave Below and Octave Above
//! set.

use crate::{Id, MAX_VOICES, Settings};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Octave {
    #[default]
    Unison,
    Below,
    Above,
}

impl Octave {
    pub const ALL: [Self; 3] = [Self::Unison, Self::Below, Self::Above];

    /// The share of the section in each. Two that add up to more than the whole are scaled down.
    pub fn shares(settings: &Settings) -> [f32; 3] {
        let [below, above] = [Id::Below, Id::Above].map(|id| settings.share(id));
        let whole = (below + above).max(1.0);
        [1.0 - (below + above) / whole, below / whole, above / whole]
    }

    /// How many of the voices play in each.
    pub fn counts(settings: &Settings) -> [usize; 3] {
        Roster::new(Self::shares(settings)).counts(settings.get(Id::Voices) as usize)
    }

    pub(crate) fn period_ratio(self) -> f32 {
        [1.0, 2.0, 0.5][self as usize]
    }
}

/// The order in which voices join the section. Each goes to the octave that is furthest behind its
/// share (Sainte-Laguë's method), so any first few come near the shares, and one more moves nobody.
pub struct Roster {
    pub shares: [f32; 3],
    /// Each voice's octave, and its place among those who play there.
    pub places: [(Octave, usize); MAX_VOICES],
}

impl Roster {
    pub fn new(shares: [f32; 3]) -> Self {
        let mut counts = [0; 3];
        let places = std::array::from_fn(|_| {
            let claim = |octave: &Octave| {
                shares[*octave as usize] / (counts[*octave as usize] as f32 + 0.5)
            };
            // Of equal claims the last wins.
            let octaves = Octave::ALL.into_iter().rev();
            let octave = octaves
                .max_by(|a, b| claim(a).total_cmp(&claim(b)))
                .unwrap_or_default();
            counts[octave as usize] += 1;
            (octave, counts[octave as usize] - 1)
        });
        Self { shares, places }
    }

    pub fn counts(&self, voices: usize) -> [usize; 3] {
        let mut counts = [0; 3];
        for &(octave, place) in &self.places[..voices] {
            counts[octave as usize] = place + 1;
        }
        counts
    }
}
