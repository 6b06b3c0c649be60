//! For the command, which opens no window, and for macOS. There AccessKit registers classes under
//! fixed names, so that a second plugin that used it, even our other format, would crash the host.

use super::{Adapter, Inbox, WindowId};

pub(super) fn connect(_window: WindowId, _inbox: &Inbox) -> Option<Box<dyn Adapter>> {
    None
}
