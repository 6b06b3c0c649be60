//! The two ways of drawing chance, behind one interface.
//!
//! With a free clock each voice draws successive numbers from a generator, so the order of the draws is
//! part of every saved Take. Under Song Lock each draw is seeded by what it is for and by when it is
//! made, so it does not depend on any earlier one.

use super::time::{Time, floor};
use crate::dsp::{LANES, Random, Stream};

/// What a draw is for. Add new ones at the end.
#[derive(Clone, Copy)]
pub enum Draw {
    Flutter,
    FluxSign,
    FluxTurn,
    Tuning,
    Wander,
    Lateness,
    NextLateness,
    VibratoPhase,
    VibratoRate,
    VibratoExtent,
    Pace,
    Size,
    Slide,
    Landing,
    Swell,
    Colour,
    Release,
}

/// That of eight voices, in one stream.
#[derive(Default)]
pub struct Chance {
    randoms: [Random; LANES],
    keys: [u64; LANES],
}

impl Chance {
    pub fn new(take: u32, stream: Stream, first_voice: usize) -> Self {
        Self {
            randoms: std::array::from_fn(|lane| Random::new(take, stream, first_voice + lane)),
            keys: std::array::from_fn(|lane| Random::key(take, stream, first_voice + lane)),
        }
    }

    /// For what is drawn once, as the take begins.
    pub fn at_start(&mut self, lane: usize) -> &mut Random {
        &mut self.randoms[lane]
    }

    /// For who a player is, which is the same throughout the song.
    pub fn of_player(&mut self, lane: usize, draw: Draw, time: &Time) -> &mut Random {
        self.keyed(lane, draw, time, u64::MAX)
    }

    /// For what a player does now.
    pub fn of_event(&mut self, lane: usize, draw: Draw, time: &Time) -> &mut Random {
        self.keyed(lane, draw, time, 1 << 32 | u64::from(time.event_or(0)))
    }

    /// For a noise that holds a normal value for a cycle at `hz`: the value, and under Song Lock how much
    /// of its cycle has passed.
    pub fn held(&mut self, lane: usize, draw: Draw, hz: f32, time: &Time) -> (f32, Option<f32>) {
        if !time.is_locked {
            return (self.randoms[lane].normal(), None);
        }
        let cycles = time.cycles(hz) + f64::from(self.of_player(lane, draw, time).share());
        let cycle = floor(cycles);
        let value = self
            .keyed(lane, draw, time, u64::from(cycle as u32))
            .normal();
        (value, Some((cycles - cycle as f64) as f32))
    }

    #[inline(always)]
    fn keyed(&mut self, lane: usize, draw: Draw, time: &Time, moment: u64) -> &mut Random {
        if time.is_locked {
            self.randoms[lane] = Random::keyed(self.keys[lane], moment << 8 | draw as u64);
        }
        &mut self.randoms[lane]
    }
}
