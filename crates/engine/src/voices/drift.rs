//! Nam's random detuning, which Players builds on.

use super::clock::Tick;
use super::cue::Cue;
use super::leash::Leash;
use super::taps::{Taps, speed_for};
use super::wobble::Wobble;
use crate::parts::{LANES, Lanes, Picks, Random};

#[derive(Clone, Copy, Default)]
pub struct Drift {
    wobble: Wobble,
    /// The flux of the audio that each tap reads.
    pub flux: Lanes,
    /// The floating term's sign, and the time until it turns over.
    sign: Lanes,
    seconds_to_turn: Lanes,
    /// Flux Scale × flux × sign, smoothed.
    float: Lanes,
}

impl Drift {
    pub fn enter(&mut self, lane: usize, random: &mut Random) {
        self.sign[lane] = 1f32.copysign(random.between(-1.0, 1.0));
        self.wobble.start(lane, random);
        self.seconds_to_turn[lane] = random.between(0.0, 0.3);
        self.float[lane] = 0.0;
    }

    /// The Drift motion.
    #[inline(always)]
    pub fn steer(
        &mut self,
        taps: &mut Taps,
        habits: Lanes,
        tick: &Tick,
        cue: &Cue,
        randoms: &mut [Random; LANES],
    ) {
        let leash = Leash::new(
            taps.delays_frames(),
            cue.spans[0].at(habits),
            Lanes::ZERO,
            cue.clock,
        );
        let wobble = self.wobble(tick, cue, randoms);
        let cents = cue.cents(wobble + leash.strain()) + self.floating_cents(tick, cue, randoms);
        taps.steer(
            [leash.limit(speed_for(cents), cue.clock); 2],
            tick,
            cue.clock,
        );
    }

    /// The random detuning, in standard deviations.
    #[inline(always)]
    pub fn wobble(&mut self, tick: &Tick, cue: &Cue, randoms: &mut [Random; LANES]) -> Lanes {
        self.wobble.tick(cue.rate_hz, tick, randoms)
    }

    /// The floating term: the wobble deepened by the flux. It acts on the speed, because in the
    /// position it would throw the pitch at every onset.
    #[inline(always)]
    pub fn floating_cents(
        &mut self,
        tick: &Tick,
        cue: &Cue,
        randoms: &mut [Random; LANES],
    ) -> Lanes {
        self.seconds_to_turn -= tick.is_due * tick.seconds;
        let turning = self.seconds_to_turn.negative();
        if !turning.is_empty() {
            self.turn(turning, randoms);
        }
        let float = self
            .float
            .follow(cue.flux_scale * self.flux * self.sign, tick.share(0.015));
        cue.cents(float * self.wobble.value.abs())
    }

    #[cold]
    #[inline(never)]
    fn turn(&mut self, turning: Picks, randoms: &mut [Random; LANES]) {
        for lane in turning {
            self.seconds_to_turn[lane] = randoms[lane].between(0.15, 0.45);
            self.sign[lane] = -self.sign[lane];
        }
    }
}
