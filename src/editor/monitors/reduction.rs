//! How far De-Ess turns the section down.

use crate::editor::live::Live;
use crate::editor::theme::{self, BACKDROP, DIMMED_OPACITY, FAINT, LABEL, SILVER};
use crate::editor::widgets::display;
use egui::{Align2, Rect, Ui, vec2};
use engine::{Id, Settings};

const HELP: &str =
    "How far De-Ess is turning the section down. It should move on s and t, and rest on vowels.";
const FULL_SCALE_DB: f32 = 18.0;
/// A sibilant is over in a tenth of a second, too soon to read a number.
const HOLD_SECONDS: f32 = 1.0;
const FALL_DB_PER_SECOND: f32 = 40.0;

#[derive(Default)]
pub struct ReductionMeter {
    bar_db: f32,
    held_db: f32,
    held_for_seconds: f32,
}

impl ReductionMeter {
    pub fn show(&mut self, ui: &Ui, cell: Rect, settings: &Settings) {
        let mut painter = ui.painter().clone();
        if settings.get(Id::DeEss) == 0.0 || !settings.has_effect(Id::DeEss) {
            painter.multiply_opacity(DIMMED_OPACITY);
        }
        let inside = Rect::from_center_size(cell.center(), vec2(cell.width() - 8.0, 18.5));
        let figure = match self.held_db.round() {
            0.0 => "0 dB".to_owned(),
            whole_db => format!("−{whole_db} dB"),
        };
        let font = theme::regular(11.0);
        painter.text(
            inside.left_top(),
            Align2::LEFT_CENTER,
            "De-Essing",
            font.clone(),
            LABEL,
        );
        let number = inside.right_bottom();
        painter.text(number, Align2::RIGHT_CENTER, &figure, font, FAINT);

        let room = vec2(inside.width() - 42.0, 6.0);
        let track = Align2::LEFT_CENTER.anchor_size(inside.left_bottom(), room);
        painter.rect_filled(track, 1.5, BACKDROP);
        if self.bar_db > 0.0 {
            let end = egui::remap_clamp(self.bar_db, 0.0..=FULL_SCALE_DB, track.x_range());
            painter.rect_filled(track.with_max_x(end), 1.5, SILVER);
        }
        display(ui, cell, "De-Essing", &figure, HELP);
    }

    pub fn advance(&mut self, live: &Live) {
        let (reduction_db, seconds) = (live.de_ess_db, live.frame_seconds);
        self.bar_db = reduction_db.max(self.bar_db - FALL_DB_PER_SECOND * seconds);
        self.held_for_seconds += seconds;
        if self.bar_db >= self.held_db || self.held_for_seconds > HOLD_SECONDS {
            (self.held_db, self.held_for_seconds) = (self.bar_db, 0.0);
        }
    }
}
