//! Windows: baseview takes every key for the editor out of the host's message loop, with a hook. A
//! later hook is called first, so ours sees each key before that, and gives the host its share.

use crate::editor::edits::Direction;
use crate::editor::keys::{Claim, Keys};
use crate::shared::lock;
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle, Win32WindowHandle};
use std::collections::BTreeMap;
use std::num::NonZeroIsize;
use std::ptr;
use std::sync::{Mutex, MutexGuard};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    GetKeyState, SetFocus, VIRTUAL_KEY, VK_CONTROL, VK_DOWN, VK_ESCAPE, VK_MENU, VK_PRIOR,
    VK_RETURN, VK_SHIFT, VK_TAB,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GA_ROOT, GetAncestor, GetParent, HC_ACTION, MSG, PM_REMOVE, PostMessageW,
    SetWindowsHookExW, UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP, WM_LBUTTONDOWN,
    WM_MBUTTONDOWN, WM_RBUTTONDOWN, WM_SYSKEYDOWN, WM_SYSKEYUP, WM_XBUTTONDOWN,
};

pub fn can_open_window() -> bool {
    true
}

/// The host knows which monitor the window will be on.
pub fn expected_scale(suggested: Option<f64>) -> Option<f64> {
    // SAFETY: it takes nothing and only reads a setting.
    suggested.or_else(|| Some(f64::from(unsafe { GetDpiForSystem() }) / 96.0))
}

#[derive(Clone, Copy)]
pub struct WindowId(pub isize);

impl WindowId {
    pub fn of(window: &WindowContext) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Win32(handle) => Some(Self(handle.hwnd.get())),
            _ => None,
        }
    }

    /// The host's window round the editor.
    pub fn dialog_parent(self) -> Option<RawWindowHandle> {
        // SAFETY: a stale handle only makes the call fail.
        let root = unsafe { GetAncestor(self.0 as HWND, GA_ROOT) };
        Some(Win32WindowHandle::new(NonZeroIsize::new(root as isize)?).into())
    }
}

/// One hook serves all the editors on a thread, or each would give the host the same key.
struct Hook {
    handle: isize,
    claims: BTreeMap<isize, Claim>,
    /// Those that wait for their window's next frame.
    shortcuts: Vec<(isize, Direction)>,
}

/// By their threads' IDs.
fn hooks() -> MutexGuard<'static, BTreeMap<u32, Hook>> {
    static HOOKS: Mutex<BTreeMap<u32, Hook>> = Mutex::new(BTreeMap::new());
    lock(&HOOKS)
}

fn this_thread() -> u32 {
    // SAFETY: it takes nothing and cannot fail.
    unsafe { GetCurrentThreadId() }
}

pub struct Embedding {
    window: isize,
    thread: u32,
}

impl Embedding {
    /// On the window's thread, once baseview has set its own hook.
    pub fn new(WindowId(window): WindowId) -> Option<Self> {
        let thread = this_thread();
        let mut hooks = hooks();
        let hook = hooks.entry(thread).or_insert_with(|| Hook {
            // SAFETY: the hook is removed with the last editor, before the library can be unloaded.
            handle: unsafe {
                SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), ptr::null_mut(), thread)
            } as isize,
            claims: BTreeMap::new(),
            shortcuts: Vec::new(),
        });
        hook.claims.insert(window, Claim::default());
        Some(Self { window, thread })
    }

    /// The system itself stops asking a hidden window to draw.
    pub fn is_hidden(&self) -> bool {
        false
    }

    /// Nothing here stands in the way of it.
    pub fn allow_resizing(&self) {}

    /// Holds for the keys that come before the next frame.
    pub fn set_claim(&self, claim: Claim) {
        if let Some(hook) = hooks().get_mut(&self.thread) {
            hook.claims.insert(self.window, claim);
        }
    }

    /// Returns the latest shortcuts. The hook has given the host its keys as they came.
    pub fn sort_keys(&self, _context: &egui::Context) -> Vec<Direction> {
        let mut hooks = hooks();
        let waiting = hooks.get_mut(&self.thread).map(|hook| &mut hook.shortcuts);
        let own = |list: &mut Vec<_>| {
            let own = list.extract_if(.., |&mut (window, _)| window == self.window);
            own.map(|(_, direction)| direction).collect()
        };
        waiting.map(own).unwrap_or_default()
    }
}

