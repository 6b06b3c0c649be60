//! Small pieces of drawing that several panels share.

use crate::editor::theme::{self, BRASS, BUTTON_RADIUS, FAINT, PANEL, PANEL_RADIUS};
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Id, Mesh, Painter, Pos2, Rect, Response, Role, Sense, StrokeKind,
    TextFormat, Ui, Vec2, WidgetInfo, vec2,
};
use std::f32::consts::TAU;

pub fn panel(painter: &Painter, rect: Rect) {
    painter.rect_filled(rect, PANEL_RADIUS, PANEL);
}

/// A panel's name in spaced capitals, at the left of `row`.
pub fn caption(painter: &Painter, row: Rect, text: &str) {
    let format = TextFormat {
        extra_letter_spacing: 1.1,
        ..TextFormat::simple(theme::medium(10.0), FAINT)
    };
    let galley = painter.layout_job(LayoutJob::single_section(text.to_uppercase(), format));
    let place = Align2::LEFT_CENTER.align_size_within_rect(galley.size(), row);
    painter.galley(place.min, galley, FAINT);
}

/// One line of text, cut short if it does not fit. Returns where it lies.
pub fn elided(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    text: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = painter.layout_job(job);
    let place = align.align_size_within_rect(galley.size(), rect);
    painter.galley(place.min, galley, colour);
    place
}

/// Gives a picture a tooltip, and a name and a value for screen readers.
pub fn display(ui: &Ui, rect: Rect, name: &str, value: &str, help: &str) {
    let response = ui.interact(rect, Id::unique(("display", name)), Sense::hover());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(value.to_owned()),
        ..WidgetInfo::labeled(Role::Image, true, name)
    });
    response.on_hover_text_at_pointer(help);
}

/// An ellipse of light that fades from `colour` in the middle to nothing at the rim.
pub fn glow(painter: &Painter, centre: Pos2, radius: Vec2, colour: Color32) {
    const RINGS: u32 = 5;
    const SPOKES: u32 = 24;
    let mut mesh = Mesh::default();
    for ring in 0..=RINGS {
        let reach = ring as f32 / RINGS as f32;
        let shade = colour.gamma_multiply((1.0 - reach).powi(2));
        for spoke in 0..SPOKES {
            let direction = Vec2::angled(TAU * spoke as f32 / SPOKES as f32);
            mesh.colored_vertex(centre + direction * radius * reach, shade);
            if ring > 0 {
                let [this, next] = [spoke, (spoke + 1) % SPOKES].map(|at| ring * SPOKES + at);
                mesh.add_triangle(this, next, this - SPOKES);
                mesh.add_triangle(next, next - SPOKES, this - SPOKES);
            }
        }
    }
    painter.add(mesh);
}

/// A shaded ribbon through columns from left to right, each a top and a bottom with its colour.
pub fn ribbon(painter: &Painter, columns: impl Iterator<Item = [(Pos2, Color32); 2]>) {
    let mut mesh = Mesh::default();
    for (at, ends) in (0..).zip(columns) {
        for (place, colour) in ends {
            mesh.colored_vertex(place, colour);
        }
        if at > 0 {
            mesh.add_triangle(2 * at - 2, 2 * at - 1, 2 * at);
            mesh.add_triangle(2 * at - 1, 2 * at, 2 * at + 1);
        }
    }
    painter.add(mesh);
}

/// An arrowhead that points along `direction`, a unit vector.
pub fn chevron(painter: &Painter, centre: Pos2, direction: Vec2, colour: Color32) {
    let (along, across) = (direction * 2.0, direction.rot90() * 4.0);
    let points = vec![
        centre - along - across,
        centre + along,
        centre - along + across,
    ];
    painter.line(points, (1.4, colour));
}

/// Shows which control the keys act on.
pub fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let stroke = (1.0, BRASS.gamma_multiply(0.35));
        let rect = response.rect.expand2(vec2(1.0, 0.0));
        (ui.painter()).rect_stroke(rect, BUTTON_RADIUS, stroke, StrokeKind::Inside);
    }
}
