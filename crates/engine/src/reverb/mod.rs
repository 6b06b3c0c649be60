//! Moorer's reverb: early reflections, six low-pass feedback combs and an all-pass.
//!
//! ```text
//! send ─▶ pre-delay ─▶ early reflections ─┬─────────────────────────▶ + ─▶
//!                                         └─▶ 6 combs ─▶ all-pass ────▲
//! ```

mod comb;
mod early;

use super::parts::simd::Instructions;
use super::parts::{Block, Glide, Ramp, Ring, STEP};
use super::{Id, Settings};
use comb::{COMBS, Comb, Room};
use early::{Early, PreDelay};

const ALL_PASS_SECONDS: [f32; 2] = [0.006, 0.0067];
const ALL_PASS_GAIN: f32 = 0.7;
/// At full send, the reverb of a broad sound is about 3 dB under it.
const EARLY_GAIN: f32 = 0.38;
const LATE_GAIN: f32 = 0.85;

/// The part of the hall that one ear hears.
struct Channel {
    early: Early,
    combs: [Comb; COMBS],
    all_pass: Ring,
    all_pass_frames: usize,
}

impl Channel {
    /// From the early reflections of this channel and of the other, all that this channel hears.
    fn ring(&mut self, instructions: Instructions, early: &Block, other_early: &Block) -> Block {
        let mut fed = comb::process(instructions, &mut self.combs, early, other_early);
        let old = self.all_pass.window::<STEP>(self.all_pass_frames);
        fed.add(old, Ramp::steady(-ALL_PASS_GAIN));
        let output = Block::from_fn(|frame| {
            EARLY_GAIN * early[frame] + LATE_GAIN * (old[frame] + ALL_PASS_GAIN * fed[frame])
        });
        self.all_pass.push_step(&fed);
        output
    }
}

pub struct Reverb {
    instructions: Instructions,
    sample_rate: f32,
    pre_delay: PreDelay,
    channels: [Channel; 2],
    log_decay: Glide,
    damping: Glide,
    room: Option<Room>,
    /// How much of its ring is still to come, from 1 to 0, where it is faded out.
    ring_left: f32,
    /// The time for which the last input is still on its way to the combs.
    seconds_underway: f32,
}

impl Reverb {
    /// The longest pre-delay, reflection and comb.
    const LONGEST_WAY_SECONDS: f32 = 0.38;
    /// The ring is over when it has fallen by 100 dB.
    const DECAYS_IN_RING: f32 = 100.0 / 60.0;

    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        let channel = |channel: usize| {
            // A step is worked out at once, so the loop cannot be shorter than one.
            let all_pass_frames =
                ((ALL_PASS_SECONDS[channel] * sample_rate).round() as usize).max(STEP);
            Channel {
                early: Early::new(channel, sample_rate),
                combs: std::array::from_fn(|index| Comb::new(index, channel, sample_rate)),
                all_pass: Ring::new(all_pass_frames, STEP),
                all_pass_frames,
            }
        };
        Self {
            instructions,
            sample_rate,
            pre_delay: PreDelay::new(sample_rate),
            channels: std::array::from_fn(channel),
            log_decay: Glide::new(sample_rate),
            damping: Glide::new(sample_rate),
            room: None,
            ring_left: 0.0,
            seconds_underway: 0.0,
        }
    }

    pub fn tail_seconds(settings: &Settings) -> f32 {
        Self::LONGEST_WAY_SECONDS + Self::DECAYS_IN_RING * settings.get(Id::Decay)
    }

    pub fn is_ringing(&self) -> bool {
        self.ring_left > 0.0
    }

    pub fn reset(&mut self) {
        self.ring_left = 0.0;
        if self.room.take().is_none() {
            return;
        }
        self.pre_delay.reset();
        self.log_decay.reset();
        self.damping.reset();
        for channel in &mut self.channels {
            channel.early.reset();
            channel.combs.iter_mut().for_each(Comb::reset);
            channel.all_pass.reset();
        }
    }

    /// Takes the step that has just been sent, if any was, and returns the coming step's reverb.
    pub fn play(&mut self, settings: &Settings, sent: Option<&[Block; 2]>) -> Option<[Block; 2]> {
        self.count_down(settings, sent.is_some());
        if !self.is_ringing() {
            self.reset();
            return None;
        }
        let room = Room {
            decay_seconds: self.log_decay.toward(settings.get(Id::Decay).ln()).to.exp(),
            damping: self.damping.toward(settings.share(Id::Damping)).to,
        };
        if self.room.replace(room) != Some(room) {
            self.channels
                .iter_mut()
                .flat_map(|channel| &mut channel.combs)
                .for_each(|comb| comb.tune(room, self.sample_rate));
        }

        let delayed = self.pre_delay.process(
            settings.get(Id::Predelay) / 1000.0,
            sent.unwrap_or(&[Block::SILENCE; 2]),
        );
        let [left, right] = &mut self.channels;
        let early = [
            left.early.process(self.instructions, &delayed[0]),
            right.early.process(self.instructions, &delayed[1]),
        ];
        Some([
            left.ring(self.instructions, &early[0], &early[1]),
            right.ring(self.instructions, &early[1], &early[0]),
        ])
    }

    fn count_down(&mut self, settings: &Settings, is_fed: bool) {
        let step_seconds = STEP as f32 / self.sample_rate;
        if is_fed {
            (self.ring_left, self.seconds_underway) = (1.0, Self::LONGEST_WAY_SECONDS);
        } else if self.seconds_underway > 0.0 {
            self.seconds_underway -= step_seconds;
        } else {
            self.ring_left -= step_seconds / (Self::DECAYS_IN_RING * settings.get(Id::Decay));
        }
    }
}

#[cfg(test)]
mod tests;
