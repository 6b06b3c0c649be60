//! What the window library leaves undone on each system: it swallows the keys that the editor does
//! not want, cannot tell the screen's scale before there is a window, and on X11 does not know how
//! hosts hide and resize it.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod system;

pub use system::{Embedding, screen_scale};
