//! The round part of a knob.

use crate::editor::edits::Edits;
use crate::editor::theme::{ALARM, BACKDROP, LINE, RAISED, TEXT};
use egui::{Color32, Painter, Pos2, Rect, Vec2, vec2};
use engine::Id;
use std::f32::consts::PI;
use std::ops::RangeInclusive;

const SWEEP_RADIANS: f32 = 1.5 * PI;
/// A smaller dial has no room for marks around it.
const MARKED_FROM_POINTS: f32 = 50.0;

/// Places along the travel, from 0 to 1.
pub struct Dial {
    value: f32,
    /// Where the lit arc starts: at Off, or at zero in a range that has two signs.
    origin: f32,
    useful: Option<RangeInclusive<f32>>,
    warns_past_useful: bool,
}

impl Dial {
    pub fn of(edits: &Edits, id: Id) -> Self {
        let parameter = id.parameter();
        let travel = |value| edits.shared().parameters.travel_of(id, value);
        Self {
            value: travel(edits.value(id)),
            origin: travel(parameter.off.unwrap_or(parameter.min.max(0.0))),
            useful: (parameter.useful).map(|(low, high)| travel(low)..=travel(high)),
            warns_past_useful: id == Id::Beating,
        }
    }

    pub fn paint(&self, painter: &Painter, rect: Rect, accent: Color32, is_touched: bool) {
        let centre = rect.center() + vec2(0.0, rect.height() * 0.03);
        let outer = rect.width() / 2.0;
        let is_marked = rect.width() >= MARKED_FROM_POINTS;
        let (radius, width) = if is_marked {
            (outer - 9.0, 3.5)
        } else {
            (outer - 4.0, 2.5)
        };
        if is_marked {
            self.paint_marks(painter, centre, outer - 2.5, accent);
        }
        arc(painter, centre, radius, 0.0..=1.0, width, LINE);
        let lit = self.origin.min(self.value)..=self.origin.max(self.value);
        arc(painter, centre, radius, lit, width, accent);

        let cap = radius - width - if is_marked { 2.5 } else { 1.0 };
        let face = RAISED.lerp_to_gamma(TEXT, if is_touched { 0.12 } else { 0.04 });
        painter.circle_filled(
            centre + vec2(0.0, 1.5),
            cap + 0.5,
            BACKDROP.gamma_multiply(0.7),
        );
        painter.circle(centre, cap, face, (1.0, face.lerp_to_gamma(TEXT, 0.07)));
        let pointer = [0.35, 0.88].map(|reach| centre + direction(self.value) * cap * reach);
        painter.line_segment(pointer, (width * 0.65, TEXT));
    }

    /// A ring of dots, which a line replaces over the papers' range.
    fn paint_marks(&self, painter: &Painter, centre: Pos2, radius: f32, accent: Color32) {
        const DOTS: usize = 20;
        for travel in (0..=DOTS).map(|dot| dot as f32 / DOTS as f32) {
            let colour = match &self.useful {
                Some(useful) if useful.contains(&travel) => continue,
                Some(useful) if self.warns_past_useful && travel > *useful.end() => ALARM,
                _ => LINE.lerp_to_gamma(TEXT, 0.1),
            };
            painter.circle_filled(centre + direction(travel) * radius, 0.9, colour);
        }
        if let Some(useful) = self.useful.clone() {
            let colour = if accent == ALARM { TEXT } else { accent };
            arc(
                painter,
                centre,
                radius,
                useful,
                1.4,
                LINE.lerp_to_gamma(colour, 0.6),
            );
        }
    }
}

fn direction(travel: f32) -> Vec2 {
    Vec2::angled((travel - 0.5) * SWEEP_RADIANS - PI / 2.0)
}

fn arc(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    span: RangeInclusive<f32>,
    width: f32,
    colour: Color32,
) {
    let point = |travel| centre + direction(travel) * radius;
    let segments = ((span.end() - span.start()) * 48.0).ceil();
    if segments >= 1.0 {
        let travels =
            (0..=segments as usize).map(|at| egui::lerp(span.clone(), at as f32 / segments));
        painter.line(travels.map(point).collect(), (width, colour));
    }
    for end in [*span.start(), *span.end()] {
        painter.circle_filled(point(end), width / 2.0, colour);
    }
}
