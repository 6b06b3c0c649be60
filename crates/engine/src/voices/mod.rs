//! The section as separate voices: taps on a delay line, each steered by a motion.
//!
//! ```text
//! source ─▶ throat ─▶ line ─▶ tap (steered by drift, classic or players) ─▶ desk ─▶ distance ─▶ timbre ─▶ seat
//! ```

mod choir;
mod classic;
mod clock;
mod cue;
mod desks;
mod distance;
mod drift;
mod feedback;
mod leash;
mod players;
mod ranks;
mod row;
mod seats;
mod sources;
mod span;
mod taps;
mod throats;
mod timbre;
mod wobble;

use super::listen::Listener;
use super::octaves::{Octaves, Part, Roster};
use super::parts::simd::*;
use super::parts::{Block, Fader, Glide, Ramp, STEP, Source};
use super::{
    Id, MAX_VOICES, Motion, ON_BEAT_SECONDS, Octave, Seating, Settings, Timing, VoiceView,
};
pub use ranks::{FULL_VOICES, occupied_spread_ms, widest_spread_ms};

use choir::Choir;
use classic::Sweep;
use clock::{Clock, MAX_DELAY_SECONDS};
use cue::Cue;
use desks::{DESKS, Desks, FRONT_DESKS};
use distance::Distance;
use feedback::Feedback;
use ranks::Ranks;
use seats::Stage;
use span::Span;
use throats::Depths;
use timbre::Timbre;

/// Quick enough to land on a beat, slow enough not to click on a low cello note.
const ENTRANCE_SECONDS: f32 = 0.06;
const SEARCHES_PER_STEP: u32 = 3;
/// The share of Formant Spread, Own Phrasing, Own Rhythm and Depth at which players are like real ones.
const LIFELIKE: f32 = 0.6;
/// The share of Own Phrasing from which none of the soloist's wavering is left.
const OWN_PITCH: f32 = 0.5;

/// What the voices play from.
pub struct Heard<'a> {
    pub source: &'a Source,
    pub listener: &'a Listener,
    pub octaves: &'a Octaves,
}

impl<'a> Heard<'a> {
    #[inline(always)]
    fn part(&self, octave: Octave) -> Option<Part<'a>> {
        self.octaves.part(octave, self.source, self.listener)
    }
}

pub struct Voices {
    instructions: Instructions,
    clock: Clock,
    sweep: Sweep,
    choirs: Box<[Choir]>,
    /// Who plays where, and how many in each octave that makes for so many voices.
    roster: Roster,
    counts: ([usize; 3], usize),
    /// Whether they have been told to stand in ranks.
    has_ranks: bool,
    /// What each desk plays in one component of the present step.
    sounds: Box<[Block; DESKS]>,
    desks: Box<Desks>,
    evenness: Glide,
    /// The desks that are sounding, and the steps that the last of them still needs to ring out.
    desks_in_use: usize,
    steps_to_ring: u32,
    distance: Distance,
    timbre: Timbre,
    depth: Glide,
    max_detune: Glide,
    own_vibrato: Glide,
    phrasing: Glide,
    /// Counts steps since the voices last rested.
    step: usize,
}

