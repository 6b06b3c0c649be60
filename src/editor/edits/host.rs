//! How the editor reaches the host: by changing parameters, and by tasks on its main thread.

use nice_plug::context::gui::GuiContext;
use std::sync::Arc;

/// Work for the host's main thread.
pub type Task = Box<dyn FnOnce() + Send>;
/// Runs a task there, with or without a window. Once the plugin has gone, it drops the task.
pub type MainThread = Arc<dyn Fn(Task) + Send + Sync>;

#[derive(Clone)]
pub struct Host {
    pub parameters: GuiContext,
    pub main_thread: MainThread,
}
