//! Tells a screen reader of a change that others see at a glance. Nothing is drawn.

use egui::accesskit::Live;
use egui::{Context, Id, Role};

/// The number makes the same words news again.
#[derive(Clone, Default)]
struct Announcement(u64, String);

pub fn announce(context: &Context, text: String) {
    context.data_mut(|data| {
        let latest: &mut Announcement = data.get_temp_mut_or_default(Id::NULL);
        *latest = Announcement(latest.0 + 1, text);
    });
}

/// Once in each frame, after all that may announce something.
pub fn show_announcement(context: &Context) {
    if let Some(Announcement(number, text)) = context.data(|data| data.get_temp(Id::NULL)) {
        context.accesskit_node_builder(Id::unique(("announcement", number)), |node| {
            node.set_role(Role::Status);
            node.set_label(text);
            node.set_live(Live::Polite);
        });
    }
}
