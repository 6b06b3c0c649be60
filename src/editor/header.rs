//! The top row: the name, the presets and Bypass.

use super::edits::Edits;
use super::presets::PresetBar;
use super::theme::{self, ALARM, TEXT};
use super::widgets::{Face, button, cut_right};
use egui::{Align2, Rect, Ui, vec2};
use engine::Id;

const BUTTON_HEIGHT: f32 = 28.0;

pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, presets: &mut PresetBar) {
    let place = rect.left_center() + vec2(12.0, -1.0);
    (ui.painter()).text(
        place,
        Align2::LEFT_CENTER,
        "Ripieno",
        theme::italic(31.0),
        TEXT,
    );

    let mut row = Rect::from_center_size(rect.center(), vec2(rect.width(), BUTTON_HEIGHT));
    presets.show(ui, row, edits);

    let bypass = Id::Bypass.parameter();
    let is_on = edits.settings().bypassed();
    let face = Face::Switch(bypass.name, is_on, ALARM);
    let response = button(ui, cut_right(&mut row, 76.0, 0.0), bypass.name, face);
    if response.on_hover_text(bypass.help).clicked() {
        edits.set(Id::Bypass, (!is_on).into());
    }
}
