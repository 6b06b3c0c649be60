//! Applies the user's actions, and undoes and redoes them.

use super::Edits;
use super::step::{Change, Step};
use super::undo_stack::Direction;
use crate::text::format_value;
use std::mem::replace;

impl Edits {
    /// Changes several things as one step.
    pub fn take(&mut self, step: Step) {
        self.finish_step();
        let way_back = self.swap_what_differs(step);
        self.scratchpad.undo_stack().record(way_back);
    }

    /// The name of the step that going in this direction would take.
    pub fn next_step(&self, direction: Direction) -> Option<String> {
        match self.unfinished_step() {
            Some(step) => (direction == Direction::Undo).then_some(step.name),
            None => Some(self.scratchpad.undo_stack().next(direction)?.name.clone()),
        }
    }

    /// Undoes or redoes a step, if there is one, and says what has changed.
    pub fn retrace(&mut self, direction: Direction) -> Option<String> {
        self.end_every_gesture();
        let mut step = self.scratchpad.undo_stack().pop(direction)?;
        let change = match step.changes[..] {
            [Change::Value(id, value)] if step.name == id.parameter().name => {
                format!("{}, now {}", step.name, format_value(id, value))
            }
            _ => step.name.clone(),
        };
        step.changes = step
            .changes
            .iter()
            .map(|change| self.swap(change))
            .collect();
        self.mark_as_changed(&step);
        self.scratchpad.undo_stack().push_reverse(direction, step);
        Some(change)
    }

    /// Makes a step of the gesture that is under way.
    pub(super) fn finish_step(&mut self) {
        if let Some(step) = self.unfinished_step() {
            self.scratchpad.undo_stack().record(step);
        }
        self.moved_from = None;
    }

    /// A knob that is back where it was has made none.
    fn unfinished_step(&self) -> Option<Step> {
        let (id, value) = self.moved_from?;
        (value != self.value(id))
            .then(|| Step::new(id.parameter().name, [Change::Value(id, value)]))
    }

    fn swap_what_differs(&mut self, mut step: Step) -> Step {
        let displaced =
            |change: &Change| Some(self.swap(change)).filter(|earlier| earlier != change);
        step.changes = step.changes.iter().filter_map(displaced).collect();
        self.mark_as_changed(&step);
        step
    }

    /// Makes a change, and returns the one that takes it back.
    fn swap(&mut self, change: &Change) -> Change {
        self.shared.withdraw_refusal();
        let state = || self.shared.editor_state();
        match change {
            &Change::Value(id, value) => {
                let earlier = self.value(id);
                if value != earlier {
                    self.send(id, value, self.now_seconds);
                }
                Change::Value(id, earlier)
            }
            Change::PresetName(name) => {
                Change::PresetName(replace(&mut state().preset_name, name.clone()))
            }
            &Change::MixLock(is_on) => Change::MixLock(replace(&mut state().is_mix_locked, is_on)),
            Change::Imprint(imprint) => Change::Imprint(self.shared.imprint.swap(imprint.clone())),
            Change::Sides(sides) => {
                Change::Sides(replace(&mut self.scratchpad.sides(), sides.clone()))
            }
        }
    }

    /// The host must hear of what the project saves beside the parameters. A preset's name that
    /// comes with new values needs no word of its own.
    fn mark_as_changed(&self, step: &Step) {
        let has_values = (step.changes.iter()).any(|change| matches!(change, Change::Value(..)));
        let is_unseen = |change: &Change| match change {
            Change::MixLock(_) | Change::Imprint(_) => true,
            Change::PresetName(_) => !has_values,
            Change::Value(..) | Change::Sides(_) => false,
        };
        if step.changes.iter().any(is_unseen) {
            self.shared.project.mark_dirty();
        }
    }
}
