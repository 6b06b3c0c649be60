//! A value for every parameter, in the units that the table gives.

use super::{Chord, Id, Interval, NoteNames};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Players,
    Drift,
    Classic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Bands23,
    Bands12,
    Partials,
    Imprint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Complex,
    Magnitude,
    Bands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StereoMode {
    Stage,
    Counterphase,
    Sway,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Live,
    OnBeat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seating {
    Fixed,
    Even,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MixMode {
    Fade,
    Add,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReverbModel {
    Moorer,
    Hall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReverbSource {
    All,
    Section,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harmony {
    Off,
    Intervals,
    Notes,
}

/// Every value is legal: there is no way in but through [`Settings::set`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings([f32; Id::COUNT]);

impl Default for Settings {
    fn default() -> Self {
        let mut values = [0.0; Id::COUNT];
        for id in Id::all() {
            values[id as usize] = id.parameter().default;
        }
        Self(values)
    }
}

impl Settings {
    /// What version 1 of presets and of saved state means by a parameter that it leaves out. Its
    /// players had the soloist's formants and phrasing, and must go on sounding so.
    pub fn version_1() -> Self {
        Self::version_2()
            .with(Id::Formant, 0.0)
            .with(Id::Phrasing, 0.0)
    }

    /// The same for version 2, whose players had the soloist's rhythm.
    pub fn version_2() -> Self {
        Self::version_3().with(Id::Rhythm, 0.0)
    }

    /// The same for version 3, whose players all stood in one row.
    pub fn version_3() -> Self {
        Self::version_4().with(Id::Depth, 0.0)
    }

    /// The same for version 4, which had only the fixed seats and Moorer's reverb.
    pub fn version_4() -> Self {
        Self::version_5()
            .with(Id::Seating, Seating::Fixed as u8 as f32)
            .with(Id::ReverbModel, ReverbModel::Moorer as u8 as f32)
    }

    /// The same for version 5, whose performance was not tied to the song.
    pub fn version_5() -> Self {
        Self::default().with(Id::SongLock, 0.0)
    }

    /// The value in the parameter's unit, or the index of a choice.
    pub fn get(&self, id: Id) -> f32 {
        self.0[id as usize]
    }

    pub fn set(&mut self, id: Id, value: f32) {
        if value != self.get(id) {
            self.0[id as usize] = id.parameter().tame(value);
        }
    }

    #[must_use]
    pub fn with(mut self, id: Id, value: f32) -> Self {
        self.set(id, value);
        self
    }

    /// A percentage as a plain factor.
    pub(super) fn share(&self, id: Id) -> f32 {
        self.get(id) / 100.0
    }

    pub fn motion(&self) -> Motion {
        self.choose(
            Id::Motion,
            [Motion::Players, Motion::Drift, Motion::Classic],
        )
    }

    pub fn model(&self) -> Model {
        self.choose(
            Id::Model,
            [
                Model::Bands23,
                Model::Bands12,
                Model::Partials,
                Model::Imprint,
            ],
        )
    }

    pub fn transfer(&self) -> Transfer {
        self.choose(
            Id::Transfer,
            [Transfer::Complex, Transfer::Magnitude, Transfer::Bands],
        )
    }

    pub fn stereo_mode(&self) -> StereoMode {
        self.choose(
            Id::Stereo,
            [
                StereoMode::Stage,
                StereoMode::Counterphase,
                StereoMode::Sway,
            ],
        )
    }

    pub fn timing(&self) -> Timing {
        self.choose(Id::Timing, [Timing::Live, Timing::OnBeat])
    }

    pub fn seating(&self) -> Seating {
        self.choose(Id::Seating, [Seating::Fixed, Seating::Even])
    }

    pub fn mix_mode(&self) -> MixMode {
        self.choose(Id::MixMode, [MixMode::Fade, MixMode::Add])
    }

    pub fn reverb_model(&self) -> ReverbModel {
        self.choose(Id::ReverbModel, [ReverbModel::Moorer, ReverbModel::Hall])
    }

    pub fn reverb_source(&self) -> ReverbSource {
        self.choose(Id::ReverbSource, [ReverbSource::All, ReverbSource::Section])
    }

    pub fn harmony(&self) -> Harmony {
        self.choose(
            Id::Harmony,
            [Harmony::Off, Harmony::Intervals, Harmony::Notes],
        )
    }

    /// The notes of Key. Minor is the natural minor.
    pub fn scale(&self) -> Option<NoteNames> {
        NoteNames::of_key(self.get(Id::Key) as usize)
    }

    pub fn chord(&self) -> Option<Chord> {
        Chord::of_choice(self.get(Id::Chord) as usize)
    }

    /// Of Part 1 to Part 4.
    pub fn intervals(&self) -> [Option<Interval>; 4] {
        [Id::Part1, Id::Part2, Id::Part3, Id::Part4]
            .map(|id| Interval::of_choice(self.get(id) as usize))
    }

    pub fn has_bass_part(&self) -> bool {
        self.choose(Id::BassPart, [false, true])
    }

    pub fn is_latched(&self) -> bool {
        self.choose(Id::Latch, [false, true])
    }

    pub fn is_song_locked(&self) -> bool {
        self.choose(Id::SongLock, [false, true])
    }

    pub fn bypassed(&self) -> bool {
        self.choose(Id::Bypass, [false, true])
    }

    fn choose<T: Copy, const N: usize>(&self, id: Id, choices: [T; N]) -> T {
        // The conversion to a small integer takes far fewer instructions.
        choices[usize::from(self.get(id) as u8).min(N - 1)]
    }
}