impl Drop for Embedding {
    fn drop(&mut self) {
        hooks().retain(|_, hook| {
            hook.claims.remove(&self.window);
            if hook.claims.is_empty() {
                // SAFETY: the handle is ours, and is not used again.
                unsafe { UnhookWindowsHookEx(hook.handle as _) };
            }
            !hook.claims.is_empty()
        });
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: for this kind of hook `message` leads to a message, which the hook may change.
    unsafe {
        if code == HC_ACTION as i32 && removal as u32 & PM_REMOVE != 0 {
            let message = &mut *(message as *mut MSG);
            focus_on_a_click(message);
            share_with_host(message);
        }
        CallNextHookEx(ptr::null_mut(), code, removal, message)
    }
}

/// `None` for a window that is no editor.
fn claim_of(window: HWND) -> Option<Claim> {
    let hooks = hooks();
    let claims = &hooks.get(&this_thread())?.claims;
    claims.get(&(window as isize)).copied()
}

/// baseview would do this itself. But if no window had the focus, it takes any old error on the
/// host's thread for a failure, and panics.
fn focus_on_a_click(message: &MSG) {
    let buttons = [
        WM_LBUTTONDOWN,
        WM_RBUTTONDOWN,
        WM_MBUTTONDOWN,
        WM_XBUTTONDOWN,
    ];
    if buttons.contains(&message.message) && claim_of(message.hwnd).is_some() {
        // SAFETY: a stale handle only makes the call fail.
        unsafe { SetFocus(message.hwnd) };
    }
}

fn share_with_host(message: &mut MSG) {
    let is_system_key = matches!(message.message, WM_SYSKEYDOWN | WM_SYSKEYUP);
    if !is_system_key && !matches!(message.message, WM_KEYDOWN | WM_KEYUP) {
        return;
    }
    let Some(claim) = claim_of(message.hwnd) else {
        return;
    };
    let key = message.wParam as VIRTUAL_KEY;
    if let Some(direction) = shortcut(claim, key) {
        if message.message == WM_KEYDOWN
            && let Some(hook) = hooks().get_mut(&this_thread())
        {
            hook.shortcuts.push((message.hwnd as isize, direction));
        }
        return;
    }
    let is_for_host = match claim.keys {
        Keys::Everything => false,
        Keys::Navigation => is_system_key || !is_navigation(key),
        Keys::Nothing => true,
    };
    // SAFETY: no pointer is followed, and a stale window handle only makes a call fail.
    unsafe {
        let parent = GetParent(message.hwnd);
        if !is_for_host || parent.is_null() {
            return;
        }
        if is_system_key {
            // The editor uses no key with Alt, and the system would act on each copy of an Alt+F4.
            message.hwnd = parent;
        } else {
            // The editor keeps its copy, since Tab is how a control first gets the focus. A posted
            // message is read before the next key, so Shift and Ctrl are still as they were.
            PostMessageW(parent, message.message, message.wParam, message.lParam);
        }
    }
}

fn is_navigation(key: VIRTUAL_KEY) -> bool {
    // The page keys, Home, End and the arrows lie in one run.
    matches!(key, VK_TAB | VK_RETURN | VK_ESCAPE | VK_PRIOR..=VK_DOWN)
}

/// A letter's key has the number of its capital, and others have those of the small letters.
fn shortcut(claim: Claim, key: VIRTUAL_KEY) -> Option<Direction> {
    // SAFETY: it only reads the state of the keys, as of the message in hand.
    let is_down = |key: VIRTUAL_KEY| unsafe { GetKeyState(key.into()) < 0 };
    let letter = char::from_u32(key.into()).filter(char::is_ascii_uppercase)?;
    (claim.shortcut(letter, is_down(VK_SHIFT))).filter(|_| is_down(VK_CONTROL) && !is_down(VK_MENU))
}

/// rfd shows its dialog from another thread, so the frame need not end first.
pub fn when_dialogs_are_safe(work: Box<dyn FnOnce() + Send>) {
    work();
}
