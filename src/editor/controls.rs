//! The two rows of controls under the stage.

use super::edits::Edits;
use super::imprint_panel::ImprintPanel;
use super::theme::{self, ALARM, BRASS, GAP, PADDING, SEA, SILVER};
use super::widgets::{KnobSize, caption, choice, choice_title, columns, cut_top, knob, panel};
use crate::dsp::{Group, Id, Kind, StereoMode};
use egui::{Align2, Color32, Rect, Ui, vec2};

/// The large knobs, and the width that the longest text of each needs.
const MAIN: [(Id, f32); 6] = [
    (Id::Voices, 50.0),
    (Id::Detune, 90.0),
    (Id::Rate, 88.0),
    (Id::Spread, 90.0),
    (Id::Flux, 80.0),
    (Id::Beating, 90.0),
];

/// The colour ties a control to the picture that it changes.
fn accent(id: Id) -> Color32 {
    match id.parameter().group {
        _ if id == Id::Blend => SEA,
        Group::Section | Group::Motion => BRASS,
        Group::Beating => SEA,
        Group::Stereo | Group::Reverb | Group::Output | Group::Tone => SILVER,
    }
}

pub fn show_main(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    panel(ui.painter(), rect);
    let row = rect.shrink2(vec2(PADDING, 7.0));
    let diameter = row.height().min(row.width() * 0.074);
    // What is left over is shared out evenly, so that the gaps look alike.
    let needs = MAIN.map(|(_, text_width)| diameter + text_width);
    let spare = (row.width() - needs.iter().sum::<f32>()) / MAIN.len() as f32;
    let cells = columns(row, needs.map(|need| need + spare), 0.0);
    for ((id, _), cell) in MAIN.into_iter().zip(cells) {
        let cell = cell.with_min_x(cell.left() + spare * 0.35);
        knob(
            ui,
            cell,
            edits,
            id,
            KnobSize::Large { diameter },
            accent(id),
        );
    }
}

/// The width that each column of each group needs in the smallest window, for its longest text.
const MOTION: [f32; 2] = [104.0, 114.0];
const BEATING: [f32; 2] = [80.0, 94.0];
const STEREO: f32 = 114.0;
const REVERB: [f32; 2] = [106.0, 88.0];
const OUTPUT: [f32; 2] = [78.0, 98.0];

pub fn show_groups(ui: &mut Ui, rect: Rect, edits: &mut Edits, imprint: &mut ImprintPanel) {
    let needs = [MOTION, BEATING, [STEREO, 0.0], REVERB, OUTPUT];
    let shares = needs.map(|[first, second]| first + second + 2.0 * GAP);
    let [motion, beating, stereo, reverb, output] = columns(rect, shares, GAP);
    let diameter = egui::remap_clamp(rect.width(), 984.0..=1124.0, 29.0..=37.0);
    let fill = |ui: &mut Ui, edits: &mut Edits, cells: &[Rect], ids: &[Id]| {
        for (&cell, &id) in cells.iter().zip(ids) {
            match id.parameter().kind {
                Kind::Choice(_) => choice(ui, cell, edits, id),
                _ => knob(
                    ui,
                    cell,
                    edits,
                    id,
                    KnobSize::Small { diameter },
                    accent(id),
                ),
            }
        }
    };

    let (title, body) = open_panel(ui, motion, Group::Motion);
    let [_, title] = columns(title, MOTION, 0.0);
    choice_title(ui, title, edits, Id::Motion, accent(Id::Motion));
    fill(
        ui,
        edits,
        &grid(body, MOTION),
        &[Id::Vibrato, Id::Timbre, Id::LfoRate, Id::Feedback],
    );

    let (title, body) = open_panel(ui, beating, Group::Beating);
    let [_, title] = columns(title, BEATING, 0.0);
    choice_title(ui, title, edits, Id::Model, accent(Id::Model));
    let [blend, transfer, imprint_menu, learn] = grid(body, BEATING);
    fill(ui, edits, &[blend, transfer], &[Id::Blend, Id::Transfer]);
    imprint.show(ui, imprint_menu, learn, edits);

    let (title, body) = open_panel(ui, stereo, Group::Stereo);
    fill(ui, edits, &rows(body), &[Id::Width, Id::Stereo]);
    if edits.settings().stereo_mode() == StereoMode::Counterphase {
        let (place, font) = (title.right_center(), theme::regular(10.5));
        (ui.painter()).text(place, Align2::RIGHT_CENTER, "mono risk", font, ALARM);
    }

    let (_, body) = open_panel(ui, reverb, Group::Reverb);
    fill(
        ui,
        edits,
        &grid(body, REVERB),
        &[Id::Send, Id::Decay, Id::Damping, Id::Predelay],
    );

    let (_, body) = open_panel(ui, output, Group::Output);
    fill(
        ui,
        edits,
        &grid(body, OUTPUT),
        &[Id::Mix, Id::Output, Id::Timing, Id::Take],
    );
}

/// Paints a group's panel. Returns its caption's row, and the room below.
fn open_panel(ui: &Ui, rect: Rect, group: Group) -> (Rect, Rect) {
    panel(ui.painter(), rect);
    let mut rest = rect.shrink(GAP);
    let title = cut_top(&mut rest, 24.0, 4.0);
    caption(ui.painter(), title.shrink2(vec2(4.0, 0.0)), group.name());
    (title, rest)
}

fn rows(rect: Rect) -> [Rect; 2] {
    let (upper, lower) = rect.split_top_bottom_at_fraction(0.5);
    [upper, lower].map(|row| row.shrink2(vec2(0.0, 1.0)))
}

/// Two by two, in the order of reading.
fn grid(rect: Rect, shares: [f32; 2]) -> [Rect; 4] {
    let [[first, second], [third, fourth]] = rows(rect).map(|row| columns(row, shares, 0.0));
    [first, second, third, fourth]
}
