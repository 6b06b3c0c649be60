//! The left column: how many play, how closely they follow the soloist, and in which octaves.

use super::{Column, small_control};
use crate::editor::edits::Edits;
use egui::{Rect, Ui};
use engine::Id;

const LARGE: [Id; 6] = [
    Id::Voices,
    Id::Detune,
    Id::Spread,
    Id::Rate,
    Id::Flux,
    Id::Beating,
];

pub fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits) {
    let column = Column::open(ui, rect, "Section");
    for (cell, id) in column.large.into_iter().zip(LARGE) {
        column.large_knob(ui, cell, edits, id);
    }
    for (cell, id) in column.small.into_iter().zip([Id::Above, Id::Below]) {
        small_control(ui, cell, edits, id);
    }
}
