//! The way onto a Linux host's UI thread: its run loop calls back when a descriptor can be read.
//! Hosts on other systems have none.

use super::interface;
use std::sync::Arc;
use vst3::Steinberg::Linux::{
    FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait,
};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

/// The host watches the descriptor until this is dropped.
pub struct Watch {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<IEventHandler>,
}

impl Watch {
    pub fn new(
        run_loop: ComPtr<IRunLoop>,
        descriptor: FileDescriptor,
        work: impl Fn() + Send + Sync + 'static,
    ) -> Option<Self> {
        let handler = interface(&ComWrapper::new(Handler(Arc::new(work))));
        // SAFETY: the handler lives until it is unregistered.
        let result = unsafe { run_loop.registerEventHandler(handler.as_ptr(), descriptor) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        // SAFETY: both are alive, since we hold references.
        unsafe { self.run_loop.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

struct Handler(Arc<dyn Fn() + Send + Sync>);

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _descriptor: FileDescriptor) {
        // The work may lead the host to close the window, which drops this handler.
        let work = self.0.clone();
        work();
    }
}

/// Any thread may ring it, and the UI thread then does the work.
#[cfg(unix)]
pub struct Bell {
    _watch: Watch,
    /// A socket, because Ardour watches nothing else.
    sender: std::os::unix::net::UnixStream,
}

#[cfg(unix)]
impl Bell {
    pub fn new(
        run_loop: ComPtr<IRunLoop>,
        work: impl Fn() + Send + Sync + 'static,
    ) -> Option<Self> {
        use std::io::Read;
        use std::os::fd::AsRawFd;
        let (sender, receiver) = std::os::unix::net::UnixStream::pair().ok()?;
        sender.set_nonblocking(true).ok()?;
        receiver.set_nonblocking(true).ok()?;
        let _watch = Watch::new(run_loop, receiver.as_raw_fd(), move || {
            while matches!((&receiver).read(&mut [0; 64]), Ok(1..)) {}
            work();
        })?;
        Some(Self { _watch, sender })
    }

    pub fn ring(&self) {
        // A socket that is full will wake the host all the same.
        let _ = std::io::Write::write(&mut &self.sender, &[0]);
    }
}

#[cfg(not(unix))]
pub enum Bell {}

#[cfg(not(unix))]
impl Bell {
    pub fn new(_run_loop: ComPtr<IRunLoop>, _work: impl Fn()) -> Option<Self> {
        None
    }

    pub fn ring(&self) {}
}
