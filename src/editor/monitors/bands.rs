//! A bar for each band or partial, which swells and shrinks as it beats.

use crate::editor::live::Live;
use crate::editor::theme::{self, FAINT, LINE, SEA, TEXT};
use crate::editor::widgets::{cut_bottom, display};
use egui::{Align2, Rect, Ui, pos2, vec2};
use engine::{BAND_SLOTS, BandView, Id, Model, Settings};

const HELP: &str = "The beating, from bass to treble. Each bar is the level of one band or overtone. \
    Raise Beating Scale and they all pulse faster.";
/// The modulators' RMS is 1, and they seldom pass this.
const FULL_GAIN: f32 = 2.4;

pub fn show(ui: &Ui, rect: Rect, live: &Live, settings: &Settings) {
    let bands: Vec<_> = live
        .snapshot
        .bands
        .iter()
        .filter(|band| band.hz > 0.0)
        .collect();
    let is_bank = matches!(settings.model(), Model::Bands23 | Model::Bands12);
    // Partials come and go many times a second, and the bars should keep their places.
    let has_fixed_bands = is_bank && !bands.is_empty();
    let count = if has_fixed_bands {
        bands.len()
    } else {
        BAND_SLOTS
    };

    let painter = ui.painter();
    let mut plot = rect;
    let row = cut_bottom(&mut plot, 12.0, 4.0);
    let pitch = plot.width() / count as f32;
    let width = (pitch * 0.56).min(8.0);
    for (slot, gain) in live.band_gains.iter().take(count).enumerate() {
        let centre = pos2(plot.left() + pitch * (slot as f32 + 0.5), plot.center().y);
        let share = (gain / FULL_GAIN).min(1.0);
        let size = vec2(width, egui::lerp(width..=plot.height(), share));
        let colour = (LINE.lerp_to_gamma(SEA, (share * 2.2).min(1.0)))
            .lerp_to_gamma(TEXT, (share - 0.6).max(0.0));
        painter.rect_filled(Rect::from_center_size(centre, size), width / 2.0, colour);
    }

    let unit = if is_bank { "bands" } else { "partials" };
    let labels = if !settings.has_effect(Id::Beating) {
        ["", "not in the mix", ""].map(String::from)
    } else if has_fixed_bands {
        [0, count / 2, count - 1].map(|slot| frequency(bands[slot]))
    } else {
        ["low", unit, "high"].map(String::from)
    };
    let aligns = [
        Align2::LEFT_CENTER,
        Align2::CENTER_CENTER,
        Align2::RIGHT_CENTER,
    ];
    for (align, text) in aligns.into_iter().zip(labels) {
        painter.text(
            align.pos_in_rect(&row),
            align,
            text,
            theme::regular(10.0),
            FAINT,
        );
    }
    display(
        ui,
        rect,
        "Beating",
        &format!("{} {unit}", bands.len()),
        HELP,
    );
}

fn frequency(band: &BandView) -> String {
    match band.hz {
        hz @ ..995.0 => format!("{:.0} Hz", (hz / 10.0).round() * 10.0),
        hz @ ..9950.0 => format!("{:.1} kHz", hz / 1000.0),
        hz => format!("{:.0} kHz", hz / 1000.0),
    }
}
