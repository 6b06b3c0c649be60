//! macOS needs little help: unwanted keys go up the responder chain, and sizes are in points.

use crate::editor::keys::Claim;
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{AppKitWindowHandle, HasWindowHandle, RawWindowHandle};
use std::ffi::{c_char, c_void};
use std::num::NonZeroUsize;
use std::ptr::NonNull;

#[link(name = "objc")]
unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> *const c_void;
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

    /// The dialog becomes a sheet on the view's window.
    pub fn dialog_parent(self) -> Option<RawWindowHandle> {
        Some(AppKitWindowHandle::new(NonNull::with_exposed_provenance(self.0)).into())
    }
}

pub struct Embedding;

impl Embedding {
    pub fn new(_window: WindowId) -> Option<Self> {
        Some(Self)
    }

    /// The system itself stops asking a hidden window to draw.
    pub fn is_hidden(&self) -> bool {
        false
    }

    /// Nothing here stands in the way of it.
    pub fn allow_resizing(&self) {}

    pub fn set_claim(&self, _claim: Claim) {}

    pub fn pass_keys_on(&self) {}
}
