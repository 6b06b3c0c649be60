//! X11: sees to it that the editor starts to draw.
//!
//! baseview draws when the server answers its request for the next refresh of the screen. It sends
//! the first request at once, listens for answers only when its window is shown, and never asks
//! twice. So if a host is slower than one refresh, the editor stays blank. Answers go to all who
//! listen, and so this repeats that first request until baseview has sent its second.

use std::error::Error;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::present::{CompleteKind, ConnectionExt, EventMask};
use x11rb::protocol::xproto::Window;
use x11rb::rust_connection::RustConnection;

/// The number that baseview gives its first request.
const FIRST_SERIAL: u32 = 0;
const PAUSE: Duration = Duration::from_millis(50);

/// Dropping it ends its thread, if that has not ended by itself.
pub struct Starter {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Starter {
    pub fn new(window: Window) -> Option<Self> {
        let (stop, stopped) = mpsc::channel();
        // On a server without these requests it fails at once, and baseview uses a timer.
        let work = move || drop(ask_until_drawing(window, &stopped));
        let thread = Some(thread::Builder::new().spawn(work).ok()?);
        Some(Self { stop, thread })
    }
}

impl Drop for Starter {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn ask_until_drawing(window: Window, stopped: &Receiver<()>) -> Result<(), Box<dyn Error>> {
    let (connection, _) = RustConnection::connect(None)?;
    let listener = connection.generate_id()?;
    (connection.present_select_input(listener, window, EventMask::COMPLETE_NOTIFY)?).check()?;
    while stopped.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
        while let Some(event) = connection.poll_for_event()? {
            if let Event::PresentCompleteNotify(answer) = event
                && answer.kind == CompleteKind::NOTIFY_MSC
                && answer.serial != FIRST_SERIAL
            {
                return Ok(());
            }
        }
        (connection.present_notify_msc(window, FIRST_SERIAL, 0, 1, 0)?).check()?;
    }
    Ok(())
}
