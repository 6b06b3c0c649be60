//! The floor of the stage: a fan that opens away from the soloist. Angle is the seat, and distance
//! is the lateness.

use crate::editor::theme::{self, BRASS, FAINT, HALL, LINE, TEXT};
use egui::{Align2, Color32, Mesh, Painter, Pos2, Rangef, Rect, Vec2, pos2, vec2};

/// From the middle to the outermost seat.
const HALF_ANGLE_RADIANS: f32 = 1.3;
/// Of the full reach, where the earliest voices stand.
pub const FRONT_REACH: f32 = 0.3;
const ARC_SEGMENTS: u32 = 64;
/// Of the floor's depth to half its width. A deeper one would not look like a stage.
const MAX_DEPTH_RATIO: f32 = 1.2;
/// Every seat, from the far left to the far right.
pub const WHOLE_STAGE: Rangef = Rangef {
    min: -1.0,
    max: 1.0,
};

pub struct Floor {
    pub soloist: Pos2,
    radius: Vec2,
    /// From the front row to the back.
    lateness_ms: Rangef,
}

impl Floor {
    pub fn new(rect: Rect, lateness_ms: Rangef) -> Self {
        let soloist = pos2(rect.center().x, rect.bottom() - 58.0);
        let depth = soloist.y - rect.top() - 54.0;
        let half_width = (rect.width() / 2.0 - 42.0) / HALF_ANGLE_RADIANS.sin();
        Self {
            soloist,
            radius: vec2(half_width, depth.min(MAX_DEPTH_RATIO * half_width)),
            lateness_ms,
        }
    }

    /// The room that the section has, as the side of a square.
    pub fn room(&self) -> f32 {
        (self.radius.x * self.radius.y).sqrt()
    }

    /// The distance from the soloist, as a share of the back row's.
    pub fn reach(&self, lateness_ms: f32) -> f32 {
        egui::remap_clamp(lateness_ms, self.lateness_ms, FRONT_REACH..=1.0)
    }

    pub fn point(&self, seat: f32, reach: f32) -> Pos2 {
        let (across, up) = (seat * HALF_ANGLE_RADIANS).sin_cos();
        self.soloist + vec2(across, -up) * self.radius * reach
    }

    /// The seat and the reach of a point, which may lie off the floor.
    pub fn locate(&self, point: Pos2) -> (f32, f32) {
        let offset = (point - self.soloist) / self.radius;
        (
            offset.x.atan2(-offset.y) / HALF_ANGLE_RADIANS,
            offset.length(),
        )
    }

    /// How much of the range of seats this many points span, at a reach.
    pub fn seats_across(&self, points: f32, reach: f32) -> f32 {
        points / (self.radius.x * reach * HALF_ANGLE_RADIANS)
    }

    pub fn arc(&self, seats: Rangef, reach: f32) -> Vec<Pos2> {
        let seats = (0..=ARC_SEGMENTS).map(|at| egui::lerp(seats, at as f32 / ARC_SEGMENTS as f32));
        seats.map(|seat| self.point(seat, reach)).collect()
    }

    /// The light falls on the seats of the `section`, and goes from 0 in silence to 1.
    pub fn paint(&self, painter: &Painter, section: Rangef, light: f32) {
        self.paint_boards(painter, WHOLE_STAGE, 0.025);
        self.paint_boards(painter, section, 0.065 + 0.05 * light);
        // A mesh has jagged edges, and a line does not.
        for seat in [-1.0, 1.0] {
            let ends = [FRONT_REACH, 1.0].map(|reach| self.point(seat, reach));
            painter.line_segment(ends, (1.5, HALL.lerp_to_gamma(LINE, 0.5)));
        }
        painter.line(
            self.arc(WHOLE_STAGE, FRONT_REACH),
            (1.5, HALL.lerp_to_gamma(LINE, 0.8)),
        );
        for seat in [-1.0, -0.5, 0.0, 0.5, 1.0] {
            let ends = [FRONT_REACH, 1.0].map(|reach| self.point(seat, reach));
            painter.line_segment(ends, (1.0, TEXT.gamma_multiply(0.035)));
        }
        for (seat, side) in [(-1.0, "L"), (1.0, "R")] {
            let place = self.point(seat, 1.0) + vec2(seat * 28.0, 0.0);
            painter.text(
                place,
                Align2::CENTER_CENTER,
                side,
                theme::medium(10.5),
                FAINT,
            );
        }
        let steps_ms = [5.0, 10.0, 25.0, 50.0];
        let fitting = steps_ms
            .into_iter()
            .find(|step| self.lateness_ms.span() / step <= 6.0);
        let step_ms = fitting.unwrap_or(100.0);
        let [first, last] =
            [self.lateness_ms.min - 0.5, self.lateness_ms.max].map(|ms| ms / step_ms);
        for row in first.ceil() as i32..=last.floor() as i32 {
            self.paint_row(painter, row as f32 * step_ms);
        }
    }

    /// Lit from the front, and fading toward the back row.
    fn paint_boards(&self, painter: &Painter, seats: Rangef, warmth: f32) {
        let rings = [
            (FRONT_REACH, warmth),
            (0.65, warmth * 0.6),
            (1.0, warmth * 0.2),
        ];
        let mut mesh = Mesh::default();
        for (ring, (reach, warmth)) in (0..).zip(rings) {
            for (at, point) in (0..).zip(self.arc(seats, reach)) {
                mesh.colored_vertex(point, BRASS.gamma_multiply(warmth));
                if ring > 0 && at > 0 {
                    let this = ring * (ARC_SEGMENTS + 1) + at;
                    let inner = this - (ARC_SEGMENTS + 1);
                    mesh.add_triangle(this, this - 1, inner);
                    mesh.add_triangle(this - 1, inner - 1, inner);
                }
            }
        }
        painter.add(mesh);
    }

    fn paint_row(&self, painter: &Painter, lateness_ms: f32) {
        let reach = self.reach(lateness_ms);
        let (line, ink, text): (Color32, _, _) = if lateness_ms == 0.0 {
            (
                BRASS.gamma_multiply(0.4),
                BRASS.gamma_multiply(0.8),
                "0 ms".to_owned(),
            )
        } else {
            (
                TEXT.gamma_multiply(0.075),
                FAINT,
                format!("{lateness_ms:+}").replace('-', "−"),
            )
        };
        painter.line(self.arc(WHOLE_STAGE, reach), (1.0, line));
        // Clear of a figure who stands on the rim, and of the arrowhead under them.
        let drop = 12.0 + 0.022 * self.room();
        let place = self.point(-1.0, reach) + vec2(-6.0, drop);
        painter.text(place, Align2::CENTER_TOP, text, theme::regular(10.0), ink);
    }
}
