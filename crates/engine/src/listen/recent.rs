//! A short history of a value that is found once a hop, newest first, and sums and extremes over
//! it.

use std::ops::{Deref, DerefMut};

/// Newest first. The values lie in a window that slides down a buffer of twice its length, so they
/// are moved only when it reaches the start.
pub struct Recent<T, const LENGTH: usize> {
    buffer: [[T; LENGTH]; 2],
    start: usize,
}

impl<T: Copy, const LENGTH: usize> Recent<T, LENGTH> {
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        if self.start == 0 {
            self.buffer.copy_within(..1, 1);
            self.start = LENGTH;
        }
        self.start -= 1;
        self[0] = value;
    }
}

impl<T: Copy + Default, const LENGTH: usize> Default for Recent<T, LENGTH> {
    fn default() -> Self {
        Self {
            buffer: [[T::default(); _]; _],
            start: LENGTH,
        }
    }
}

impl<T, const LENGTH: usize> Deref for Recent<T, LENGTH> {
    type Target = [T; LENGTH];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        let window = &self.buffer.as_flattened()[self.start.min(LENGTH)..][..LENGTH];
        &window.as_chunks().0[0]
    }
}

impl<T, const LENGTH: usize> DerefMut for Recent<T, LENGTH> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        let window = &mut self.buffer.as_flattened_mut()[self.start.min(LENGTH)..][..LENGTH];
        &mut window.as_chunks_mut().0[0]
    }
}

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

/// Half the way from the lowest to the highest; 0 for none.
pub fn half_range(values: &[f32]) -> f32 {
    let widen = |(low, high): (f32, f32), &value| (low.min(value), high.max(value));
    let (lowest, highest) = values.iter().fold((f32::MAX, f32::MIN), widen);
    (0.5 * (highest - lowest)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_the_newest_values_wherever_its_window_is() {
        let mut recent = Recent::<usize, 5>::default();
        for count in 1..20usize {
            recent.push(count);
            let expected: [usize; 5] = std::array::from_fn(|age| count.saturating_sub(age));
            assert_eq!(*recent, expected);
        }
    }
}
