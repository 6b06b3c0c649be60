//! Shows the latest message over the stage.

use super::theme::{self, ALARM, RAISED, SEA, TEXT};
use super::widgets::{Face, button};
use crate::shared::{Notice, Shared};
use egui::accesskit::Live;
use egui::text::LayoutJob;
use egui::{Align2, Id, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

const DONE_SECONDS: f64 = 4.0;
const MARGIN: egui::Vec2 = vec2(14.0, 11.0);

#[derive(Default)]
pub struct NoticeBar {
    /// The number of the notice that is on show, and since when.
    shown: Option<(u64, f64)>,
}

impl NoticeBar {
    pub fn show(&mut self, ui: &Ui, stage: Rect, shared: &Shared) {
        let now_seconds = ui.input(|input| input.time);
        let earlier = self.shown.take();
        let Some(notice) = shared.notice() else {
            return;
        };
        let count = shared.notice_count();
        let since_seconds = match earlier {
            Some((earlier, since_seconds)) if earlier == count => since_seconds,
            _ => now_seconds,
        };
        let is_over = match &notice {
            Notice::Problem(text) | Notice::Refusal(text) => paint(ui, stage, count, text, ALARM),
            Notice::Done(text) => {
                paint(ui, stage, count, text, SEA) || now_seconds - since_seconds > DONE_SECONDS
            }
        };
        if is_over {
            shared.withdraw(&notice);
        } else {
            self.shown = Some((count, since_seconds));
        }
    }
}

/// Returns whether the user dismissed it.
fn paint(ui: &Ui, stage: Rect, count: u64, text: &str, colour: egui::Color32) -> bool {
    let button_size = vec2(40.0, 24.0);
    let text_width = (stage.width() - 160.0).min(560.0);
    let mut job = LayoutJob::simple(text.to_owned(), theme::regular(13.0), TEXT, text_width);
    job.wrap.max_rows = 8;
    let galley = ui.painter().layout_job(job);
    let size = galley.size() + 2.0 * MARGIN + vec2(button_size.x + 6.0, 0.0);
    let rect = Align2::CENTER_BOTTOM.align_size_within_rect(size, stage.shrink(14.0));

    // With a new ID, a screen reader tells of the same mistake each time that it is made.
    let response = ui.interact(rect, Id::unique(("notice", count)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Alert, true, text));
    ui.accesskit_node_builder(response.id, |node| node.set_live(Live::Assertive));
    let fill = RAISED.lerp_to_gamma(colour, 0.14);
    ui.painter()
        .add(ui.visuals().popup_shadow.as_shape(rect, 8));
    (ui.painter()).rect(
        rect,
        8,
        fill,
        (1.0, fill.lerp_to_gamma(colour, 0.5)),
        StrokeKind::Inside,
    );
    ui.painter().galley(rect.min + MARGIN, galley, TEXT);
    let place = Align2::RIGHT_CENTER.align_size_within_rect(button_size, rect.shrink(7.0));
    let dismiss = button(ui, place, "Dismiss", Face::Text("OK"));
    // Tab leads here, to hear the message again.
    ui.accesskit_node_builder(dismiss.id, |node| node.set_description(text));
    dismiss.clicked()
}
