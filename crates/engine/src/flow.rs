//! The signal flow, one step at a time.
//!
//! ```text
//!       ┌──────────────────────────────── dry ─────────────────────────────────┐
//!       ├─ listen ─────────────┬─────────┐                                     ▼
//!  in ──┴─▶ De-Ess ─▶ DC ─▶ octaves ─┬─▶ VOICES ──┐                           Mix ─┬────────▶ + ─▶ Output
//!                                    │          Blend ─▶ Cuts ─▶ holes ─▶ Sway ─▲  │          ▲
//!                                    └─▶ BEATING ─┘                                └─▶ REVERB ┘
//! ```
//!
//! Partials and Imprint lose the offset on their way out instead.

use super::beating::Beating;
use super::feed::Feed;
use super::history::History;
use super::holes::{HoleFiller, Sounds};
use super::listen::{Attention, Listener};
use super::mixer::Mixer;
use super::octaves::{LAG_SECONDS, Octaves};
use super::parts::simd::*;
use super::parts::{Block, boxed};
use super::reverb::Reverb;
use super::tone::Cuts;
use super::voices::{Heard, Voices, occupied_spread_ms};
use super::{Id, Imprint, Layout, Motion, ON_BEAT_SECONDS, Settings, Snapshot, Timing};

pub struct Flow {
    sample_rate: f32,
    instructions: Instructions,
    feed: Feed,
    history: History,
    listener: Box<Listener>,
    octaves: Box<Octaves>,
    voices: Box<Voices>,
    beating: Box<Beating>,
    cuts: Cuts,
    holes: HoleFiller,
    reverb: Box<Reverb>,
    pub mixer: Mixer,
}

impl Flow {
    pub fn new(sample_rate: f32, layout: Layout, instructions: Instructions) -> Self {
        Self {
            sample_rate,
            instructions,
            feed: Feed::new(sample_rate, instructions),
            cuts: Cuts::new(sample_rate),
            holes: HoleFiller::new(sample_rate),
            history: History::new(sample_rate, Beating::frame_length(sample_rate)),
            listener: boxed(|| Listener::new(sample_rate, instructions)),
            octaves: boxed(|| Octaves::new(sample_rate, instructions)),
            voices: boxed(|| Voices::new(sample_rate, instructions)),
            beating: boxed(|| Beating::new(sample_rate, instructions)),
            reverb: boxed(|| Reverb::new(sample_rate, instructions)),
            mixer: Mixer::new(sample_rate, layout),
        }
    }

    /// Takes the step of input that has just been played, and leaves the next in the mixer.
    #[inline(never)]
    pub fn step(&mut self, input: &[Block; 2], settings: &Settings, imprint: &Imprint) {
        dispatch!(self.instructions, simd => self.run(simd, input, settings, imprint));
    }

    /// The small stages are inlined here, to get its instructions. The large ones choose their own.
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        input: &[Block; 2],
        settings: &Settings,
        imprint: &Imprint,
    ) {
        self.mixer.send(simd, input);
        let played = self.mixer.faders;

        let faders = self.mixer.advance(settings);
        let (voices, beating) = (faders.voices, faders.beating);
        let memory_frames = self.frames(section_seconds(settings) + ON_BEAT_SECONDS);
        let section_power = faders.section_power();
        let is_players = !voices.gain.is_zero() && settings.motion() == Motion::Players;
        let de_ess = settings.share(Id::DeEss) * f32::from(section_power > 0.0);
        let has_octaves = Octaves::is_wanted(settings) || self.octaves.is_running();
        let attention = Attention {
            pitch: is_players || de_ess > 0.0 || has_octaves,
            root: has_octaves,
            contour: is_players && settings.get(Id::Phrasing) > 0.0,
            strokes: is_players && settings.get(Id::Rhythm) > 0.0,
        };
        self.feed.take(
            simd,
            input,
            memory_frames,
            de_ess,
            &mut self.listener,
            attention,
        );
        self.feed.fold(simd, voices.position);
        let source = &self.feed.centred;
        self.octaves.play(
            settings,
            source,
            &self.listener,
            occupied_spread_ms(settings),
            self.history.is_blank(),
        );
        self.history
            .push(input, [self.feed.source(), source], faders.on_beat);
        if let Some(blend) = self.octaves.blend() {
            self.history.blend_in(&blend);
        }
        let heard = Heard {
            source,
            listener: &self.listener,
            octaves: &self.octaves,
        };
        self.voices.record(settings, &heard, is_players);

        let history = &self.history;
        let section = &mut [Block::SILENCE; 2];
        if beating.gain.is_zero() {
            self.beating.reset();
        } else {
            self.beating
                .play(settings, history, imprint, beating, section);
        }
        if voices.gain.is_zero() {
            self.voices.skip(settings, &heard);
        } else {
            self.voices.play(settings, &heard, voices, section);
        }
        let uncut_power = section[0].mean_square(simd) + section[1].mean_square(simd);
        self.cuts.apply(simd, settings, section);
        let dry = if played.on_beat.to > 0.5 {
            [0, 1].map(|channel| history.played(channel))
        } else {
            [&input[0].0, &input[1].0]
        };
        let sounds = Sounds {
            dry: (dry, played.dry.to),
            input_power: self.feed.power,
            uncut_power,
        };
        let dry_lift = self.holes.fill(simd, sounds, &faders, section);
        let reverb = if faders.is_bypassed {
            self.reverb.reset();
            None
        } else {
            self.reverb.play(settings, self.mixer.sent())
        };
        self.mixer
            .prepare(settings, history, section, dry_lift, reverb.as_ref());
    }

    /// Forgets all sound. The take goes on from where it is.
    pub fn reset(&mut self) {
        self.feed.reset();
        self.cuts.reset();
        self.holes.reset();
        self.history.reset();
        self.listener.reset();
        self.octaves.reset();
        self.voices.reset();
        self.beating.reset();
        self.reverb.reset();
        self.mixer.reset();
    }

    pub fn begin_take(&mut self, take: u32) {
        self.listener.begin_take();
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
            voices: self.voices.views(settings.timing(), &self.octaves),
            bands: Default::default(),
            flux: latest.flux,
            onsets: latest.note,
            pitch_hz: self.listener.pitch_hz(),
            de_ess_db: self.feed.de_esser.reduction_db(),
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
    let lag_seconds = LAG_SECONDS * f32::from(Octaves::is_wanted(settings));
    Voices::tail_seconds(settings).max(Beating::TAIL_SECONDS) + lag_seconds
}
