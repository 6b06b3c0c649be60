//! A proxy for the host's `IPlugFrame`, which nice-plug uses while the editor is open.
//!
//! It forwards requests to resize on behalf of our view. On Linux it also connects nice-plug's
//! event handler to the host's run loop, because nice-plug never unregisters or frees that handler.

use super::run_loop::Watch;
use super::{lock, retain, store};
use std::sync::{Arc, Mutex};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr};

pub struct Frame {
    /// The view that the host knows. It disconnects this frame before it is freed.
    view: *mut IPlugView,
    host: Mutex<Option<ComPtr<IPlugFrame>>>,
    watch: Mutex<Option<Watch>>,
    handler: Mutex<Option<Arc<InnerHandler>>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl Frame {
    pub fn new(view: *mut IPlugView) -> Self {
        Self {
            view,
            host: Mutex::default(),
            watch: Mutex::default(),
            handler: Mutex::default(),
        }
    }

    /// Once nice-plug has been given this frame. `None` disconnects it.
    pub fn connect(&self, host: Option<ComPtr<IPlugFrame>>) {
        store(&self.watch, None);
        let handler = lock(&self.handler).clone();
        if let Some(handler) = handler
            && let Some(run_loop) = host.as_ref().and_then(ComPtr::cast)
        {
            // The host may keep what it is given for longer than it should.
            let weak = Arc::downgrade(&handler);
            let watch = Watch::new(run_loop, handler.descriptor, move || {
                if let Some(handler) = weak.upgrade() {
                    // SAFETY: we hold a reference to it.
                    unsafe { handler.object.onFDIsSet(handler.descriptor) }
                }
            });
            store(&self.watch, watch);
        }
        store(&self.host, host);
    }

    /// Once nice-plug has let go of this frame.
    pub fn free_handler(&self) {
        store(&self.handler, None);
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        let host = lock(&self.host).clone();
        host.map_or(kResultFalse, |host| unsafe {
            host.resizeView(self.view, size)
        })
    }
}

/// nice-plug registers one handler, when it is given the frame, and no timer.
impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, object: *mut IEventHandler, descriptor: i32) -> tresult {
        let handler = unsafe { retain(object) }.map(|object| InnerHandler { object, descriptor });
        store(&self.handler, handler.map(Arc::new));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, _object: *mut IEventHandler) -> tresult {
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

struct InnerHandler {
    object: ComPtr<IEventHandler>,
    descriptor: FileDescriptor,
}

/// The handler holds a reference to itself, which keeps its two sockets open for ever.
impl Drop for InnerHandler {
    fn drop(&mut self) {
        let object = self.object.as_ptr().cast::<FUnknown>();
        // SAFETY: nice-plug's view has let go of the handler, and nobody else has seen it. So a
        // reference besides ours is its own, which it never releases. The count is exact, since the
        // vst3 crate made the object; and were there no such reference, nothing would be done.
        unsafe {
            let table = &*(*object).vtbl;
            (table.addRef)(object);
            if (table.release)(object) == 2 {
                (table.release)(object);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    /// In another version the spare reference could be a real one. Read its `view.rs` first.
    #[test]
    fn no_other_nice_plug_than_the_one_that_leaks_can_be_built_in() {
        let manifest: toml::Table = include_str!("../../../Cargo.toml").parse().unwrap();
        let version = &manifest["dependencies"]["nice-plug"]["version"];
        assert_eq!(version.as_str(), Some("=0.4.2"));
    }
}
