//! The controls round the stage: Motion beside it, and two rows under it.

use super::edits::Edits;
use super::file_job::Dialog;
use super::imprint_panel::ImprintPanel;
use super::live::Live;
use super::mix_lock;
use super::monitors::ReductionMeter;
use super::theme::{self, ALARM, BRASS, FAINT, GAP, PADDING, RAISED, SEA, SILVER};
use super::widgets::{KnobSize, caption, choice, choice_title, columns, cut_top, knob, panel};
use egui::{Align2, Color32, Rect, Ui, vec2};
use engine::{Group, Id, Kind, Layout, Motion, StereoMode};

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
        Group::Section | Group::Motion | Group::Octaves => BRASS,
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

const PLAYERS: [Id; 6] = [
    Id::Depth,
    Id::Formant,
    Id::Timbre,
    Id::Phrasing,
    Id::Rhythm,
    Id::Vibrato,
];
const OCTAVES: [Id; 2] = [Id::Above, Id::Below];

/// The controls that only this motion has.
pub fn own_controls(motion: Motion) -> &'static [Id] {
    match motion {
        Motion::Players => &PLAYERS,
        Motion::Drift => &[],
        Motion::Classic => &[Id::LfoRate, Id::Feedback],
    }
}

/// A column beside the stage, whose figures these controls shape: the present motion's own, and at
/// its foot the octaves, which stay in their place.
pub fn show_motion(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    const MENU_INDENT: f32 = 64.0;
    const RULE_HEIGHT: f32 = 9.0;
    let (title, mut rest) = open_panel(ui, rect, Group::Motion);
    let menu = title.with_min_x(title.left() + MENU_INDENT);
    choice_title(ui, menu, edits, Id::Motion, accent(Id::Motion));

    let pitch = ((rest.height() - RULE_HEIGHT) / (PLAYERS.len() + OCTAVES.len()) as f32).min(84.0);
    let diameter = (0.72 * pitch).clamp(29.0, 46.0);
    let own = cut_top(&mut rest, pitch * PLAYERS.len() as f32, 0.0);
    let rule = cut_top(&mut rest, RULE_HEIGHT, 0.0).shrink2(vec2(4.0, 0.0));
    (ui.painter()).hline(rule.x_range(), rule.center().y, (1.0, RAISED));
    let own_ids = own_controls(edits.settings().motion());
    if own_ids.is_empty() {
        let (place, font) = (own.min + vec2(4.0, 10.0), theme::regular(11.5));
        let text = "Drift has no controls\nof its own.";
        (ui.painter()).text(place, Align2::LEFT_TOP, text, font, FAINT);
    }
    for (mut column, ids) in [(own, own_ids), (rest, &OCTAVES)] {
        for &id in ids {
            let cell = cut_top(&mut column, pitch, 0.0).shrink2(vec2(0.0, 0.5));
            small_control(ui, cell, edits, id, diameter);
        }
    }
}

/// The width that each column of each group needs in the smallest window, for its longest text.
const BEATING: [f32; 2] = [84.0, 94.0];
const TONE: [f32; 2] = [90.0, 98.0];
const STEREO: f32 = 118.0;
const REVERB: [f32; 2] = [110.0, 92.0];
const OUTPUT: [f32; 2] = [86.0, 100.0];

/// The bottom row, in the order in which the sound passes through it.
pub struct Groups {
    imprint: ImprintPanel,
    reduction: ReductionMeter,
}

impl Groups {
    pub fn new(dialog: Dialog) -> Self {
        Self {
            imprint: ImprintPanel::new(dialog),
            reduction: ReductionMeter::default(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, live: &Live) {
        let needs = [BEATING, TONE, [STEREO, 0.0], REVERB, OUTPUT];
        let shares = needs.map(|[first, second]| first + second + 2.0 * GAP);
        let [beating, tone, stereo, reverb, output] = columns(rect, shares, GAP);
        let diameter = egui::remap_clamp(rect.width(), 984.0..=1124.0, 32.0..=39.0);
        let fill = |ui: &mut Ui, edits: &mut Edits, cells: &[Rect], ids: &[Id]| {
            for (&cell, &id) in cells.iter().zip(ids) {
                small_control(ui, cell, edits, id, diameter);
            }
        };

        let (title, body) = open_panel(ui, beating, Group::Beating);
        let [_, title] = columns(title, BEATING, 0.0);
        choice_title(ui, title, edits, Id::Model, accent(Id::Model));
        let [blend, transfer, imprint_menu, learn] = grid(body, BEATING);
        fill(ui, edits, &[blend, transfer], &[Id::Blend, Id::Transfer]);
        self.imprint.show(ui, imprint_menu, learn, edits);

        let (_, body) = open_panel(ui, tone, Group::Tone);
        let [cells @ .., meter] = grid(body, TONE);
        fill(ui, edits, &cells, &[Id::LowCut, Id::HighCut, Id::DeEss]);
        self.reduction.show(ui, meter, live, edits.settings());

        let (title, body) = open_panel(ui, stereo, Group::Stereo);
        fill(ui, edits, &rows(body), &[Id::Width, Id::Stereo]);
        let remark = match edits.settings().stereo_mode() {
            _ if live.layout == Layout::Mono => Some(("mono out", FAINT)),
            StereoMode::Counterphase => Some(("mono risk", ALARM)),
            StereoMode::Stage | StereoMode::Sway => None,
        };
        if let Some((text, colour)) = remark {
            let (place, font) = (title.right_center(), theme::regular(10.5));
            (ui.painter()).text(place, Align2::RIGHT_CENTER, text, font, colour);
        }

        let (_, body) = open_panel(ui, reverb, Group::Reverb);
        let ids = [Id::Send, Id::Decay, Id::Damping, Id::Predelay];
        fill(ui, edits, &grid(body, REVERB), &ids);

        let (_, body) = open_panel(ui, output, Group::Output);
        let [mix, others @ ..] = grid(body, OUTPUT);
        fill(ui, edits, &[mix], &[Id::Mix]);
        // Just after the word "Mix".
        let lock = mix.left_center() + vec2(diameter + 35.0, -9.5);
        mix_lock::show(ui, lock, edits);
        fill(ui, edits, &others, &[Id::Output, Id::Timing, Id::Take]);
    }
}

fn small_control(ui: &mut Ui, cell: Rect, edits: &mut Edits, id: Id, diameter: f32) {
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
