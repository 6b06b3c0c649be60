//! The last few seconds of spectral flux, with a mark at each onset.

use crate::editor::live::{FluxPoint, Live};
use crate::editor::theme::{self, BRASS, FAINT, LINE, TEXT};
use crate::editor::widgets::{cut_bottom, display, ribbon};
use crate::shared::READINGS_PER_SECOND;
use egui::{Align2, Rect, Ui, pos2};
use std::collections::VecDeque;

const HELP: &str = "Flux is how fast the soloist's sound is changing, shown here for the last three \
    seconds. Where it is high, Flux Scale detunes the voices further. A dot marks each new note.";
const POINTS: usize = 3 * READINGS_PER_SECOND;

pub struct Flux {
    /// Oldest first, and always full.
    history: VecDeque<FluxPoint>,
}

impl Default for Flux {
    fn default() -> Self {
        Self {
            history: vec![FluxPoint::default(); POINTS].into(),
        }
    }
}

impl Flux {
    pub fn advance(&mut self, live: &Live) {
        self.history.extend(&live.new_flux);
        // A host that stops calling sends nothing, and the trace should still run out.
        if live.new_flux.is_empty() && !live.is_sounding() {
            let missed = (live.frame_seconds * READINGS_PER_SECOND as f32).round() as usize;
            (self.history).extend(std::iter::repeat_n(
                FluxPoint::default(),
                missed.min(POINTS),
            ));
        }
        self.history.drain(..self.history.len() - POINTS);
    }

    pub fn show(&self, ui: &Ui, rect: Rect) {
        let painter = ui.painter();
        let mut plot = rect.with_min_y(rect.top() + 7.0);
        let label = cut_bottom(&mut plot, 12.0, 4.0).center();
        painter.text(
            label,
            Align2::CENTER_CENTER,
            "flux and onsets",
            theme::regular(10.0),
            FAINT,
        );
        let mut fill = Vec::with_capacity(POINTS);
        let mut trace = Vec::with_capacity(POINTS);
        for (at, point) in (0..).zip(&self.history) {
            let x = egui::lerp(plot.x_range(), at as f32 / (POINTS - 1) as f32);
            let height = point.flux.clamp(0.0, 1.0);
            let top = pos2(x, plot.bottom() - height * plot.height());
            trace.push(top);
            fill.push([
                (top, BRASS.gamma_multiply(0.14 + 0.4 * height)),
                (pos2(x, plot.bottom()), BRASS.gamma_multiply(0.08)),
            ]);
            if point.is_onset {
                painter.vline(x, plot.y_range(), (1.0, LINE));
                painter.circle_filled(pos2(x, plot.top() - 3.0), 2.2, TEXT);
            }
        }
        ribbon(painter, fill.into_iter());
        let is_flat = self.history.iter().all(|point| point.flux == 0.0);
        painter.line(trace, (1.1, if is_flat { LINE } else { BRASS }));

        let onsets = self.history.iter().filter(|point| point.is_onset).count();
        display(ui, rect, "Flux", &format!("{onsets} onsets"), HELP);
    }
}