impl Voices {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        let clock = Clock::new(sample_rate, Motion::Players);
        Self {
            instructions,
            clock,
            sweep: Sweep::default(),
            choirs: Octave::ALL
                .into_iter()
                .map(|octave| Choir::new(octave, &clock, instructions))
                .collect(),
            roster: Roster::new([1.0, 0.0, 0.0]),
            counts: ([0; 3], 0),
            has_ranks: false,
            sounds: Box::new([Block::SILENCE; _]),
            desks: Box::new(Desks::new(sample_rate)),
            evenness: Glide::new(sample_rate),
            desks_in_use: 0,
            steps_to_ring: 0,
            distance: Distance::new(sample_rate),
            timbre: Timbre::new(sample_rate),
            depth: Glide::new(sample_rate),
            max_detune: Glide::new(sample_rate),
            own_vibrato: Glide::new(sample_rate),
            phrasing: Glide::new(sample_rate),
            step: 0,
        }
    }

    pub fn tail_seconds(settings: &Settings) -> f32 {
        // The rest is for the timbre filters and a fading voice.
        MAX_DELAY_SECONDS + 0.1 + Feedback::tail_seconds(feedback_amount(settings))
    }

    pub fn begin_take(&mut self, take: u32) {
        self.choirs
            .iter_mut()
            .for_each(|choir| choir.begin_take(take));
        self.timbre.begin_take(take);
    }

    pub fn reset(&mut self) {
        self.choirs.iter_mut().for_each(Choir::reset);
        self.sweep = Sweep::default();
        self.reset_stage();
    }

    /// Call in every step, playing or not. The line is cheap to keep, and lets the voices come
    /// back at once with the present sound instead of after their delay.
    pub fn record(&mut self, settings: &Settings, heard: &Heard, is_players: bool) {
        let depths = [Depths::default(), depths(settings)][usize::from(is_players)];
        for choir in &mut self.choirs {
            match heard.part(choir.octave) {
                Some(part) => choir.record(&part, depths),
                None => choir.reset(),
            }
        }
    }

    /// Call instead of [`Voices::play`] in a step where they are faded out.
    pub fn skip(&mut self, settings: &Settings, heard: &Heard) {
        self.reset_stage();
        // Cutting the loop would leave an edge in the line.
        self.feed_back(0.0, settings, heard);
    }

    /// Empties the stage at once; for when nothing is being heard anyway.
    fn reset_stage(&mut self) {
        if std::mem::take(&mut self.step) > 0 {
            self.choirs.iter_mut().for_each(Choir::leave_stage);
            self.desks.reset();
            self.evenness.reset();
            self.distance.reset();
            self.timbre.reset();
            self.depth.reset();
            self.max_detune.reset();
            self.own_vibrato.reset();
            self.phrasing.reset();
            self.desks_in_use = 0;
        }
    }

    /// Adds the coming step to `output`.
    pub fn play(
        &mut self,
        settings: &Settings,
        heard: &Heard,
        fader: Fader,
        output: &mut [Block; 2],
    ) {
        let Fader {
            gain,
            width,
            position,
        } = fader;
        let is_players = settings.motion() == Motion::Players;
        let depth = ranks::depth(settings);
        self.line_up(settings, heard.octaves.shares, depth > 0.0);
        let (source, desk_powers) = (heard.source, self.move_voices(settings, heard, depth));
        self.feed_back(feedback_amount(settings), settings, heard);
        self.count_desks(&desk_powers);
        // Empty ranks have no depth, so that it cannot unsettle the desks of the first.
        let depth = self.depth.toward(depth).to * f32::from(self.desks_in_use > FRONT_DESKS);
        let gain = gain.times(self.distance.prepare(depth, &desk_powers, self.step == 0));
        let is_even = settings.seating() == Seating::Even;
        let stage = Stage {
            width,
            position,
            depth,
            evenness: self.evenness.toward(is_even.into()).to,
        };
        self.desks.arrange(stage, &desk_powers, self.step == 0);
        let timbre = f32::from(is_players) * settings.share(Id::Timbre);
        let coloured_share = self.timbre.prepare(timbre, self.desks_in_use);

        for (component, _, right_sign) in source.components() {
            self.read(component);
            let is_last = component == 1 || source.side.is_none();
            self.filter(component, is_last, coloured_share);
            let gains = [gain, gain.times(Ramp::steady(right_sign))];
            let sounds = &self.sounds[..self.desks_in_use];
            dispatch!(self.instructions, simd => self.desks.mix(simd, component, sounds, gains, output));
        }
        self.step = self.step.wrapping_add(1).max(1);
    }

    /// Reads one component of every voice into the sound of its desk.
    fn read(&mut self, component: usize) {
        dispatch!(self.instructions, simd => {
            // The filters take eight desks at a time, so whole eights must be silent.
            for sound in &mut self.sounds[..self.desks_in_use.next_multiple_of(LANES)] {
                *sound = Block::SILENCE;
            }
            for choir in &self.choirs {
                choir.read(simd, component, &mut self.sounds);
            }
        });
    }

    /// Gives the back desks their distance, and all the desks this share of their timbre.
    fn filter(&mut self, component: usize, is_last: bool, coloured_share: Ramp) {
        let groups = &mut self.sounds.as_chunks_mut().0[..self.desks_in_use.div_ceil(LANES)];
        let frames = &mut [Lanes::ZERO; STEP];
        dispatch!(self.instructions, simd => {
            for (group, sounds) in groups.iter_mut().enumerate() {
                let is_back = group == FRONT_DESKS / LANES;
                if coloured_share.is_zero() && !is_back {
                    continue;
                }
                for chunk in 0..CHUNKS {
                    store_frames(load_each(simd, sounds, chunk), frames, chunk);
                }
                if is_back {
                    self.distance.dull(simd, component, frames);
                }
                if coloured_share == Ramp::steady(1.0) {
                    self.timbre.colour(simd, group, component, is_last, frames);
                } else if !coloured_share.is_zero() {
                    let plain = *frames;
                    self.timbre.colour(simd, group, component, is_last, frames);
                    for (index, (frame, plain)) in frames.iter_mut().zip(plain).enumerate() {
                        frame.follow(plain, 1.0 - coloured_share.at(index));
                    }
                }
                for chunk in 0..CHUNKS {
                    for (sound, row) in sounds.iter_mut().zip(load_frames(simd, frames, chunk)) {
                        store(row, &mut sound.0, chunk * LANES);
                    }
                }
            }
        });
    }

    /// Finds who plays in which octave and in which rank.
    fn line_up(&mut self, settings: &Settings, shares: [f32; 3], has_ranks: bool) {
        let is_new = self.roster.shares != shares;
        if is_new {
            self.roster = Roster::new(shares);
        }
        let wanted = settings.get(Id::Voices) as usize;
        if is_new || self.counts.1 != wanted {
            self.counts = (self.roster.counts(wanted), wanted);
        }
        if std::mem::replace(&mut self.has_ranks, has_ranks) != has_ranks || is_new && has_ranks {
            let ranks = has_ranks.then(|| Ranks::of(&self.roster));
            for choir in &mut self.choirs {
                choir.line_up(ranks.map_or(Ranks::ALL_IN_FRONT, |all| all[choir.octave as usize]));
            }
        }
    }

    /// Moves every sounding voice on by a step, and returns the power at each desk.
    fn move_voices(&mut self, settings: &Settings, heard: &Heard, depth: f32) -> [f32; DESKS] {
        if self.clock.motion != settings.motion() {
            self.clock = Clock::new(self.clock.sample_rate, settings.motion());
        }
        let clock = &self.clock;
        let spread_seconds = settings.get(Id::Spread) / 1000.0;
        let (live, nearest_frames) = if clock.motion == Motion::Classic {
            self.sweep
                .advance(settings.get(Id::LfoRate), settings.get(Id::Detune), clock);
            let span = self.sweep.span(spread_seconds, clock);
            (span, span.first_frames)
        } else {
            (
                Span::live(spread_seconds, clock),
                clock.earliest_frames(Span::SHORTEST_SECONDS),
            )
        };
        let spans: [Span; _] = std::array::from_fn(|rank| {
            let live = live.stretched(ranks::spread_ratio(rank, depth), clock);
            match settings.timing() {
                Timing::Live => live,
                Timing::OnBeat => live.on_beat(clock),
            }
        });
        let max_detune_cents = self.max_detune.toward(settings.get(Id::Detune)).to;
        let own_vibrato = self.own_vibrato.toward(settings.share(Id::Vibrato)).to;
        let phrasing = self.phrasing.toward(settings.share(Id::Phrasing)).to;
        let pace = if self.step == 0 {
            1.0
        } else {
            STEP as f32 / clock.frames(ENTRANCE_SECONDS)
        };
        let by_row = phrasing > 0.0 && clock.motion == Motion::Players;
        let (searches_left, mut desk_powers) = (SEARCHES_PER_STEP.into(), [0.0; DESKS]);
        for (index, choir) in self.choirs.iter_mut().enumerate() {
            let Some(part) = heard.part(choir.octave) else {
                continue;
            };
            let lag_frames = heard.octaves.lag_frames(choir.octave);
            let cue = Cue {
                clock,
                listener: part.ear,
                spans: match choir.octave {
                    Octave::Unison => spans,
                    _ => spans.map(|span| span.behind(lag_frames, nearest_frames, clock)),
                },
                max_detune_cents,
                rate_hz: settings.get(Id::Rate),
                flux_scale: settings.share(Id::Flux),
                own_vibrato,
                phrasing: phrasing / LIFELIKE,
                own_pitch: (phrasing / OWN_PITCH).min(1.0),
                rhythm: settings.share(Id::Rhythm) / LIFELIKE,
                sweep: &self.sweep,
                searches_left: &searches_left,
            };
            let turns = clock.turns(self.step.wrapping_add(index), by_row);
            choir.advance(self.counts.0[index], pace, turns, &cue, &mut desk_powers);
        }
        desk_powers
    }

    fn feed_back(&mut self, amount: f32, settings: &Settings, heard: &Heard) {
        let spread_seconds = settings.get(Id::Spread) / 1000.0;
        for choir in &mut self.choirs {
            if heard.part(choir.octave).is_some() {
                choir.feed_back(amount, &self.sweep, spread_seconds, &self.clock);
            }
        }
    }

    fn count_desks(&mut self, desk_powers: &[f32; DESKS]) {
        let occupied = desk_powers
            .iter()
            .rposition(|&power| power > 0.0)
            .map_or(0, |desk| desk + 1);
        if occupied >= self.desks_in_use || self.steps_to_ring == 0 {
            self.desks_in_use = occupied;
            self.steps_to_ring = (self.clock.frames(0.1) / STEP as f32) as u32;
        } else {
            self.steps_to_ring -= 1;
        }
    }

    pub fn views(&self, timing: Timing, octaves: &Octaves) -> [VoiceView; MAX_VOICES] {
        let soloist_seconds = f32::from(timing == Timing::OnBeat) * ON_BEAT_SECONDS;
        self.roster.places.map(|(octave, voice)| {
            let choir = &self.choirs[octave as usize];
            let soloist_frames = self.clock.frames(soloist_seconds) - octaves.lag_frames(octave);
            choir.view(voice, &self.desks, soloist_frames, &self.clock)
        })
    }
}

/// The parabola that is 0 with a control at 0, 1 at [`LIFELIKE`] and `most` at its full.
fn lifelike(share: f32, most: f32) -> f32 {
    share * (most + (LIFELIKE.recip() - most) / (1.0 - LIFELIKE) * (1.0 - share))
}

fn depths(settings: &Settings) -> Depths {
    /// At full Formant Spread. Much beyond it a throat would be no adult's.
    const MOST_FORMANTS: f32 = 1.4;
    Depths {
        formants: lifelike(settings.share(Id::Formant), MOST_FORMANTS),
        phrasing: settings.share(Id::Phrasing) / LIFELIKE,
    }
}

fn feedback_amount(settings: &Settings) -> f32 {
    f32::from(settings.motion() == Motion::Classic) * settings.share(Id::Feedback)
}

#[cfg(test)]
mod depth_tests;
#[cfg(test)]
mod seating_tests;
#[cfg(test)]
mod tests;
