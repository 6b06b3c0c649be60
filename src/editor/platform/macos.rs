//! macOS needs no help: unwanted keys go up the responder chain, and sizes are in points.

use crate::editor::keys::Claim;
use nice_plug_egui::baseview::WindowContext;

pub fn screen_scale() -> Option<f64> {
    None
}

pub struct KeyRelay;

impl KeyRelay {
    pub fn new(_window: &WindowContext) -> Option<Self> {
        Some(Self)
    }

    pub fn pass_on(&self, _context: &egui::Context, _claim: Claim) {}
}
