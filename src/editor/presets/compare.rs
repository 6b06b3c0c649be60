//! The A and B switches.

use super::shelf::{apply, current_name};
use crate::editor::edits::Edits;
use crate::editor::theme::BRASS;
use crate::editor::widgets::{Face, button, cut_left};
use crate::shared::Notice;
use egui::{Rect, Ui};

pub fn show(ui: &Ui, mut row: Rect, edits: &mut Edits) {
    let b_is_playing = edits.shared().session().comparison.b_is_playing;
    for (name, is_playing) in [("A", !b_is_playing), ("B", b_is_playing)] {
        let face = Face::Switch(name, is_playing, BRASS);
        let response = button(ui, cut_left(&mut row, 30.0, 2.0), name, face)
            .on_hover_text("Keeps two sets of settings, to compare them.");
        if response.clicked() && !is_playing {
            edits.shared().session().comparison.b_is_playing = !b_is_playing;
            if let Some((name, settings)) = park(edits) {
                apply(edits, name, &settings);
            }
        }
    }
    let (from, to) = if b_is_playing { ("B", "A") } else { ("A", "B") };
    let name = format!("Copy {from} to {to}");
    let response = button(ui, row, &name, Face::Text(&format!("{from} → {to}")));
    if response.on_hover_text(name).clicked() {
        park(edits);
        edits
            .shared()
            .notify(Notice::Done(format!("Copied {from} to {to}.")));
    }
}

/// Puts what plays now on the waiting side, and returns what was there.
fn park(edits: &Edits) -> Option<(String, crate::dsp::Settings)> {
    let playing = (current_name(edits), *edits.settings());
    edits.shared().session().comparison.waiting.replace(playing)
}
