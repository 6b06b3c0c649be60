//! The display's scale factor, in pixels per point. Many hosts ask for the editor's size in pixels
//! before its window exists, so the factor is estimated until a window reports it.

use super::system::expected_scale;
use crate::shared::lock;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

/// Its clones all hold the one scale.
#[derive(Clone, Default)]
pub struct Scale(Arc<Mutex<Knowledge>>);

#[derive(Default)]
struct Knowledge {
    /// By the host.
    suggested: Option<f64>,
    /// The latest window's, or else a guess at the next one's.
    actual: Option<f64>,
}

impl Scale {
    /// What a host can mean. Beyond it the window would have no size, or overflow X11's.
    pub const RANGE: RangeInclusive<f64> = 0.25..=8.0;

    /// From the host. An open window knows better, and will say if it takes this up.
    pub fn suggest(&self, scale: f64, is_open: bool) {
        let mut knowledge = lock(&self.0);
        if knowledge.suggested.replace(scale) != Some(scale) && !is_open {
            knowledge.actual = None;
        }
    }

    pub fn suggested(&self) -> Option<f64> {
        lock(&self.0).suggested
    }

    /// From a window.
    pub fn set(&self, scale: f64) {
        lock(&self.0).actual = Some(scale);
    }

    pub fn get_or_guess(&self) -> f64 {
        let Knowledge { suggested, actual } = &mut *lock(&self.0);
        *actual.get_or_insert_with(|| expected_scale(*suggested).unwrap_or(1.0))
    }
}
