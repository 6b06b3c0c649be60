//! A short history of a value that is found once a hop, newest first, and sums and extremes over
//! it.

use std::ops::{Deref, DerefMut};

/// Newest first.
pub struct Recent<T, const LENGTH: usize>([T; LENGTH]);

impl<T: Copy, const LENGTH: usize> Recent<T, LENGTH> {
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        self.0.copy_within(..LENGTH - 1, 1);
        self.0[0] = value;
    }
}

impl<T: Copy + Default, const LENGTH: usize> Default for Recent<T, LENGTH> {
    fn default() -> Self {
        Self([T::default(); _])
    }
}

impl<T, const LENGTH: usize> Deref for Recent<T, LENGTH> {
    type Target = [T; LENGTH];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T, const LENGTH: usize> DerefMut for Recent<T, LENGTH> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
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
