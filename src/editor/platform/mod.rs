//! What the window library leaves undone on each system: it swallows the keys that the editor does
//! not want, and cannot tell the screen's scale before there is a window.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod system;

pub use system::{KeyRelay, screen_scale};
