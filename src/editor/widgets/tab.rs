//! The tab of a page.

use super::paint::focus_ring;
use crate::editor::theme::{self, BRASS, LABEL, TEXT};
use egui::{Align2, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

pub fn tab(ui: &Ui, rect: Rect, name: &str, is_open: bool) -> Response {
    let response = ui.interact(rect, Id::unique(("tab", name)), Sense::click());
    // A control may have the page's own name.
    response.widget_info(|| WidgetInfo::labeled(Role::Tab, true, format!("{name} page")));
    ui.accesskit_node_builder(response.id, |node| node.set_selected(is_open));
    let ink = if is_open || response.hovered() {
        TEXT
    } else {
        LABEL
    };
    let (painter, place) = (ui.painter(), rect.center() + vec2(0.0, 1.0));
    let text = painter.text(place, Align2::CENTER_CENTER, name, theme::medium(12.5), ink);
    if is_open {
        painter.hline(
            text.x_range().expand(6.0),
            rect.bottom() - 0.5,
            (2.0, BRASS),
        );
    }
    focus_ring(ui, &response);
    response
}
