//! The engine's entry point. It cuts the host's blocks into steps of 64 frames, and sleeps in
//! silence.
//!
//! Everything moves on the grid of those steps, so the output depends on the input, the settings
//! and the take alone. After the tail the engine stands still until the next sound, and the grid
//! starts again there, or under Song Lock goes by the song. So it makes no difference whether a
//! host goes on calling it in between.

use super::dsp::simd::*;
use super::dsp::{Block, STEP, boxed};
use super::flow::{Cue, Flow, tail_seconds};
use super::harmony::{KeyEvent, Keyboard};
use super::history::on_beat_frames;
use super::song::Transport;
use super::{Id, Imprint, Settings, Snapshot, Timing};
use std::ops::RangeInclusive;

pub const SAMPLE_RATES_HZ: RangeInclusive<f32> = 8_000.0..=768_000.0;

/// What lies outside, or is no number, counts as silence: denormals, and all past +60 dBFS.
const SOUND: RangeInclusive<f32> = f32::MIN_POSITIVE..=1e3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Stereo,
    MonoToStereo,
    Mono,
}

/// Where [`Engine::process_stems`] writes the parts that add up to the mix: left, then right.
/// Each slice is as long as the channel it belongs to.
pub struct Stems<'a> {
    pub dry: [&'a mut [f32]; 2],
    pub ensemble: [&'a mut [f32]; 2],
    pub reverb: [&'a mut [f32]; 2],
}

pub struct Engine {
    sample_rate: f32,
    layout: Layout,
    settings: Settings,
    instructions: Instructions,
    flow: Box<Flow>,
    keyboard: Box<Keyboard>,
    transport: Transport,
    /// The take that is being played; 0 until the first has begun.
    take: u32,
    /// The present step's input, its length, and how many frames of it have come.
    input: [Block; 2],
    step_frames: usize,
    filled: usize,
    is_awake: bool,
    silent_frames: u32,
    /// The longest tail that any settings since the last sound have called for.
    ringing_frames: u32,
}

impl Engine {
    /// Allocates all that the engine will ever need. The rate must lie in [`SAMPLE_RATES_HZ`].
    pub fn new(sample_rate: f32, layout: Layout, settings: &Settings) -> Self {
        Self::with_instructions(sample_rate, layout, settings, Instructions::new())
    }

    /// For comparing the instruction sets.
    pub fn with_instructions(
        sample_rate: f32,
        layout: Layout,
        settings: &Settings,
        instructions: Instructions,
    ) -> Self {
        let mut engine = Self {
            sample_rate,
            layout,
            settings: *settings,
            instructions,
            flow: boxed(|| Flow::new(sample_rate, layout, instructions)),
            keyboard: boxed(|| Keyboard::new(sample_rate, settings.is_latched())),
            transport: Transport::new(sample_rate),
            take: 0,
            input: [Block::SILENCE; 2],
            step_frames: STEP,
            filled: STEP,
            is_awake: false,
            silent_frames: 0,
            ringing_frames: 0,
        };
        engine.rehearse();
        engine
    }

    /// Plays a few steps and forgets them. What depends on the Take alone is then worked out, and
    /// the code and the memory are mapped, before the first sound. All the instances of a project
    /// may meet that sound in the same block.
    fn rehearse(&mut self) {
        let [mut left, mut right] = [[0.1; 4 * STEP]; 2];
        self.process(&mut left, &mut right, Imprint::built_in());
        self.reset();
    }

    /// Cheap. The engine takes the settings up at its next step, and glides to them. Settings
    /// given after a reset and before any sound hold from the first frame, with no glide.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.keyboard.set_latch(settings.is_latched());
    }

    /// Takes effect at the next frame that is processed.
    pub fn take_key_event(&mut self, event: KeyEvent) {
        self.keyboard.take_event(event);
    }

    /// Call before each block, with the song's frame at its start, or `None` while the transport is
    /// stopped. A stop ends every note, since not every host does that.
    pub fn locate(&mut self, song_frame: Option<i64>) {
        if self.transport.locate(song_frame) {
            self.keyboard.take_event(KeyEvent::AllOff);
        }
    }

    /// Forgets all sound and all keys, and starts the take again.
    pub fn reset(&mut self) {
        self.keyboard.reset();
        self.transport.reset();

        self.restart();
    }

    /// The same, but the keys stay down.
    pub fn restart(&mut self) {
        self.sleep();
        self.transport.rewind();
        self.begin_take();
    }

    fn begin_take(&mut self) {
        self.take = self.settings.get(Id::Take) as u32;
        self.flow.begin_take(self.take);
    }

    /// Works in place, on any number of frames. Mono input arrives in `left`; with mono output
    /// `right` is empty. The imprint may be another one from one call to the next.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], imprint: &Imprint) {
        without_denormals(|| self.run(left, right, imprint, None));
    }

    /// Like [`Engine::process`], and also hands out the parts of the mix.
    pub fn process_stems(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        imprint: &Imprint,
        mut stems: Stems,
    ) {
        for channel in stems
            .dry
            .iter_mut()
            .chain(&mut stems.ensemble)
            .chain(&mut stems.reverb)
        {
            channel.fill(0.0);
        }
        without_denormals(|| self.run(left, right, imprint, Some(&mut stems)));
    }

    #[inline(never)]
    fn run(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        imprint: &Imprint,
        stems: Option<&mut Stems>,
    ) {
        dispatch!(self.instructions, _simd => self.run_steps(left, right, imprint, stems));
    }

    #[inline(always)]
    fn run_steps(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        imprint: &Imprint,
        mut stems: Option<&mut Stems>,
    ) {
        let has_right = self.layout != Layout::Mono && right.len() == left.len();
        let right = if has_right { right } else { &mut [] };
        silence_bad_samples(left);
        if self.layout == Layout::Stereo {
            silence_bad_samples(right);
        } else if has_right {
            right.copy_from_slice(left);
        }

        let mut done = 0;
        while done < left.len() {
            if !self.is_awake {
                // Asleep, the silent input is already the output.
                let firsts =
                    [&left[done..], right.get(done..).unwrap_or_default()].map(first_sound);
                let Some(first) = firsts.into_iter().flatten().min() else {
                    return self.pass_time(left.len() - done);
                };
                done += first;
                self.pass_time(first);
                self.wake(imprint);
            }
            if self.filled == self.step_frames {
                self.step(imprint);
            }
            let frames = self.filled..self.step_frames.min(self.filled + left.len() - done);
            let count = frames.len();
            self.input[0][frames.clone()].copy_from_slice(&left[done..][..count]);
            self.input[1][frames.clone()]
                .copy_from_slice(&if has_right { &*right } else { &*left }[done..][..count]);
            for (channel, output) in [&mut *left, &mut *right]
                .into_iter()
                .enumerate()
                .take(1 + usize::from(has_right))
            {
                self.flow.mixer.mix(
                    channel,
                    frames.clone(),
                    &self.input[channel],
                    &mut output[done..],
                );
                if let Some(stems) = &mut stems {
                    self.flow.mixer.split(
                        channel,
                        frames.clone(),
                        &self.input[channel],
                        stems,
                        done,
                    );
                }
            }
            (self.filled, done) = (frames.end, done + count);
            self.pass_time(count);
            if self.filled == self.step_frames {
                self.count_silence();
            }
        }
    }

    #[inline(always)]
    fn pass_time(&mut self, frames: usize) {
        self.keyboard.pass_time(frames);
        self.transport.pass_time(frames);
    }

    fn wake(&mut self, imprint: &Imprint) {
        self.is_awake = true;
        self.keyboard.settle();
        let silent_frames = self.transport.wake(self.settings.is_song_locked());
        self.step(imprint);
        self.filled = silent_frames;
    }

    fn step(&mut self, imprint: &Imprint) {
        if self.take != self.settings.get(Id::Take) as u32 {
            self.begin_take();
        }
        let (time, late_frames) = self.transport.begin_step(self.settings.is_song_locked());
        let cue = Cue {
            settings: &self.settings,
            hand: self.keyboard.hand(),
            imprint,
            time,
        };
        (self.step_frames, self.filled) = (self.flow.step(&mut self.input, late_frames, &cue), 0);
    }

    #[inline(always)]
    fn count_silence(&mut self) {
        if !(self.input[0].is_silent() && self.input[1].is_silent()) {
            (self.silent_frames, self.ringing_frames) = (0, 0);
        } else {
            self.silent_frames += STEP as u32;
        }
        self.ringing_frames = self
            .ringing_frames
            .max(self.flow.tail_frames(&self.settings));
        // The last sound may have been up to a step before the silence that was counted.
        if self.silent_frames + 2 * STEP as u32 > self.ringing_frames {
            self.sleep();
        }
    }

    fn sleep(&mut self) {
        if std::mem::take(&mut self.is_awake) {
            self.flow.reset();
            self.transport.sleep();
            self.input = [Block::SILENCE; 2];
            (self.silent_frames, self.ringing_frames) = (0, 0);
        }
    }

    /// By how much the dry sound is delayed under the latest settings.
    pub fn latency_frames(&self) -> u32 {
        Self::latency_frames_for(self.sample_rate, &self.settings)
    }

    /// The latency of an engine that has yet to be made.
    pub fn latency_frames_for(sample_rate: f32, settings: &Settings) -> u32 {
        match settings.timing() {
            Timing::Live => 0,
            Timing::OnBeat => on_beat_frames(sample_rate) as u32,
        }
    }

    /// The tail of an engine that has yet to be made.
    pub fn tail_frames_for(sample_rate: f32, settings: &Settings) -> u32 {
        (tail_seconds(settings, false) * sample_rate) as u32
    }

    /// For how long after the last input there may still be output, latency included.
    pub fn tail_frames(&self) -> u32 {
        self.flow
            .tail_frames(&self.settings)
            .max(self.ringing_frames)
    }

    /// Reads the present state, and changes nothing.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            held_keys: self.keyboard.held_keys(),
            ..self.flow.snapshot(&self.settings)
        }
    }
}

