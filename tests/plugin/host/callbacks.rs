//! The host's side of CLAP: what the plugin may ask of it.

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    /// A test's one thread plays both parts in turn. The editor's thread is neither.
    pub static PART: Cell<Option<Part>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Main,
    Audio,
}

pub struct Callbacks;

impl HostHandlers for Callbacks {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _shared: &Requests) {
        extensions.register::<HostGui>().register::<HostLatency>();
        extensions
            .register::<HostParams>()
            .register::<HostThreadCheck>();
    }
}

#[derive(Default)]
pub struct Requests {
    pub restart: AtomicBool,
    pub size: Mutex<Option<GuiSize>>,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restart.store(true, Ordering::Relaxed);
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
        PART.get() == Some(Part::Main)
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

pub struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _flags: ParamRescanFlags) {}
    fn clear(&self, _id: ClapId, _flags: ParamClearFlags) {}
}
