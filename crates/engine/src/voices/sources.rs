//! What the voices read: the soloist as they are, or through one of eight throats.
//!
//! The throats' lines are written only while they are needed, and never cleared. Audio from before
//! they started is read from the plain line. They start and stop as plain copies of it, so a tap
//! crosses from one to the other unheard.

use super::clock::Clock;
use super::desks::DESKS;
use super::line::{Line, Paths};
use super::throats::{Depths, Throats};
use crate::listen::Listener;
use crate::parts::simd::*;
use crate::parts::{Block, STEP, Source};

/// For how many steps the throats start as plain copies: more than a tap reads at once.
const LEAD_IN_STEPS: usize = 3;

/// The mid's or the side's.
struct Lines {
    plain: Line,
    /// Whether the plain line has had sound since it was cleared, and in the last step.
    is_used: bool,
    is_sounding: bool,
    throats: [Line; LANES],
    /// How much of the throats' lines has been written since they started.
    written_frames: usize,
}

pub struct Sources {
    lines: [Lines; 2],
    throats: Box<Throats>,
    /// A step of one component, on its way from the throats to their lines.
    sounds: Box<[Block; LANES]>,
    longest_frames: usize,
    /// Steps since the throats started, and frames until they may stop.
    steps_running: usize,
    frames_to_run: usize,
}

impl Sources {
    pub fn new(clock: &Clock) -> Self {
        let longest_frames = clock.max_delay_frames as usize + STEP;
        Self {
            lines: std::array::from_fn(|_| Lines {
                plain: Line::new(longest_frames),
                is_used: false,
                is_sounding: false,
                throats: std::array::from_fn(|_| Line::new(longest_frames)),
                written_frames: 0,
            }),
            throats: Box::new(Throats::new(clock.sample_rate)),
            sounds: Box::new([Block::SILENCE; _]),
            // The last shape fades over two hops, which are shorter than this margin.
            longest_frames: longest_frames + clock.frames(0.05) as usize,
            steps_running: 0,
            frames_to_run: 0,
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.throats.begin_take(take);
    }

    pub fn reset(&mut self) {
        for lines in &mut self.lines {
            if std::mem::take(&mut lines.is_used) {
                lines.plain.reset();
            }
            lines.is_sounding = false;
        }
        self.reset_throats();
    }

    fn reset_throats(&mut self) {
        self.throats.reset();
        (self.steps_running, self.frames_to_run) = (0, 0);
        self.lines
            .iter_mut()
            .for_each(|lines| lines.written_frames = 0);
    }

    pub fn build(&self, voice: usize) -> f32 {
        self.throats.build(throat_of(voice))
    }

    /// Writes a step to every line that is in use.
    pub fn record(
        &mut self,
        instructions: Instructions,
        source: &Source,
        listener: &Listener,
        depths: Depths,
    ) {
        if depths != Depths::default() {
            self.frames_to_run = self.longest_frames;
        }
        if self.frames_to_run > 0 {
            self.frames_to_run = self.frames_to_run.saturating_sub(STEP);
            self.record_throats(instructions, source, listener, depths);
        } else if self.steps_running > 0 {
            self.reset_throats();
        }
        for (component, block, _) in source.components() {
            let lines = &mut self.lines[component];
            (lines.is_used, lines.is_sounding) = (true, true);
            lines.plain.push(instructions, block);
        }
        if source.side.is_none() {
            (self.lines[1].is_sounding, self.lines[1].written_frames) = (false, 0);
        }
    }

    fn record_throats(
        &mut self,
        instructions: Instructions,
        source: &Source,
        listener: &Listener,
        depths: Depths,
    ) {
        if !self.lines[0].is_sounding {
            self.steps_running = LEAD_IN_STEPS;
        }
        let depths = if self.steps_running < LEAD_IN_STEPS {
            Depths::default()
        } else {
            depths
        };
        self.steps_running = self.steps_running.saturating_add(1);
        dispatch!(instructions, simd => self.throats.hear(simd, source, listener, depths));
        let sounds = &mut *self.sounds;
        for (component, block, _) in source.components() {
            let lines = &mut self.lines[component];
            if lines.written_frames == 0 {
                self.throats.reset_component(component);
                // After silence, the lead-in can be that silence.
                for _ in (0..LEAD_IN_STEPS).filter(|_| !lines.is_sounding) {
                    lines
                        .throats
                        .iter_mut()
                        .for_each(|line| line.push(instructions, &Block::SILENCE));
                    lines.written_frames += STEP;
                }
            }
            dispatch!(instructions, simd => self.throats.filter(simd, component, block, sounds));
            for (line, sound) in lines.throats.iter_mut().zip(&*sounds) {
                line.push(instructions, sound);
            }
            lines.written_frames = lines.written_frames.saturating_add(STEP);
        }
    }

    pub fn plain(&self, component: usize) -> &Line {
        &self.lines[component].plain
    }

    /// The line that a voice reads, on its lane of these paths.
    #[inline(always)]
    pub fn line(&self, component: usize, voice: usize, paths: &Paths) -> &Line {
        let lines = &self.lines[component];
        if paths.oldest_frames(voice % LANES) <= lines.written_frames {
            &lines.throats[throat_of(voice)]
        } else {
            &lines.plain
        }
    }
}

/// No two voices have both the same throat and the same desk.
#[inline(always)]
fn throat_of(voice: usize) -> usize {
    (voice + voice / DESKS) % LANES
}
