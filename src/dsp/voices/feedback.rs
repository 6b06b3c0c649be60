//! The Classic chorus's feedback.

use super::classic::{LONGEST_SECONDS, Phase, Sweep};
use super::cue::Clock;
use super::line::Line;
use super::tap::Tap;
use crate::dsp::parts::simd::Level;
use crate::dsp::parts::{Block, Glide, Ramp};

/// Feeds the line from a tap that sweeps like the first voice. One tap, and not the sum of all,
/// keeps the ring the same for any number of voices, and short under On Beat.
pub struct Feedback {
    amount: Glide,
    tap: Option<Tap>,
    /// For the mid and the side: what is added to the next step of input, and that input's gain.
    returns: [Block; 2],
    input_gain: Ramp,
}

impl Feedback {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            amount: Glide::new(sample_rate),
            tap: None,
            returns: [Block::SILENCE; 2],
            input_gain: Ramp::steady(1.0),
        }
    }

    pub fn clear(&mut self) {
        self.amount.forget();
        self.tap = None;
    }

    /// How long a loop with this gain takes to fall by 100 dB.
    pub fn tail_seconds(amount: f32) -> f32 {
        if amount > 0.0 {
            -5.0 / amount.log10() * LONGEST_SECONDS
        } else {
            0.0
        }
    }

    pub fn write(&self, level: Level, channel: usize, input: &Block, line: &mut Line) {
        if self.tap.is_none() {
            return line.push(level, input);
        }
        let mut sum = self.returns[channel];
        sum.add(input, self.input_gain);
        line.push(level, &sum);
    }

    /// Reads what the next [`Feedback::write`] will add.
    pub fn read(
        &mut self,
        level: Level,
        amount: f32,
        sweep: &Sweep,
        centre_frames: f32,
        clock: &Clock,
        lines: &[Line],
    ) {
        let gain = self.amount.toward(amount);
        if gain.is_zero() {
            self.tap = None;
            return;
        }
        let phase = Phase::of_voice(0);
        let tap = self
            .tap
            .get_or_insert(Tap::at(centre_frames + sweep.offset_frames(phase)));
        if let Some(error) = sweep.steer(tap, centre_frames, phase, clock) {
            // A straight cross-fade never has a gain over 1, so the loop stays stable.
            tap.jump(error, 1.0, clock.frames(super::MOVE_SECONDS));
        }
        // The loop multiplies the power by 1 / (1 - gain²).
        self.input_gain = gain.map(|gain| (1.0 - gain * gain).sqrt());
        self.returns = [Block::SILENCE; 2];
        tap.advance(gain, 0, |read| {
            for (line, sum) in lines.iter().zip(&mut self.returns) {
                line.read(level, &[read], std::array::from_mut(sum));
            }
        });
    }
}
