//! Windows: UI Automation, for NVDA, JAWS and Narrator.

use super::{Adapter, Inbox, WindowId};
use accesskit_windows::{HWND, SubclassingAdapter};
use egui::accesskit::TreeUpdate;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::SetFocus;
use windows_sys::Win32::UI::WindowsAndMessaging::IsWindowVisible;

struct UiAutomation {
    adapter: SubclassingAdapter,
    window: HWND,
}

// SAFETY: egui asks these of a plugin. But it calls one only during a frame, and drops it with the
// context, and both happen on the window's thread, where it was made.
unsafe impl Send for UiAutomation {}
unsafe impl Sync for UiAutomation {}

pub(super) fn connect(WindowId(window): WindowId, inbox: &Inbox) -> Option<Box<dyn Adapter>> {
    let window = HWND(window as _);
    // SAFETY: it only looks the handle up. AccessKit would panic at a window that is on show.
    if unsafe { IsWindowVisible(window.0) } != 0 {
        return None;
    }
    let adapter = SubclassingAdapter::new(window, inbox.clone(), inbox.clone());
    Some(Box::new(UiAutomation { adapter, window }))
}

impl Adapter for UiAutomation {
    fn update(&mut self, tree: TreeUpdate) {
        if let Some(events) = self.adapter.update_if_active(|| tree) {
            events.raise();
        }
    }

    fn take_keyboard(&mut self) {
        // SAFETY: a stale handle only makes the call fail.
        unsafe { SetFocus(self.window.0) };
    }
}
