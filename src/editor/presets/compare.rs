//! The A and B switches.

use super::shelf::{apply, current_name};
use crate::editor::edits::Edits;
use crate::editor::theme::BRASS;
use crate::editor::widgets::{Face, button, cut_left};
use crate::shared::{Notice, lock};
use egui::{Rect, Ui};
use engine::Settings;
use std::sync::{Arc, Mutex, MutexGuard};

/// A against B. A clone is the same comparison, so that it can outlast each window that shows it.
#[derive(Clone, Default)]
pub struct Comparison(Arc<Mutex<Sides>>);

/// The side that plays lives in the host's parameters.
#[derive(Default)]
struct Sides {
    b_is_playing: bool,
    /// The other side's preset name and settings. Until it has any, it is the same as this one.
    waiting: Option<(String, Settings)>,
}

impl Comparison {
    pub(super) fn show(&self, ui: &Ui, mut row: Rect, edits: &mut Edits) {
        let b_is_playing = self.sides().b_is_playing;
        for (name, is_playing) in [("A", !b_is_playing), ("B", b_is_playing)] {
            let face = Face::Switch(name, is_playing, BRASS);
            let response = button(ui, cut_left(&mut row, 30.0, 2.0), name, face)
                .on_hover_text("Keeps two sets of settings, to compare them.");
            if response.clicked() && !is_playing {
                self.sides().b_is_playing = !b_is_playing;
                if let Some((name, settings)) = self.park(edits) {
                    apply(edits, name, &settings);
                }
            }
        }
        let (from, to) = if b_is_playing { ("B", "A") } else { ("A", "B") };
        let name = format!("Copy {from} to {to}");
        let response = button(ui, row, &name, Face::Text(&format!("{from} → {to}")));
        if response.on_hover_text(name).clicked() {
            self.park(edits);
            (edits.shared()).notify(Notice::Done(format!("Copied {from} to {to}.")));
        }
    }

    /// Puts what plays now on the waiting side, and returns what was there.
    fn park(&self, edits: &Edits) -> Option<(String, Settings)> {
        let playing = (current_name(edits), *edits.settings());
        self.sides().waiting.replace(playing)
    }

    fn sides(&self) -> MutexGuard<'_, Sides> {
        lock(&self.0)
    }
}
