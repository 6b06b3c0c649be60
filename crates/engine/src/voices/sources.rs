//! The delay lines that the voices read: one with the plain input, and one for each of the
//! formant filters (throats).
//!
//! The throats' lines are written only while they are needed, and never cleared. Audio from before
//! they started is read from the plain line. They start and stop as plain copies of it, so a tap
//! crosses from one to the other unheard.

use super::clock::Clock;
use super::desks::FRONT_DESKS;
use super::throats::{Amounts, Singing, Throats};

use crate::dsp::line::{Line, Paths};
use crate::dsp::simd::*;
use crate::dsp::{Block, STEP, Source, boxed};

/// For how many steps the throats start as plain copies: more than a tap reads at once.
const LEAD_IN_STEPS: usize = 3;

/// What the throats are doing. The states follow each other in this order.
#[derive(Clone, Copy, PartialEq)]
enum ThroatState {
    Resting,
    /// Plain copies, so that a tap can cross over to them.
    LeadingIn {
        steps_left: usize,
    },
    Shaping,
    /// Plain copies again, until no tap can reach what was shaped.
    LeadingOut {
        frames_left: usize,
    },
}

/// What a plain line holds.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Blank,
    /// Up to the last step.
    Fresh,
    /// A side that the input no longer has.
    Stale,
}

/// The mid's or the side's.
struct Lines {
    plain: Line,
    content: Content,
    throats: Box<[Line]>,
    /// How much of the throats' lines has been written since they started.
    written_frames: usize,
}

pub struct Sources {
    instructions: Instructions,
    lines: Box<[Lines; 2]>,
    throats: Box<Throats>,
    state: ThroatState,
    lead_out_frames: usize,
    /// A step of one component, on its way from the throats to their lines.
    sounds: Box<[Block; LANES]>,
}

impl Sources {
    pub fn new(clock: &Clock, throats: Throats, instructions: Instructions) -> Self {
        let longest_frames = clock.max_delay_frames as usize + STEP;
        Self {
            instructions,
            lines: boxed(|| {
                std::array::from_fn(|_| Lines {
                    plain: Line::new(longest_frames),
                    content: Content::Blank,
                    throats: (0..throats.count())
                        .map(|_| Line::new(longest_frames))
                        .collect(),
                    written_frames: 0,
                })
            }),
            throats: Box::new(throats),
            state: ThroatState::Resting,
            // The last shape fades over two hops, which are shorter than this margin.
            lead_out_frames: longest_frames + clock.frames(0.05) as usize,
            sounds: Box::new([Block::SILENCE; _]),
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.throats.begin_take(take);
    }

    pub fn reset(&mut self) {
        for lines in self.lines.iter_mut() {
            if std::mem::replace(&mut lines.content, Content::Blank) != Content::Blank {
                lines.plain.reset();
            }
        }
        self.reset_throats();
    }

    fn reset_throats(&mut self) {
        self.throats.reset();
        self.state = ThroatState::Resting;
        self.lines
            .iter_mut()
            .for_each(|lines| lines.written_frames = 0);
    }

    pub fn build(&self, voice: usize) -> f32 {
        self.throats.build(throat_of(voice, self.throats.count()))
    }

    /// Writes a step to every line that is in use.
    pub fn record(&mut self, source: &Source, singing: Singing, amounts: Amounts) {
        match self.next_state(amounts != Amounts::default()) {
            ThroatState::Resting if self.state == ThroatState::Resting => {}
            ThroatState::Resting => self.reset_throats(),
            state => {
                self.state = state;
                let amounts = if state == ThroatState::Shaping {
                    amounts
                } else {
                    Amounts::default()
                };
                self.record_throats(source, singing, amounts);
            }
        }
        for (component, block, _) in source.components() {
            self.lines[component].content = Content::Fresh;
            self.lines[component].plain.push(self.instructions, block);
        }
        let side = &mut self.lines[1];
        if source.side.is_none() && side.content == Content::Fresh {
            (side.content, side.written_frames) = (Content::Stale, 0);
        }
    }

    fn next_state(&self, is_wanted: bool) -> ThroatState {
        match self.state {
            ThroatState::Resting if !is_wanted => ThroatState::Resting,
            ThroatState::Resting if self.lines[0].content == Content::Fresh => {
                ThroatState::LeadingIn {
                    steps_left: LEAD_IN_STEPS - 1,
                }
            }
            ThroatState::LeadingIn { steps_left } if steps_left > 0 => ThroatState::LeadingIn {
                steps_left: steps_left - 1,
            },
            _ if is_wanted => ThroatState::Shaping,
            ThroatState::LeadingOut { frames_left: 0 } => ThroatState::Resting,
            ThroatState::LeadingOut { frames_left } => ThroatState::LeadingOut {
                frames_left: frames_left.saturating_sub(STEP),
            },
            _ => ThroatState::LeadingOut {
                frames_left: self.lead_out_frames,
            },
        }
    }

    fn record_throats(&mut self, source: &Source, singing: Singing, amounts: Amounts) {
        let instructions = self.instructions;
        dispatch!(instructions, simd => self.throats.hear(simd, source, singing, amounts));
        let sounds = &mut *self.sounds;
        for (component, block, _) in source.components() {
            let lines = &mut self.lines[component];
            if lines.written_frames == 0 {
                self.throats.reset_component(component);
                // After silence, the lead-in can be that silence.
                for _ in (0..LEAD_IN_STEPS).filter(|_| lines.content != Content::Fresh) {
                    lines
                        .throats
                        .iter_mut()
                        .for_each(|line| line.push(instructions, &Block::SILENCE));
                    lines.written_frames += STEP;
                }
            }
            dispatch!(instructions, simd => {
                self.throats.filter(simd, component, block, sounds);
                Line::push_each(simd, &mut lines.throats, sounds);
            });
            lines.written_frames = lines.written_frames.saturating_add(STEP);
        }
    }

    /// Of the components that the input has.
    pub fn plain(&self) -> impl Iterator<Item = &Line> {
        let is_fresh = |lines: &&Lines| lines.content == Content::Fresh;
        self.lines.iter().filter(is_fresh).map(|lines| &lines.plain)
    }

    /// The line that a voice reads, on its lane of these paths.
    #[inline(always)]
    pub fn line(&self, component: usize, voice: usize, paths: &Paths) -> &Line {
        let lines = &self.lines[component];
        if paths.oldest_frames(voice % LANES) <= lines.written_frames {
            &lines.throats[throat_of(voice, lines.throats.len())]
        } else {
            &lines.plain
        }
    }
}

/// Among the first few dozen, no two voices have both the same throat and the same front desk.
/// `count` is a power of two.
#[inline(always)]
fn throat_of(voice: usize, count: usize) -> usize {
    (voice + voice / FRONT_DESKS) & (count - 1)
}