/// Every filter would crawl as it rings out if the processor kept numbers under 1e-38.
fn without_denormals(work: impl FnOnce()) {
    // SAFETY: the mode only rounds those numbers to zero, which no code here depends on, and it is
    // put back on return.
    unsafe { no_denormals::no_denormals(work) }
}

#[inline(always)]
fn silence_bad_samples(samples: &mut [f32]) {
    // Without short circuits and stores, the search is done in vectors.
    let is_sound = |sample: f32| (sample.abs() >= *SOUND.start()) & (sample.abs() <= *SOUND.end());
    let mut bad_bits = 0;
    for &sample in &*samples {
        bad_bits |= if is_sound(sample) {
            0
        } else {
            sample.to_bits()
        };
    }
    if bad_bits != 0 {
        samples
            .iter_mut()
            .filter(|sample| !is_sound(**sample))
            .for_each(|sample| *sample = 0.0);
    }
}

fn first_sound(samples: &[f32]) -> Option<usize> {
    // Whole chunks are ruled out in vectors first.
    let is_silent =
        |chunk: &&[f32]| chunk.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0;
    let skipped = (samples.chunks(STEP).take_while(is_silent).count() * STEP).min(samples.len());
    samples[skipped..]
        .iter()
        .position(|&sample| sample != 0.0)
        .map(|index| skipped + index)
}
