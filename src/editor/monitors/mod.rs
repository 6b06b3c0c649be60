//! The column beside the stage: the beating, the flux and the levels.

mod bands;
mod flux;
mod meter;
mod reduction;

pub use reduction::ReductionMeter;

use super::live::Live;
use super::theme::{GAP, PADDING};
use super::widgets::{caption, cut_bottom, cut_top, panel};
use engine::{Layout, Settings};

use egui::{Rect, Ui, vec2};
use flux::Flux;
use meter::Meter;

const LEVELS_HEIGHT: f32 = 92.0;

#[derive(Default)]
pub struct Monitors {
    flux: Flux,
    input: Meter,
    output: Meter,
}

impl Monitors {
    pub fn show(&mut self, ui: &Ui, mut rest: Rect, live: &Live, settings: &Settings) {
        let levels = cut_bottom(&mut rest, LEVELS_HEIGHT, GAP);
        let flux_height = (rest.height() * 0.43).round();
        let flux = cut_bottom(&mut rest, flux_height, GAP);
        bands::show(ui, open_panel(ui, rest, "Beating"), live, settings);
        self.flux
            .show(ui, open_panel(ui, flux, "Flux and onsets"), live);

        let mut rows = open_panel(ui, levels, "Levels");
        let input = &live.input[..if live.layout == Layout::Stereo { 2 } else { 1 }];
        let output = &live.output[..if live.layout == Layout::Mono { 1 } else { 2 }];
        self.input
            .show(ui, cut_top(&mut rows, 18.0, 2.0), "In", input, live);
        self.output
            .show(ui, cut_top(&mut rows, 18.0, 2.0), "Out", output, live);
        meter::paint_scale(ui.painter(), rows);
    }
}

/// Paints a panel and its caption, and returns the room below that.
fn open_panel(ui: &Ui, rect: Rect, title: &str) -> Rect {
    panel(ui.painter(), rect);
    let mut rest = rect.shrink2(vec2(PADDING, GAP));
    caption(ui.painter(), cut_top(&mut rest, 20.0, 4.0), title);
    rest
}
