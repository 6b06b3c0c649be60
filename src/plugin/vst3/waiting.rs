//! Values that the host has given the controller, and has yet to bring to `process`.
//!
//! A host that is processing gives every value twice, and only the one in `process` comes at the
//! right frame. But a host may stop processing without saying so, as REAPER does on bypass, and
//! then the controller's value is the only one.

use super::lock;
use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::*};
use std::time::{Duration, Instant};
use vst3::Steinberg::Vst::ParamID;

/// Longer than the gaps between blocks: 16,384 frames at 44.1 kHz last 0.37 s.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Waiting {
    epoch: Instant,
    /// When the host last started processing or began a block, from `epoch`.
    life_nanoseconds: AtomicU64,
    blocks_begun: AtomicU64,
    blocks_ended: AtomicU64,
    is_stopped: AtomicBool,
    /// The audio thread never takes this lock.
    edits: Mutex<HashMap<ParamID, Edit>>,
}

#[derive(Clone, Copy)]
struct Edit {
    from: f64,
    to: f64,
    /// These began too early to bring it.
    blocks_begun: u64,
}

impl Waiting {
    pub fn new() -> Self {
        Self {
            epoch: Instant::now(),
            life_nanoseconds: 0.into(),
            blocks_begun: 0.into(),
            blocks_ended: 0.into(),
            is_stopped: true.into(),
            edits: Mutex::default(),
        }
    }

    pub fn note_start(&self) {
        let now = self.epoch.elapsed().as_nanos() as u64;
        self.life_nanoseconds.store(now, Relaxed);
        self.is_stopped.store(false, Relaxed);
    }

    /// A value may come at any frame of the block, so it waits until `process` has returned.
    pub fn note_block<T>(&self, process: impl FnOnce() -> T) -> T {
        self.note_start();
        self.blocks_begun.fetch_add(1, Relaxed);
        let result = process();
        self.blocks_ended.fetch_add(1, Release);
        result
    }

    pub fn note_stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn is_processing(&self) -> bool {
        let life = Duration::from_nanos(self.life_nanoseconds.load(Relaxed));
        !self.is_stopped.load(Relaxed) && self.epoch.elapsed() < life + PATIENCE
    }

    pub fn add(&self, id: ParamID, from: f64, to: f64) {
        let edit = Edit {
            from,
            to,
            blocks_begun: self.blocks_begun.load(Relaxed),
        };
        lock(&self.edits).insert(id, edit);
    }

    /// The value that is on its way, if any. `present` gives a parameter's value.
    pub fn value(&self, id: ParamID, present: impl Fn(ParamID) -> f64) -> Option<f64> {
        let edit = lock(&self.edits).get(&id).copied()?;
        self.still_waits(&edit, || present(id)).then_some(edit.to)
    }

    /// Those that `process` will not bring.
    pub fn take_overdue(&self, present: impl Fn(ParamID) -> f64) -> Vec<(ParamID, f64)> {
        if self.is_processing() {
            return Vec::new();
        }
        (lock(&self.edits).drain())
            .filter(|(id, edit)| self.still_waits(edit, || present(*id)))
            .map(|(id, edit)| (id, edit.to))
            .collect()
    }

    pub fn clear(&self) {
        lock(&self.edits).clear();
    }

    /// No whole block has come since, and nothing else has moved the parameter.
    fn still_waits(&self, edit: &Edit, present: impl FnOnce() -> f64) -> bool {
        self.blocks_ended.load(Acquire) <= edit.blocks_begun && edit.from == present()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_waits_until_a_block_or_the_editor_has_had_its_say() {
        let waiting = Waiting::new();
        waiting.add(1, 0.0, 0.1);
        waiting.note_block(|| ());
        waiting.add(2, 0.0, 0.2);
        waiting.add(3, 0.0, 0.3);
        let present = |id| if id == 3 { 0.9 } else { 0.0 };
        assert_eq!(
            [1, 2, 3].map(|id| waiting.value(id, present)),
            [None, Some(0.2), None]
        );
        waiting.note_stop();
        assert_eq!(waiting.take_overdue(present), [(2, 0.2)]);
        assert_eq!(waiting.take_overdue(present), []);
    }

    #[test]
    fn only_the_end_of_a_later_block_ends_the_wait() {
        let waiting = Waiting::new();
        let value = || waiting.value(1, |_| 0.0);
        waiting.note_block(|| waiting.add(1, 0.0, 0.1));
        waiting.note_stop();
        waiting.note_start();
        assert_eq!(waiting.note_block(value), Some(0.1));
        assert_eq!(value(), None);
    }
}
