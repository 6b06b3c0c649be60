//! The input's recent past, which lines the dry sound and the beating up under On Beat.

use super::ON_BEAT_SECONDS;
use super::parts::{Block, Ramp, Ring, STEP, Source};

/// The latency under On Beat.
pub fn on_beat_frames(sample_rate: f32) -> usize {
    (ON_BEAT_SECONDS * sample_rate).round() as usize
}

pub struct History {
    /// Left and right, exactly as they came.
    channels: [Ring; 2],
    latency_frames: usize,
    /// From 0, Live, to 1, On Beat.
    on_beat: Ramp,
    /// Frames for which the stages must still carry the side.
    side_frames: u32,
    is_blank: bool,
}

impl History {
    /// `longest_read` is the most that a stage will ask for at once.
    pub fn new(sample_rate: f32, longest_read: usize) -> Self {
        let latency_frames = on_beat_frames(sample_rate);
        Self {
            channels: std::array::from_fn(|_| Ring::new(latency_frames + STEP, longest_read)),
            latency_frames,
            on_beat: Ramp::default(),
            side_frames: 0,
            is_blank: true,
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(Ring::reset);
        (self.side_frames, self.is_blank) = (0, true);
    }

    /// Takes in a step. A difference between the channels is carried for `memory_frames`.
    pub fn push(&mut self, input: &[Block; 2], on_beat: Ramp, memory_frames: u32) -> Source {
        for (ring, block) in self.channels.iter_mut().zip(input) {
            ring.push(&block.0);
        }
        self.on_beat = on_beat;
        self.is_blank = self.is_blank && *input == [Block::SILENCE; 2];
        // Without an early exit, the comparison is done in vectors.
        let differs = input[0]
            .iter()
            .zip(input[1].iter())
            .fold(false, |differs, (left, right)| differs | (left != right));
        self.side_frames = self
            .side_frames
            .saturating_sub(STEP as u32)
            .max(if differs { memory_frames } else { 0 });
        self.source(input)
    }

    pub fn has_side(&self) -> bool {
        self.side_frames > 0
    }

    /// Whether there has been no sound since it was cleared.
    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    fn source(&self, [left, right]: &[Block; 2]) -> Source {
        Source {
            mid: Block::from_fn(|frame| 0.5 * (left[frame] + right[frame])),
            side: self
                .has_side()
                .then(|| Block::from_fn(|frame| 0.5 * (left[frame] - right[frame]))),
        }
    }

    /// The input that is due in the coming step under On Beat.
    pub fn delayed(&self, channel: usize) -> &[f32; STEP] {
        self.channels[channel].window(self.latency_frames)
    }

    /// For a stage that has no delay of its own, the input that is due in the coming step under On
    /// Beat. In Live there is none, and the stage takes the newest step.
    pub fn on_the_beat(&self) -> Option<Source> {
        (!self.on_beat.is_zero()).then(|| {
            self.source(&[0, 1].map(|channel| {
                let mut block = Block(*self.delayed(channel)).scaled(self.on_beat);
                block.add(
                    self.channels[channel].window(STEP),
                    self.on_beat.map(|share| 1.0 - share),
                );
                block
            }))
        })
    }

    /// `length` frames of each channel, for a stage whose own latency is `own_frames`.
    pub fn frame(&self, length: usize, own_frames: usize) -> [&[f32]; 2] {
        let wait = if self.on_beat.to > 0.5 {
            self.latency_frames.saturating_sub(own_frames)
        } else {
            0
        };
        self.channels
            .each_ref()
            .map(|ring| ring.read(length + wait, length))
    }
}
