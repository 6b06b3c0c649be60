//! macOS needs no help: unwanted keys go up the responder chain, and sizes are in points.

use crate::editor::keys::Claim;
use nice_plug_egui::baseview::WindowContext;

pub fn screen_scale() -> Option<f64> {
    None
}

pub struct Embedding;

impl Embedding {
    pub fn new(_window: &WindowContext) -> Option<Self> {
        Some(Self)
    }

    /// The system itself stops asking a hidden window to draw.
    pub fn is_hidden(&self) -> bool {
        false
    }

    /// Nothing here stands in the way of it.
    pub fn allow_resizing(&self) {}

    pub fn pass_keys_on(&self, _context: &egui::Context, _claim: Claim) {}
}
