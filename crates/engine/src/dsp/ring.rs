//! A ring buffer for one channel.

use super::{Block, Ramp, STEP, Samples, in_tests};

/// A circular buffer whose start is repeated after its end, so that every read is one slice.
pub struct Ring {
    samples: Samples,
    length: usize,
    write: usize,
}

impl Ring {
    /// Remembers `length` samples, and can hand out `longest_read` of them at a time.
    pub fn new(length: usize, longest_read: usize) -> Self {
        // A whole number of steps, so that a step's write never straddles the end.
        let length = length.max(longest_read).next_multiple_of(STEP);
        Self {
            samples: Samples::silent(length + longest_read),
            length,
            write: 0,
        }
    }

    /// From a ring of the same size.
    pub fn copy_from(&mut self, other: &Self) {
        self.samples.copy_from_slice(&other.samples);
        self.write = other.write;
    }

    pub fn reset(&mut self) {
        self.samples.fill(0.0);
    }

    #[inline(always)]
    pub fn push(&mut self, samples: &[f32]) {
        let repeated = self.samples.len() - self.length;
        if self.write >= repeated && self.write + samples.len() < self.length {
            self.samples[self.write..][..samples.len()].copy_from_slice(samples);
            self.write += samples.len();
        } else {
            self.push_near_the_seam(samples);
        }
    }

    /// For a ring that gets nothing but whole steps.
    #[inline(always)]
    pub fn push_step(&mut self, block: &Block) {
        self.coming_step().copy_from_slice(&block.0);
        self.finish_step();
    }

    /// The place of the next step, for writing it there at once. [`Ring::finish_step`] pushes it.
    #[inline(always)]
    pub fn coming_step(&mut self) -> &mut [f32] {
        &mut self.samples[self.write..][..STEP]
    }

    #[inline(always)]
    pub fn finish_step(&mut self) {
        if self.length + self.write < self.samples.len() {
            (self.samples).copy_within(self.write..self.write + STEP, self.length + self.write);
        }
        self.write += STEP;
        if self.write == self.length {
            self.write = 0;
        }
    }

    /// For a ring of whole steps: scales the step that started `ago` samples ago, and adds to it.
    #[inline(always)]
    pub fn remix_step(&mut self, ago: usize, gain: Ramp, added: &Block) {
        let mut block = Block(*self.window(ago)).scaled(gain);
        block.add(added, Ramp::steady(1.0));
        let start = (self.write + self.length - ago) % self.length;
        for copy in [start, start + self.length] {
            if let Some(step) = self
                .samples
                .get_mut(copy..)
                .and_then(<[f32]>::first_chunk_mut)
            {
                *step = block.0;
            }
        }
    }

    #[inline(never)]
    fn push_near_the_seam(&mut self, mut samples: &[f32]) {
        while !samples.is_empty() {
            let (part, rest) = samples.split_at(samples.len().min(self.length - self.write));
            self.samples[self.write..][..part.len()].copy_from_slice(part);
            if let Some(copy) = self.samples.get_mut(self.length + self.write..) {
                let count = copy.len().min(part.len());
                copy[..count].copy_from_slice(&part[..count]);
            }
            self.write = (self.write + part.len()) % self.length;
            samples = rest;
        }
    }

    /// `count` samples, oldest first, of which the first was pushed `ago` samples ago (the newest
    /// is 1 ago). What lies beyond the ring's memory is stale.
    #[inline(always)]
    pub fn read(&self, ago: usize, count: usize) -> &[f32] {
        self.read_padded(ago, count, 0)
    }

    /// The same, followed by so many samples of no meaning, to fill a vector.
    #[inline(always)]
    pub fn read_padded(&self, ago: usize, count: usize, padding: usize) -> &[f32] {
        in_tests!(assert!(
            count <= ago,
            "{count} samples from {ago} ago pass the newest"
        ));
        let start = self.write + self.length - ago.min(self.length);
        let start = if start >= self.length {
            start - self.length
        } else {
            start
        };
        &self.samples[start..][..count + padding]
    }

    /// [`Ring::read`] with a length that the compiler knows.
    #[inline(always)]
    pub fn window<const COUNT: usize>(&self, ago: usize) -> &[f32; COUNT] {
        self.read(ago, COUNT)
            .first_chunk()
            .unwrap_or(const { &[0.0; COUNT] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_are_whole_across_the_seam() {
        let mut ring = Ring::new(128, 40);
        let counting: Vec<f32> = (0..2000).map(|index| index as f32).collect();
        let mut pushed = 0;
        for piece in counting.chunks(37) {
            ring.push(piece);
            pushed += piece.len();
            for ago in (40..=128).filter(|&ago| ago <= pushed) {
                assert_eq!(ring.read(ago, 40), &counting[pushed - ago..][..40]);
            }
        }
    }
}
