//! What the window library leaves undone on each system: it swallows the keys that the editor does
//! not want, cannot tell the screen's scale before there is a window, on X11 does not know how
//! hosts hide and resize it and may never start drawing, and on an older macOS crashes. Nor does
//! it keep a host from unloading code that still runs.

mod residence;
mod scale;
#[cfg(target_os = "linux")]
mod starter;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod system;

pub use residence::keep_library_loaded;
pub use scale::Scale;
pub use system::{Embedding, WindowId, can_open_window, when_dialogs_are_safe};
