//! A parameter that is one of a few names, as a menu.

use super::adjust;
use super::button::menu_field;
use super::menu::{menu, menu_option};
use super::paint::{chevron, elided, focus_ring};
use crate::editor::edits::Edits;
use crate::editor::theme::{self, BUTTON_RADIUS, LABEL, RAISED, TEXT};
use crate::text::format_value;
use egui::{Align2, Color32, Popup, Rect, RectAlign, Response, Role, Sense, Ui, Vec2, vec2};
use engine::{Id, Kind};

/// In a cell among knobs.
pub fn choice(ui: &Ui, rect: Rect, edits: &mut Edits, id: Id) {
    let response = interact(ui, rect, edits, id);
    let painter = adjust::dimming_painter(ui, &response, edits, id);
    let entry = format_value(id, edits.value(id));
    menu_field(ui, &painter, &response, id.parameter().name, &entry);
}

/// Beside a panel's caption, for the choice that decides what the rest of the panel does.
pub fn choice_title(ui: &Ui, rect: Rect, edits: &mut Edits, id: Id, accent: Color32) {
    let response = interact(ui, rect, edits, id);
    let painter = adjust::dimming_painter(ui, &response, edits, id);
    let lift = if response.hovered() { 0.08 } else { 0.0 };
    painter.rect_filled(rect, BUTTON_RADIUS, RAISED.lerp_to_gamma(TEXT, lift));
    let entry = format_value(id, edits.value(id));
    let text = rect.shrink2(vec2(10.0, 0.0));
    elided(
        &painter,
        text,
        Align2::LEFT_CENTER,
        &entry,
        theme::medium(12.5),
        accent,
    );
    chevron(
        &painter,
        rect.right_center() - vec2(13.0, 0.0),
        Vec2::DOWN,
        LABEL,
    );
    focus_ring(ui, &response);
}

fn interact(ui: &Ui, rect: Rect, edits: &mut Edits, id: Id) -> Response {
    let response = ui.interact(rect, egui::Id::unique(id), Sense::click());
    adjust::respond(ui, &response, edits, id);
    let parameter = id.parameter();
    if adjust::wants_reset(ui, &response) {
        Popup::close_all(ui);
    } else if let Kind::Choice(names) = parameter.kind {
        let title = format!("{} choices", parameter.name);
        menu(&response, &title, RectAlign::BOTTOM_START, |ui| {
            ui.set_min_width(rect.width().max(110.0));
            for (index, name) in names.iter().enumerate() {
                if menu_option(ui, name, edits.value(id) == index as f32).clicked() {
                    edits.set(id, index as f32);
                }
            }
        });
    }
    adjust::describe(ui, &response, Role::ComboBox, edits, id);
    response
}
