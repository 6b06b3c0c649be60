//! The editor as the host holds it: nice-plug's view, which here also takes a scale and a size
//! before it is attached, asks for room when a scale changes its size, and leaves nothing behind
//! when removed.

use super::frame::Frame;
use super::relay::{Relay, Source};
use super::{interface, lock, retain, store};
use crate::editor::{Scale, Size};
use nice_plug::editor::dpi::NativeSize;
use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

/// nice-plug sends all its news to its latest view, so an instance makes only one, and all of ours
/// wrap it.
#[derive(Clone)]
pub struct InnerView {
    view: ComPtr<IPlugView>,
    is_attached: Arc<AtomicBool>,
}

impl InnerView {
    pub fn new(view: ComPtr<IPlugView>) -> Self {
        Self {
            view,
            is_attached: Arc::default(),
        }
    }
}

pub struct View {
    inner: ComPtr<IPlugView>,
    /// Through this view or another.
    inner_is_attached: Arc<AtomicBool>,
    size: Size,
    relay: ComWrapper<Relay>,
    /// This view, as the host knows it.
    own_pointer: AtomicPtr<IPlugView>,
    host_frame: Mutex<Option<ComPtr<IPlugFrame>>>,
    /// Present while attached.
    frame: Mutex<Option<ComWrapper<Frame>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    pub fn wrap(inner: InnerView, size: Size, relay: ComWrapper<Relay>) -> ComPtr<IPlugView> {
        let view = ComWrapper::new(Self {
            inner: inner.view,
            inner_is_attached: inner.is_attached,
            size,
            relay,
            own_pointer: AtomicPtr::default(),
            host_frame: Mutex::default(),
            frame: Mutex::default(),
        });
        let pointer = interface(&view);
        view.own_pointer.store(pointer.as_ptr(), Relaxed);
        pointer
    }

    fn frame(&self) -> Option<ComWrapper<Frame>> {
        lock(&self.frame).clone()
    }

    /// Joins the open editor to the host's frame and run loop, or with `None` parts them.
    fn connect(&self, host: Option<ComPtr<IPlugFrame>>) {
        if let Some(frame) = self.frame() {
            let run_loop = host.as_ref().and_then(ComPtr::cast);
            frame.connect(host);
            self.relay.listen(Source::Window, run_loop);
        }
    }

    fn drop_frame(&self) {
        self.connect(None);
        let frame = lock(&self.frame).take();
        if let Some(frame) = frame {
            // SAFETY: null is how a frame is taken away.
            unsafe { self.inner.setFrame(ptr::null_mut()) };
            frame.free_handler();
            self.inner_is_attached.store(false, Relaxed);
        }
    }

    /// The right and the bottom edge.
    fn edges(&self) -> [i32; 2] {
        let mut rectangle = rectangle([0, 0]);
        // SAFETY: it writes to the variable.
        unsafe { self.inner.getSize(&mut rectangle) };
        [rectangle.right, rectangle.bottom]
    }

    /// Asks the host for room if `change` leaves the editor at another size.
    fn following_size(&self, change: impl FnOnce() -> tresult) -> tresult {
        let before = self.edges();
        let result = change();
        if let Some(frame) = self.frame()
            && let after = self.edges()
            && after != before
        {
            // SAFETY: the frame names the view itself.
            unsafe { frame.resizeView(ptr::null_mut(), &mut rectangle(after)) };
        }
        result
    }
}

fn rectangle([right, bottom]: [i32; 2]) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right,
        bottom,
    }
}

/// `None` if it is empty.
fn extent(rectangle: &ViewRect) -> Option<NativeSize<u32>> {
    let length = |from, to: i32| (from < to).then(|| to.abs_diff(from));
    Some(NativeSize::new(
        length(rectangle.left, rectangle.right)?,
        length(rectangle.top, rectangle.bottom)?,
    ))
}

/// For a host that lets go of a view without removing it.
impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer.
        unsafe { self.removed() };
    }
}

impl IPlugViewTrait for View {
    unsafe fn setFrame(&self, host: *mut IPlugFrame) -> tresult {
        let host = unsafe { retain(host) };
        store(&self.host_frame, host.clone());
        self.connect(host);
        kResultOk
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        if self.inner_is_attached.swap(true, Relaxed) {
            return kResultFalse;
        }
        self.following_size(|| {
            let frame = ComWrapper::new(Frame::new(self.own_pointer.load(Relaxed)));
            unsafe {
                self.inner
                    .setFrame(interface::<IPlugFrame>(&frame).as_ptr())
            };
            store(&self.frame, Some(frame));
            let host = lock(&self.host_frame).clone();
            self.connect(host);
            let result = unsafe { self.inner.attached(parent, kind) };
            if result != kResultOk {
                self.drop_frame();
            }
            result
        })
    }

    unsafe fn removed(&self) -> tresult {
        if self.frame().is_none() {
            return kResultFalse;
        }
        // A gesture that is still open ends in this call, so the run loop is left only after it.
        let result = unsafe { self.inner.removed() };
        self.drop_frame();
        result
    }

    unsafe fn onSize(&self, rectangle: *mut ViewRect) -> tresult {
        if self.inner_is_attached.load(Relaxed) {
            return unsafe { self.inner.onSize(rectangle) };
        }
        let Some(wish) = unsafe { rectangle.as_ref() }.and_then(extent) else {
            return kResultFalse;
        };
        self.size.set(wish);
        kResultOk
    }

    unsafe fn checkSizeConstraint(&self, rectangle: *mut ViewRect) -> tresult {
        let Some(rectangle) = (unsafe { rectangle.as_mut() }) else {
            return kInvalidArgument;
        };
        // A drag past the opposite corner wishes for as little as can be.
        let wish = extent(rectangle).unwrap_or(NativeSize::new(0, 0));
        let size = self.size.nearest_to(wish);
        rectangle.right = rectangle.left.saturating_add_unsigned(size.width);
        rectangle.bottom = rectangle.top.saturating_add_unsigned(size.height);
        kResultOk
    }

    pass_on! { IPlugViewTrait:
        fn isPlatformTypeSupported(kind: FIDString) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn canResize() -> tresult;
        fn onFocus(has_focus: TBool) -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn onKeyDown(character: char16, key: i16, modifiers: i16) -> tresult;
        fn onKeyUp(character: char16, key: i16, modifiers: i16) -> tresult;
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        // On macOS sizes are in points, and the system does the scaling.
        if cfg!(target_os = "macos") || !Scale::RANGE.contains(&scale.into()) {
            return kResultFalse;
        }
        self.following_size(|| {
            let is_open = self.inner_is_attached.load(Relaxed);
            self.size.scale.suggest(scale.into(), is_open);
            match self.inner.cast::<IPlugViewContentScaleSupport>() {
                Some(inner) if is_open => unsafe { inner.setContentScaleFactor(scale) },
                _ => kResultOk,
            }
        })
    }
}
