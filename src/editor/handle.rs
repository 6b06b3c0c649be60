//! Makes closing the window wait until the window is really gone.
//!
//! On X11 the window has a thread of its own, and baseview often returns from closing while that
//! thread is still taking it down. A host may then destroy the parent window under it, or unload
//! the code that it is running.

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};
use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

/// Dropping it tells the [`Vigil`] that the window's thread has ended.
pub struct Pulse(#[expect(dead_code, reason = "it is only ever dropped")] Sender<()>);

/// Dropping it waits for the [`Pulse`] to be dropped.
pub struct Vigil(Receiver<()>);

pub fn vigil() -> (Pulse, Vigil) {
    let (sender, receiver) = mpsc::channel();
    (Pulse(sender), Vigil(receiver))
}

impl Pulse {
    /// Call it on the window's thread. Other systems use the host's thread, and need no wait.
    pub fn keep_until_thread_ends(self) {
        thread_local!(static PULSE: Cell<Option<Pulse>> = const { Cell::new(None) });
        if cfg!(target_os = "linux") {
            PULSE.set(Some(self));
        }
    }
}

impl Drop for Vigil {
    fn drop(&mut self) {
        // A stuck graphics driver must not hang the host.
        let _ = self.0.recv_timeout(Duration::from_secs(3));
    }
}

/// The fields are dropped in this order.
pub struct OpenWindow {
    window: baseview::Window,
    _vigil: Vigil,
}

/// Passes every call on.
pub struct Handle(EguiEditorHandle);

impl Handle {
    pub fn wrap(spawned: SpawnedEditor<EguiEditorHandle>, vigil: Vigil) -> SpawnedEditor<Self> {
        SpawnedEditor {
            handle: Self(spawned.handle),
            window: OpenWindow {
                window: spawned.window,
                _vigil: vigil,
            },
        }
    }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(open: OpenWindow) -> Outcome {
        EguiEditorHandle::run_until_closed(open.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> Outcome {
        self.0.set_parent(parent, &open.window)
    }

    fn show(&self, open: &OpenWindow) -> Outcome {
        self.0.show(&open.window)
    }

    fn hide(&self, open: &OpenWindow) -> Outcome {
        self.0.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Outcome {
        self.0.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &open.window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &OpenWindow) -> Outcome {
        self.0.set_fallback_scale_factor(scale, &open.window)
    }

    fn host_main_thread_callback(&self, open: &OpenWindow) {
        self.0.host_main_thread_callback(&open.window);
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, key: &str, travel: f32) {
        self.0.param_value_changed(key, travel);
    }

    fn param_modulation_changed(&self, key: &str, offset: f32) {
        self.0.param_modulation_changed(key, offset);
    }
}
