//! The host's project: tells it of unsaved changes, and counts the states that it loads.

use super::lock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

/// Tells the host that the project has unsaved changes. Any thread but the audio thread may call it.
pub type DirtyCallback = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
pub struct Project {
    /// nice-plug has no call for this, so each format's adapter supplies one.
    dirty_callback: Mutex<Option<DirtyCallback>>,
    load_count: AtomicU64,
}

impl Project {
    pub fn set_dirty_callback(&self, callback: Option<DirtyCallback>) {
        // The earlier one is dropped with the lock open, since that may call the host.
        let _earlier = std::mem::replace(&mut *lock(&self.dirty_callback), callback);
    }

    /// For a change to what is saved beside the parameters. The host sees those change by itself.
    pub fn mark_dirty(&self) {
        let callback = lock(&self.dirty_callback).clone();
        if let Some(callback) = callback {
            callback();
        }
    }

    /// How many times the host has replaced the patch with another.
    pub fn load_count(&self) -> u64 {
        self.load_count.load(Ordering::Relaxed)
    }

    pub(super) fn count_load(&self) {
        self.load_count.fetch_add(1, Ordering::Relaxed);
    }
}
