//! The levels of the melody and the parts, which together are as loud as the soloist.
//!
//! A part's level is set before its delay lines, so that each of its players enters and leaves at
//! their own time. The melody's lines are not late, so its voices make way afterwards.

use super::PARTS;
use super::arranger::Lines;
use crate::ON_BEAT_SECONDS;
use crate::dsp::{Glide, Ramp, STEP};

/// An entry or a release: about as quick as a sung vowel starts.
const FADE_SECONDS: f32 = 0.04;

pub struct Balance {
    steps_per_second: f32,
    /// For the melody and for each part, before they are scaled to add up.
    weights: [Glide; 1 + PARTS],
    /// Over the shifters' present step.
    pub melody_gain: Ramp,
    pub part_gains: [Ramp; PARTS],
    /// The melody's gain in each recent step, and how many steps there have been.
    past_gains: Box<[f32]>,
    steps: usize,
    late_glide: Glide,
    /// The melody's gain as its voices need it.
    pub late_melody_gain: Ramp,
}

impl Balance {
    pub fn new(sample_rate: f32) -> Self {
        let steps_per_second = sample_rate / STEP as f32;
        Self {
            steps_per_second,
            weights: [Glide::lasting(FADE_SECONDS, sample_rate); _],
            melody_gain: Ramp::steady(1.0),
            part_gains: Default::default(),
            past_gains: vec![0.0; (ON_BEAT_SECONDS * steps_per_second) as usize].into(),
            steps: 0,
            late_glide: Glide::lasting(FADE_SECONDS, sample_rate),
            late_melody_gain: Ramp::steady(1.0),
        }
    }

    pub fn reset(&mut self) {
        self.weights.iter_mut().for_each(Glide::reset);
        self.late_glide.reset();
        (self.melody_gain, self.late_melody_gain) = (Ramp::steady(1.0), Ramp::steady(1.0));
        (self.part_gains, self.steps) = Default::default();
    }

    /// Whether the melody has all of the section, as it has without any harmony.
    pub fn is_all_melody(&self) -> bool {
        self.melody_gain == Ramp::steady(1.0) && self.late_melody_gain == Ramp::steady(1.0)
    }

    /// Moves on by a step. `melody` is its power over that of a part, and the parts' voices are
    /// `delay_seconds` late on average.
    pub fn advance(&mut self, melody: f32, lines: &Lines, delay_seconds: f32) {
        let powers = || {
            lines
                .iter()
                .flatten()
                .map(|line| line.velocity * line.velocity)
        };
        let usual_velocity = (powers().sum::<f32>() / powers().count() as f32).sqrt();
        let weights: [Ramp; 1 + PARTS] = std::array::from_fn(|index| {
            let weight = match index.checked_sub(1) {
                None => melody.sqrt(),
                Some(part) => lines[part].map_or(0.0, |line| line.velocity / usual_velocity),
            };
            self.weights[index].toward(weight)
        });
        let squares = weights.iter().map(|weight| weight.times(*weight));
        let power = squares.fold(Ramp::default(), Ramp::plus);
        let [melody_gain, part_gains @ ..] =
            weights.map(|weight| weight.times(power.map(|power| power.max(1.0).sqrt().recip())));
        (self.melody_gain, self.part_gains) = (melody_gain, part_gains);

        let length = self.past_gains.len();
        self.past_gains[self.steps % length] = melody_gain.to;
        // The glide adds its own time to the delay.
        let delay_steps = ((delay_seconds - FADE_SECONDS) * self.steps_per_second) as usize;
        let then = self.steps.saturating_sub(delay_steps.min(length - 1));
        self.late_melody_gain = self.late_glide.toward(self.past_gains[then % length]);
        self.steps += 1;
    }
}
