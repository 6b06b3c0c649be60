//! Values that the host has given the controller, and has yet to bring to `process`.
//!
//! A host that is processing gives every value twice, and only the one in `process` comes at the
//! right frame. But a host may stop processing without saying so, as REAPER does on bypass, and
//! then the controller's value is the only one.

use super::lock;
use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use vst3::Steinberg::Vst::ParamID;

/// Longer than the gaps between blocks: 16,384 frames at 44.1 kHz last 0.37 s.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Waiting {
    epoch: Instant,
    /// When the latest block began, from `epoch`.
    block_nanoseconds: AtomicU64,
    is_stopped: AtomicBool,
    /// The audio thread never takes this lock.
    edits: Mutex<HashMap<ParamID, Edit>>,
}

#[derive(Clone, Copy)]
struct Edit {
    from: f64,
    to: f64,
    /// Of the block before it.
    block_nanoseconds: u64,
}

impl Waiting {
    pub fn new() -> Self {
        Self {
            epoch: Instant::now(),
            block_nanoseconds: 0.into(),
            is_stopped: true.into(),
            edits: Mutex::default(),
        }
    }

    pub fn note_block(&self) {
        let now = self.epoch.elapsed().as_nanos() as u64;
        self.block_nanoseconds.store(now, Relaxed);
        self.is_stopped.store(false, Relaxed);
    }

    pub fn note_stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn is_processing(&self) -> bool {
        let block = Duration::from_nanos(self.block_nanoseconds.load(Relaxed));
        !self.is_stopped.load(Relaxed) && self.epoch.elapsed() < block + PATIENCE
    }

    pub fn add(&self, id: ParamID, from: f64, to: f64) {
        let edit = Edit {
            from,
            to,
            block_nanoseconds: self.block_nanoseconds.load(Relaxed),
        };
        lock(&self.edits).insert(id, edit);
    }

    /// What to show the host for a parameter that has the value `present`.
    pub fn value(&self, id: ParamID, present: f64) -> f64 {
        let edit = lock(&self.edits).get(&id).copied();
        edit.filter(|edit| self.still_waits(edit, present))
            .map_or(present, |edit| edit.to)
    }

    /// Those that `process` will not bring. `present` gives a parameter's value.
    pub fn take_overdue(&self, present: impl Fn(ParamID) -> f64) -> Vec<(ParamID, f64)> {
        if self.is_processing() {
            return Vec::new();
        }
        (lock(&self.edits).drain())
            .filter(|(id, edit)| self.still_waits(edit, present(*id)))
            .map(|(id, edit)| (id, edit.to))
            .collect()
    }

    pub fn clear(&self) {
        lock(&self.edits).clear();
    }

    /// No block has come since, and the editor has not moved the parameter either.
    fn still_waits(&self, edit: &Edit, present: f64) -> bool {
        edit.block_nanoseconds == self.block_nanoseconds.load(Relaxed) && edit.from == present
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_waits_until_a_block_or_the_editor_has_had_its_say() {
        let waiting = Waiting::new();
        waiting.add(1, 0.0, 0.1);
        waiting.note_block();
        waiting.add(2, 0.0, 0.2);
        waiting.add(3, 0.0, 0.3);
        let present = |id| if id == 3 { 0.9 } else { 0.0 };
        assert_eq!(
            [1, 2, 3].map(|id| waiting.value(id, present(id))),
            [0.0, 0.2, 0.9]
        );
        waiting.note_stop();
        assert_eq!(waiting.take_overdue(present), [(2, 0.2)]);
        assert_eq!(waiting.take_overdue(present), []);
    }
}
