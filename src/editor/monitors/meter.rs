//! The peak meters, each with a clip light that stays on until it is clicked.

use crate::editor::live::Live;
use crate::editor::theme::{self, ALARM, BACKDROP, BRASS, FAINT, LABEL, LINE, SILVER, TEXT};
use crate::editor::widgets::{cut_left, cut_right, cut_top, focus_ring};
use egui::{Align2, Id, Painter, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use engine::Layout;

const FLOOR_DB: f32 = -60.0;
const HOT_DB: f32 = -6.0;
const FALL_DB_PER_SECOND: f32 = 26.0;
const HOLD_SECONDS: f32 = 1.2;

#[derive(Clone, Copy)]
struct Needle {
    level_db: f32,
    held_db: f32,
    held_for_seconds: f32,
}

impl Default for Needle {
    fn default() -> Self {
        Self {
            level_db: FLOOR_DB,
            held_db: FLOOR_DB,
            held_for_seconds: 0.0,
        }
    }
}

impl Needle {
    fn advance(&mut self, peak: f32, seconds: f32) {
        let fallen_db = self.level_db - FALL_DB_PER_SECOND * seconds;
        self.level_db = (20.0 * peak.log10()).max(fallen_db).clamp(FLOOR_DB, 0.0);
        self.held_for_seconds += seconds;
        if self.level_db >= self.held_db {
            self.held_for_seconds = 0.0;
        }
        if self.level_db >= self.held_db || self.held_for_seconds > HOLD_SECONDS {
            self.held_db = self.level_db;
        }
    }

    fn paint(&self, painter: &Painter, track: Rect) {
        painter.rect_filled(track, 1.5, BACKDROP);
        for (from_db, colour) in [(FLOOR_DB, SILVER), (HOT_DB, BRASS)] {
            if self.level_db > from_db {
                let span = x_of(track, from_db)..=x_of(track, self.level_db);
                painter.rect_filled(Rect::from_x_y_ranges(span, track.y_range()), 1.5, colour);
            }
        }
        if self.held_db > FLOOR_DB {
            painter.vline(x_of(track, self.held_db), track.y_range(), (1.5, TEXT));
        }
    }
}

#[derive(Default)]
pub struct Levels {
    input: Meter,
    output: Meter,
}

impl Levels {
    pub fn show(&mut self, ui: &Ui, cell: Rect, live: &Live) {
        let mut rows = Rect::from_center_size(cell.center(), vec2(cell.width(), 42.0));
        let input = &live.input[..if live.layout == Layout::Stereo { 2 } else { 1 }];
        let output = &live.output[..if live.layout == Layout::Mono { 1 } else { 2 }];
        (self.input).show(ui, cut_top(&mut rows, 14.0, 1.0), "In", input, live);
        (self.output).show(ui, cut_top(&mut rows, 14.0, 1.0), "Out", output, live);
        paint_scale(ui.painter(), rows);
    }
}

#[derive(Default)]
struct Meter {
    needles: [Needle; 2],
    has_clipped: bool,
}

impl Meter {
    /// `peaks` has one value for each channel.
    fn show(&mut self, ui: &Ui, row: Rect, name: &str, peaks: &[f32], live: &Live) {
        let painter = ui.painter();
        let (label, tracks, light) = parts(row);
        painter.text(
            label.left_center(),
            Align2::LEFT_CENTER,
            name,
            theme::regular(11.0),
            LABEL,
        );
        let pitch = 12.0 / peaks.len() as f32;
        for (side, (needle, &peak)) in self.needles.iter_mut().zip(peaks).enumerate() {
            needle.advance(peak, live.frame_seconds);
            self.has_clipped |= peak > 1.0;
            let top = tracks.center().y - 5.0 + pitch * side as f32;
            needle.paint(
                painter,
                tracks.with_min_y(top).with_max_y(top + pitch - 2.0),
            );
        }

        let response = ui.interact(light, Id::unique(("clip", name)), Sense::click());
        self.has_clipped &= !response.clicked();
        let label = format!("{name} clip light");
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, self.has_clipped, &label));
        painter.circle_filled(
            light.center(),
            4.5,
            if self.has_clipped { ALARM } else { LINE },
        );
        focus_ring(ui, &response);
        response.on_hover_text("Turns red when the sound passes 0 dBFS, where it may clip. Lower the level, and click to clear it.");
    }
}

fn paint_scale(painter: &Painter, row: Rect) {
    let (_, tracks, _) = parts(row);
    for (level_db, text) in [(-48.0, "−48"), (-24.0, "−24"), (-12.0, "−12"), (0.0, "0")] {
        let place = pos2(x_of(tracks, level_db), row.top());
        painter.text(place, Align2::CENTER_TOP, text, theme::regular(10.0), FAINT);
    }
}

/// A row's label, tracks and clip light.
fn parts(mut row: Rect) -> (Rect, Rect, Rect) {
    let label = cut_left(&mut row, 26.0, 0.0);
    let light = cut_right(&mut row, 16.0, 4.0);
    (label, row, light)
}

fn x_of(track: Rect, level_db: f32) -> f32 {
    egui::remap(level_db, FLOOR_DB..=0.0, track.x_range())
}
