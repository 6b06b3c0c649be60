//! Decides how a note is shifted, and keeps to that.
//!
//! Each way has a cost: about the share of the power that it would get wrong. Those costs swing with
//! every cycle of a vibrato and every echo, and a voice that followed them would yodel. So the cost of
//! staying, over that of the best way, is summed over time, and a way is left when that sum has grown
//! large (Page's CUSUM test). A plainly wrong way goes at once, and one that is a little worse only
//! if that lasts.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Way {
    /// For one note. They give it another person's formants.
    Grains,
    /// For anything else that repeats.
    Tape,
    /// For noise, and for a note that would leave the range: it stays where it is.
    #[default]
    Unison,
}

/// What the tape costs for taking the formants along, and what staying in unison does.
pub const CHIPMUNK_COST: f32 = 0.1;
const UNISON_COST: f32 = 0.5;
/// The edge of a vowel repeats for a moment, though it has no note. A chord goes on.
const CHORD_SECONDS: f32 = 0.03;
/// A sum of cost times time. The tape goes on for 150 ms after a chord has become one clear note.
const MOST_DOUBT_SECONDS: f32 = 0.015;

/// The cost of each way that can play.
#[derive(Clone, Copy)]
pub struct Costs {
    pub grains: Option<f32>,
    pub tape: Option<f32>,
}

#[derive(Clone, Copy, Default)]
pub struct Choice {
    pub way: Way,
    doubt_seconds: f32,
}

impl Choice {
    /// Weighs the evidence of so many seconds.
    pub fn weigh(&mut self, costs: Costs, seconds: f32) {
        let cost = |way: Way| {
            [costs.grains, costs.tape, Some(UNISON_COST)][way as usize].unwrap_or(f32::INFINITY)
        };
        let others = [Way::Grains, Way::Tape, Way::Unison]
            .into_iter()
            .filter(|&way| way != self.way);
        let rival = others
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .unwrap_or_default();
        let excess = cost(self.way) - cost(rival);
        self.doubt_seconds = (self.doubt_seconds + excess * seconds).max(0.0);
        let most_seconds = match (self.way, rival) {
            // A note must be shifted from its start.
            (Way::Unison, Way::Grains) => 0.0,
            (Way::Unison, _) => CHORD_SECONDS * (UNISON_COST - CHIPMUNK_COST),
            _ => MOST_DOUBT_SECONDS,
        };
        if self.doubt_seconds > most_seconds {
            *self = Self {
                way: rival,
                doubt_seconds: 0.0,
            };
        }
    }
}
