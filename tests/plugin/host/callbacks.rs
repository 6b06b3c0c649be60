//! The host's side of CLAP: what the plugin may ask of it.

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;
use std::cell::Cell;
use std::sync::Mutex;

thread_local! {
    /// A test's one thread plays both parts in turn. The editor's thread is neither.
    pub static PART: Cell<Option<Part>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Main,
    /// The main thread, within `activate`.
    Activation,
    Audio,
}

pub struct Callbacks;

impl HostHandlers for Callbacks {
    type Shared<'a> = Requests;
    type MainThread<'a> = OnThread<'a>;
    type AudioProcessor<'a> = OnThread<'a>;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _shared: &Requests) {
        extensions.register::<HostGui>().register::<HostLatency>();
        extensions
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostTail>()
            .register::<HostThreadCheck>();
    }
}

pub struct Requests {
    /// Restarts, and news of the latency, the tail and unsaved changes.
    /// There is room, so as not to allocate.
    pub heard: Mutex<Vec<&'static str>>,
    pub size: Mutex<Option<GuiSize>>,
}

impl Requests {
    pub fn new() -> Self {
        let heard = Mutex::new(Vec::with_capacity(64));
        // On macOS a mutex allocates when first locked, which would be laid at the plugin's door.
        drop(heard.lock());
        Self {
            heard,
            size: Mutex::default(),
        }
    }

    fn hear(&self, call: &'static str) {
        let mut heard = self.heard.lock().unwrap();
        if heard.len() < heard.capacity() {
            heard.push(call);
        }
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.hear("restart");
    }

    // This host processes and calls back after every block, asked or not.
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {}
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        matches!(PART.get(), Some(Part::Main | Part::Activation))
    }

    fn is_audio_thread(&self) -> bool {
        PART.get() == Some(Part::Audio)
    }
}

impl HostGuiImpl for Requests {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn resize_hints_changed(&self) {}
    fn closed(&self, _was_destroyed: bool) {}
}

/// Takes the calls that are for the main thread alone, or the audio thread alone.
pub struct OnThread<'a>(pub &'a Requests);

impl<'a> MainThreadHandler<'a> for OnThread<'a> {}

impl<'a> AudioProcessorHandler<'a> for OnThread<'a> {}

impl HostLatencyImpl for OnThread<'_> {
    fn changed(&self) {
        self.0.hear(match PART.get() {
            Some(Part::Activation) => "latency, in activation",
            _ => "latency, out of turn",
        });
    }
}

impl HostStateImpl for OnThread<'_> {
    fn mark_dirty(&self) {
        self.0.hear(match PART.get() {
            Some(Part::Main) => "dirty",
            _ => "dirty, out of turn",
        });
    }
}

impl HostTailImpl for OnThread<'_> {
    fn changed(&mut self) {
        self.0.hear(match PART.get() {
            Some(Part::Audio) => "tail",
            _ => "tail, out of turn",
        });
    }
}

impl HostParamsImplMainThread for OnThread<'_> {
    fn rescan(&self, _flags: ParamRescanFlags) {}
    fn clear(&self, _id: ClapId, _flags: ParamClearFlags) {}
}
