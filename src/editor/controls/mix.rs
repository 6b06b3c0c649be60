//! The right column: how the section sits in the mix.

use super::{Column, accent, small_control};
use crate::editor::edits::Edits;
use crate::editor::live::Live;
use crate::editor::mix_lock;
use crate::editor::monitors::Levels;
use crate::editor::theme::{self, ALARM, FAINT};
use crate::editor::widgets::segmented;
use egui::{Align2, Rect, Ui, vec2};
use engine::{Id, Layout, StereoMode};

pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live, levels: &mut Levels) {
    let column = Column::open(ui, rect, "In the mix");
    let [mix, mix_mode, width, position, send, timing] = column.large;
    column.large_knob(ui, mix, edits, Id::Mix);
    // Just after the word "Mix".
    let lock = mix.left_center() + vec2(column.diameter + 42.0, -14.0);
    mix_lock::show(ui, lock, edits);
    segmented(ui, mix_mode, edits, Id::MixMode, accent(Id::MixMode));
    for (cell, id) in [
        (width, Id::Width),
        (position, Id::Position),
        (send, Id::Send),
    ] {
        column.large_knob(ui, cell, edits, id);
    }
    segmented(ui, timing, edits, Id::Timing, accent(Id::Timing));
    let [output, meters] = column.small;
    small_control(ui, output, edits, Id::Output);
    levels.show(ui, meters.shrink2(vec2(4.0, 0.0)), live);

    let (remark, colour) = match edits.settings().stereo_mode() {
        _ if live.layout == Layout::Mono => ("mono out", FAINT),
        StereoMode::Counterphase => ("mono risk", ALARM),
        StereoMode::Stage | StereoMode::Sway => return,
    };
    let (place, font) = (column.title.right_center(), theme::regular(10.5));
    (ui.painter()).text(place, Align2::RIGHT_CENTER, remark, font, colour);
}
