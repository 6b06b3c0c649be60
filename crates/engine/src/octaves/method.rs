//! Chooses the method by which a note is shifted, and avoids switching back and forth.
//!
//! Each method has a cost: about the share of the power that it would get wrong. The costs swing
//! with every cycle of a vibrato and every echo, so a voice that always took the cheapest would
//! yodel. Instead, the extra cost of the present method over the best one is summed over time, and
//! the method changes when that sum is large (Page's CUSUM test). A plainly wrong method is dropped
//! at once, and a slightly worse one only if it stays worse.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    /// For one note. They give it another person's formants.
    Grains,
    /// For anything else that repeats.
    Tape,
    /// For noise, and for a note that would leave the range: it stays where it is.
    #[default]
    Unison,
}

/// What the tape costs for taking the formants along, and what staying in unison does.
pub const FORMANT_SHIFT_COST: f32 = 0.1;
const UNISON_COST: f32 = 0.5;
/// The edge of a vowel repeats for a moment, though it has no note. A chord goes on.
const CHORD_SECONDS: f32 = 0.03;
/// A sum of cost times time. The tape goes on for 150 ms after a chord has become one clear note.
const MOST_DOUBT_SECONDS: f32 = 0.015;

/// The cost of each method that can play.
#[derive(Clone, Copy)]
pub struct Costs {
    pub grains: Option<f32>,
    pub tape: Option<f32>,
}

#[derive(Clone, Copy, Default)]
pub struct MethodChoice {
    pub method: Method,
    doubt_seconds: f32,
}

impl MethodChoice {
    /// Weighs the evidence of so many seconds.
    pub fn weigh(&mut self, costs: Costs, seconds: f32) {
        let cost = |method: Method| {
            [costs.grains, costs.tape, Some(UNISON_COST)][method as usize].unwrap_or(f32::INFINITY)
        };
        let others = [Method::Grains, Method::Tape, Method::Unison]
            .into_iter()
            .filter(|&method| method != self.method);
        let rival = others
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .unwrap_or_default();
        let excess = cost(self.method) - cost(rival);
        self.doubt_seconds = (self.doubt_seconds + excess * seconds).max(0.0);
        let most_seconds = match (self.method, rival) {
            // A note must be shifted from its start.
            (Method::Unison, Method::Grains) => 0.0,
            (Method::Unison, _) => CHORD_SECONDS * (UNISON_COST - FORMANT_SHIFT_COST),
            _ => MOST_DOUBT_SECONDS,
        };
        if self.doubt_seconds > most_seconds {
            *self = Self {
                method: rival,
                doubt_seconds: 0.0,
            };
        }
    }
}
