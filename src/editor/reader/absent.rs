//! A screen-reader adapter that does nothing, for macOS and for the command, which opens no window.
//!
//! On macOS, AccessKit registers classes under fixed names. Loading a second plugin that uses it,
//! even Ripieno in its other format, would crash the host.

use super::{Adapter, Inbox, WindowId};

pub(super) fn connect(_window: WindowId, _inbox: &Inbox) -> Option<Box<dyn Adapter>> {
    None
}
