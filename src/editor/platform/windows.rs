//! Windows: posts the space bar and the letters to the host's window.

use crate::editor::keys::Claim;
use egui::{Event, Key};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MAPVK_VK_TO_VSC, MapVirtualKeyW};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

pub fn screen_scale() -> Option<f64> {
    // SAFETY: it takes nothing and only reads a setting.
    Some(f64::from(unsafe { GetDpiForSystem() }) / 96.0)
}

pub struct Embedding {
    window: isize,
}

impl Embedding {
    pub fn new(window: &WindowContext) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Win32(handle) => Some(Self {
                window: handle.hwnd.get(),
            }),
            _ => None,
        }
    }

    /// The system itself stops asking a hidden window to draw.
    pub fn is_hidden(&self) -> bool {
        false
    }

    /// Nothing here stands in the way of it.
    pub fn allow_resizing(&self) {}

    pub fn pass_keys_on(&self, context: &egui::Context, claim: Claim) {
        if claim == Claim::Everything {
            return;
        }
        for event in context.input(|input| input.events.clone()) {
            if let Event::Key {
                key,
                pressed,
                repeat,
                ..
            } = event
                && let Some(code) = virtual_key(key)
            {
                self.post(code, pressed, repeat);
            }
        }
    }

    fn post(&self, code: u8, pressed: bool, repeat: bool) {
        const WAS_DOWN: u32 = 1 << 30;
        const GOING_UP: u32 = 1 << 31;
        let (message, flags) = match (pressed, repeat) {
            (true, false) => (WM_KEYDOWN, 0),
            (true, true) => (WM_KEYDOWN, WAS_DOWN),
            (false, _) => (WM_KEYUP, WAS_DOWN | GOING_UP),
        };
        // SAFETY: no pointer is followed, and a stale window handle only makes a call fail.
        unsafe {
            let details = flags | MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) << 16 | 1;
            let parent = GetParent(self.window as _);
            if !parent.is_null() {
                PostMessageW(parent, message, code.into(), details as isize);
            }
        }
    }
}

/// The codes of the space bar and of the letters are their ASCII capitals.
fn virtual_key(key: Key) -> Option<u8> {
    match key.name().as_bytes() {
        b"Space" => Some(b' '),
        &[letter] if letter.is_ascii_uppercase() => Some(letter),
        _ => None,
    }
}
