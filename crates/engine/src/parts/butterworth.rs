//! A Butterworth filter of order 2 on two sounds. It is Zavalishin's trapezoidal state-variable
//! filter, whose corner can move freely while it runs.

use super::{Block, Ramp, STEP};
use std::f32::consts::{PI, SQRT_2};

#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    Lows,
    Highs,
}

#[derive(Clone, Copy)]
pub struct Butterworth {
    sample_rate: f32,
    cut: Cut,
    /// The two integrators for each sound.
    states: [[f32; 2]; 2],
}

impl Butterworth {
    pub fn new(cut: Cut, sample_rate: f32) -> Self {
        Self {
            sample_rate,
            cut,
            states: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.states = Default::default();
    }

    pub fn filter(&mut self, corner_hz: Ramp, sounds: &mut [Block; 2]) {
        let warped = corner_hz.map(|hz| (PI * (hz / self.sample_rate).min(0.49)).tan());
        let corners = Block::from_fn(|frame| warped.at(frame));
        let scales =
            Block::from_fn(|frame| (1.0 + corners[frame] * (corners[frame] + SQRT_2)).recip());
        let mut states = self.states;
        for frame in 0..STEP {
            let corner = corners[frame];
            for (sound, [first, second]) in sounds.iter_mut().zip(&mut states) {
                let high = (sound[frame] - *second - (corner + SQRT_2) * *first) * scales[frame];
                let band = *first + corner * high;
                let low = *second + corner * band;
                (*first, *second) = (band + corner * high, low + corner * band);
                sound[frame] = if self.cut == Cut::Lows { high } else { low };
            }
        }
        self.states = states;
    }
}
