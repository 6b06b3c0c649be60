//! The signal flow, one step at a time.
//!
//! ```text
//!       ┌──────────────────────── dry ─────────────────────────┐
//!       │   ┌─ listen ─┐                                       ▼
//!  in ──┴───┼──────▶ VOICES ───┐                              Mix ──┬────────▶ + ─▶ Output
//!           │                Blend ─▶ Sway ────────────────────▲    │          ▲
//!           └──────▶ BEATING ──┘                                    └─▶ REVERB ┘
//! ```

use super::beating::Beating;
use super::history::History;
use super::listen::Listener;
use super::mixer::Mixer;
use super::parts::Block;
use super::parts::simd::Instructions;
use super::reverb::Reverb;
use super::voices::Voices;
use super::{Id, Imprint, Layout, Motion, ON_BEAT_SECONDS, Settings, Snapshot, Timing};

pub struct Flow {
    sample_rate: f32,
    history: History,
    listener: Listener,
    voices: Voices,
    beating: Beating,
    reverb: Reverb,
    pub mixer: Mixer,
}

impl Flow {
    pub fn new(sample_rate: f32, layout: Layout, instructions: Instructions) -> Self {
        Self {
            sample_rate,
            history: History::new(sample_rate, Beating::frame_length(sample_rate)),
            listener: Listener::new(sample_rate, instructions),
            voices: Voices::new(sample_rate, instructions),
            beating: Beating::new(sample_rate, instructions),
            reverb: Reverb::new(sample_rate, instructions),
            mixer: Mixer::new(sample_rate, layout),
        }
    }

    /// Takes the step of input that has just been played, and leaves the next in the mixer.
    pub fn step(&mut self, input: &[Block; 2], settings: &Settings, imprint: &Imprint) {
        let sent = self.mixer.sent(input);
        let faders = self.mixer.advance(settings);
        let (voices, beating) = (faders.voices, faders.beating);
        let memory_frames = self.frames(section_seconds(settings) + ON_BEAT_SECONDS);
        let source = self.history.push(input, faders.on_beat, memory_frames);

        let is_players = !voices.gain.is_zero() && settings.motion() == Motion::Players;
        self.listener.hear(&source, is_players);
        self.voices.record(&source);

        let (listener, history) = (&self.listener, &self.history);
        let section = &mut [Block::SILENCE; 2];
        if voices.gain.is_zero() {
            self.voices.skip(settings, &source);
        } else {
            self.voices
                .play(settings, listener, &source, voices, section);
        }
        if beating.gain.is_zero() {
            self.beating.reset();
        } else {
            self.beating
                .play(settings, &source, history, imprint, beating, section);
        }
        let reverb = if faders.is_bypassed {
            self.reverb.reset();
            None
        } else {
            self.reverb.play(settings, sent.as_ref())
        };
        self.mixer
            .prepare(settings, history, section, reverb.as_ref());
    }

    /// Forgets all sound. The take goes on from where it is.
    pub fn reset(&mut self) {
        self.history.reset();
        self.listener.reset();
        self.voices.reset();
        self.beating.reset();
        self.reverb.reset();
        self.mixer.reset();
    }

    pub fn begin_take(&mut self, take: u32) {
        self.voices.begin_take(take);
        self.beating.begin_take(take);
    }

    pub fn tail_frames(&self, settings: &Settings) -> u32 {
        self.frames(tail_seconds(settings, self.reverb.is_ringing()))
    }

    fn frames(&self, seconds: f32) -> u32 {
        (seconds * self.sample_rate) as u32
    }

    pub fn snapshot(&self, settings: &Settings) -> Snapshot {
        let latest = self.listener.latest();
        let mut snapshot = Snapshot {
            voices: self.voices.views(settings.timing()),
            bands: Default::default(),
            flux: latest.flux,
            onsets: latest.note,
            pitch_hz: self.listener.pitch_hz(),
            de_ess_db: 0.0,
        };
        self.beating.view(settings.model(), &mut snapshot.bands);
        snapshot
    }
}

pub fn tail_seconds(settings: &Settings, is_reverb_ringing: bool) -> f32 {
    let latency = if settings.timing() == Timing::OnBeat {
        ON_BEAT_SECONDS
    } else {
        0.0
    };
    let reverb = if is_reverb_ringing || settings.get(Id::Send) > 0.0 {
        Reverb::tail_seconds(settings)
    } else {
        0.0
    };
    latency + section_seconds(settings) + reverb
}

/// For how long the section remembers its input.
fn section_seconds(settings: &Settings) -> f32 {
    Voices::tail_seconds(settings).max(Beating::TAIL_SECONDS)
}
