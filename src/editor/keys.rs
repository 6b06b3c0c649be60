//! Which keys the editor keeps. The rest, and above all the space bar, are the host's.

use egui::{Context, Event, Key};
use nice_plug_egui::KeyCapture;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Nothing,
    /// A control has the focus, or a menu or a dialog is open.
    Navigation,
    /// The user is typing.
    Everything,
}

impl Claim {
    pub fn of(context: &Context) -> Self {
        let dialog_is_open = context.memory(|memory| memory.top_modal_layer().is_some());
        if context.text_edit_focused() {
            Self::Everything
        } else if context.egui_wants_keyboard_input()
            || dialog_is_open
            || egui::Popup::is_any_open(context)
        {
            Self::Navigation
        } else {
            Self::Nothing
        }
    }
}

const NAVIGATION_KEYS: [&str; 11] = [
    "ArrowUp",
    "ArrowDown",
    "ArrowLeft",
    "ArrowRight",
    "PageUp",
    "PageDown",
    "Home",
    "End",
    "Tab",
    "Enter",
    "Escape",
];

/// macOS sends on what is not captured. Elsewhere that takes a `platform::Embedding`.
pub fn capture(claim: Claim) -> KeyCapture {
    match claim {
        Claim::Nothing => KeyCapture::IgnoreAll,
        Claim::Navigation => {
            let keys = NAVIGATION_KEYS.iter().filter_map(|name| name.parse().ok());
            KeyCapture::CaptureKeys(keys.collect())
        }
        Claim::Everything => KeyCapture::CaptureAll,
    }
}

/// Keeps the keys that go to the host from also acting here, as the space bar would on a button.
pub fn drop_unclaimed(context: &Context) {
    if Claim::of(context) != Claim::Everything {
        let is_space =
            |event: &Event| matches!(event, Event::Key { key, .. } if *key == Key::Space);
        context.input_mut(|input| input.events.retain(|event| !is_space(event)));
    }
}
