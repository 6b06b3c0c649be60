//! macOS needs little help: unwanted keys go up the responder chain, and sizes are in points.

use crate::editor::edits::Direction;
use crate::editor::keys::Claim;
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{AppKitWindowHandle, HasWindowHandle, RawWindowHandle};
use std::cell::Cell;
use std::ffi::{c_char, c_void};
use std::num::NonZeroUsize;
use std::ptr::NonNull;

#[link(name = "objc")]
unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> *const c_void;
    fn objc_msgSend(receiver: *mut c_void, selector: *const c_void) -> *const c_void;
    fn sel_registerName(name: *const c_char) -> *const c_void;
    fn class_getInstanceMethod(class: *const c_void, selector: *const c_void) -> *const c_void;
}

/// baseview paces its drawing with a method that came with macOS 14. This asks for the method,
/// since a host that was built long ago is told a false version of the system.
pub fn can_open_window() -> bool {
    // SAFETY: both names are C strings, and a null class gives a null method.
    unsafe {
        let selector = sel_registerName(c"displayLinkWithTarget:selector:".as_ptr());
        !class_getInstanceMethod(objc_getClass(c"NSView".as_ptr()), selector).is_null()
    }
}

pub fn expected_scale(_suggested: Option<f64>) -> Option<f64> {
    None
}

/// The address of the editor's view.
#[derive(Clone, Copy)]
pub struct WindowId(NonZeroUsize);

impl WindowId {
    pub fn of(window: &WindowContext) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::AppKit(handle) => Some(Self(handle.ns_view.expose_provenance())),
            _ => None,
        }
    }

    /// The dialog becomes a sheet on the view's window. rfd would panic if the host had taken the
    /// view out of it.
    pub fn dialog_parent(self) -> Option<RawWindowHandle> {
        let view = NonNull::with_exposed_provenance(self.0);
        // SAFETY: the view is alive, and this method takes nothing and returns a pointer.
        let window = unsafe { objc_msgSend(view.as_ptr(), sel_registerName(c"window".as_ptr())) };
        (!window.is_null()).then(|| AppKitWindowHandle::new(view).into())
    }
}

pub struct Embedding(Cell<Claim>);

impl Embedding {
    pub fn new(_window: WindowId) -> Option<Self> {
        Some(Self(Cell::default()))
    }

    /// The system itself stops asking a hidden window to draw.
    pub fn is_hidden(&self) -> bool {
        false
    }

    /// Nothing here stands in the way of it.
    pub fn allow_resizing(&self) {}

    /// Holds for the keys that come before the next frame.
    pub fn set_claim(&self, claim: Claim) {
        self.0.set(claim);
    }

    /// Returns the latest shortcuts.
    pub fn sort_keys(&self, context: &egui::Context) -> Vec<Direction> {
        self.0.get().shortcuts_in(context)
    }
}

/// After the frame. Where rfd cannot show a sheet it runs a loop of its own, which would draw the
/// window again while the frame still has it borrowed.
pub fn when_dialogs_are_safe(work: Box<dyn FnOnce() + Send>) {
    dispatch2::DispatchQueue::main().exec_async(work);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_dialog_does_not_start_at_once() {
        let (sender, receiver) = std::sync::mpsc::channel();
        super::when_dialogs_are_safe(Box::new(move || sender.send(()).unwrap_or_default()));
        // No test runs the main thread's queue.
        assert_eq!(
            receiver.try_recv(),
            Err(std::sync::mpsc::TryRecvError::Empty)
        );
    }
}
