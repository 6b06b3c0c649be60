//! The page for the beating: its model, its imprint, and the two displays.

use super::small_control;
use crate::editor::edits::Edits;
use crate::editor::file_job::Dialog;
use crate::editor::imprint_panel::ImprintPanel;
use crate::editor::live::Live;
use crate::editor::monitors::{Flux, bands};
use crate::editor::theme::PADDING;
use crate::editor::widgets::{columns, grid};
use egui::{Rect, Ui, vec2};
use engine::Id;

pub struct BeatingPage {
    imprint: ImprintPanel,
    flux: Flux,
}

impl BeatingPage {
    pub fn new(dialog: Dialog) -> Self {
        Self {
            imprint: ImprintPanel::new(dialog),
            flux: Flux::default(),
        }
    }

    /// In every frame, whether or not the page is on show.
    pub fn advance(&mut self, edits: &Edits, live: &Live) {
        self.imprint.report_failure(edits);
        self.flux.advance(live);
    }

    pub fn show(&mut self, ui: &mut Ui, body: Rect, edits: &mut Edits, live: &Live) {
        let [controls, bands, flux] = columns(body, [2.2, 1.15, 0.95], PADDING);
        let [upper, [imprint, learn, _]] = grid(controls, [1.0; 3]);
        for (cell, id) in upper.into_iter().zip([Id::Blend, Id::Model, Id::Transfer]) {
            small_control(ui, cell, edits, id);
        }
        self.imprint.show(ui, imprint, learn, edits);
        bands::show(ui, bands.shrink2(vec2(0.0, 2.0)), live, edits.settings());
        self.flux.show(ui, flux.shrink2(vec2(4.0, 2.0)));
    }
}
