//! Takes steps, and takes them back.

use super::Edits;
use super::history::Way;
use super::step::{Part, Step};
use crate::text::format_value;
use std::mem::replace;

impl Edits {
    /// Changes several things as one step.
    pub fn take(&mut self, step: Step) {
        self.finish_step();
        let way_back = self.swap_what_differs(step);
        self.scratchpad.history().record(way_back);
    }

    /// The name of the step that going this way would take.
    pub fn next_step(&self, way: Way) -> Option<String> {
        match self.unfinished_step() {
            Some(step) => (way == Way::Undo).then_some(step.name),
            None => Some(self.scratchpad.history().next(way)?.name.clone()),
        }
    }

    /// Undoes or redoes a step, if there is one, and says what has changed.
    pub fn retrace(&mut self, way: Way) -> Option<String> {
        self.end_every_gesture();
        let mut step = self.scratchpad.history().pop(way)?;
        let change = match step.parts[..] {
            [Part::Value(id, value)] if step.name == id.parameter().name => {
                format!("{}, now {}", step.name, format_value(id, value))
            }
            _ => step.name.clone(),
        };
        step.parts = step.parts.iter().map(|part| self.swap(part)).collect();
        self.mark_as_changed(&step);
        self.scratchpad.history().push_reverse(way, step);
        Some(change)
    }

    /// Makes a step of the gesture that is under way.
    pub(super) fn finish_step(&mut self) {
        if let Some(step) = self.unfinished_step() {
            self.scratchpad.history().record(step);
        }
        self.moved_from = None;
    }

    /// A knob that is back where it was has made none.
    fn unfinished_step(&self) -> Option<Step> {
        let (id, value) = self.moved_from?;
        (value != self.value(id)).then(|| Step::new(id.parameter().name, [Part::Value(id, value)]))
    }

    fn swap_what_differs(&mut self, mut step: Step) -> Step {
        let displaced = |part: &Part| Some(self.swap(part)).filter(|earlier| earlier != part);
        step.parts = step.parts.iter().filter_map(displaced).collect();
        self.mark_as_changed(&step);
        step
    }

    /// Puts a part to use, and returns the one that was in its place.
    fn swap(&mut self, part: &Part) -> Part {
        self.shared.withdraw_refusal();
        let state = || self.shared.editor_state();
        match part {
            &Part::Value(id, value) => {
                let earlier = self.value(id);
                if value != earlier {
                    self.send(id, value, self.now_seconds);
                }
                Part::Value(id, earlier)
            }
            Part::PresetName(name) => {
                Part::PresetName(replace(&mut state().preset_name, name.clone()))
            }
            &Part::MixLock(is_on) => Part::MixLock(replace(&mut state().is_mix_locked, is_on)),
            Part::Imprint(imprint) => Part::Imprint(self.shared.imprint.swap(imprint.clone())),
            Part::Sides(sides) => Part::Sides(replace(&mut self.scratchpad.sides(), sides.clone())),
        }
    }

    /// The host must hear of what the project saves beside the parameters. A preset's name that
    /// comes with new values needs no word of its own.
    fn mark_as_changed(&self, step: &Step) {
        let has_values = (step.parts.iter()).any(|part| matches!(part, Part::Value(..)));
        let is_unseen = |part: &Part| match part {
            Part::MixLock(_) | Part::Imprint(_) => true,
            Part::PresetName(_) => !has_values,
            Part::Value(..) | Part::Sides(_) => false,
        };
        if step.parts.iter().any(is_unseen) {
            self.shared.project.mark_dirty();
        }
    }
}
