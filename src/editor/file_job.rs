//! Asks for a file and works on it, on a thread of its own, so that the host never waits.

use super::platform::WindowId;
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawWindowHandle, WindowHandle,
};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Question {
    pub title: &'static str,
    pub kind: &'static str,
    pub extensions: &'static [&'static str],
}

/// The chosen file, `None` if the user cancelled, or why no dialog could be shown.
pub type Answer = Pin<Box<dyn Future<Output = Result<Option<PathBuf>, String>> + Send>>;
/// Opens a file dialog, and returns at once.
pub type Dialog = Arc<dyn Fn(Question) -> Answer + Send + Sync>;

/// The window that a dialog belongs to. Without one it may open behind a host's floating window.
struct Parent(RawWindowHandle);

impl HasWindowHandle for Parent {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: a `Parent` lasts for part of one frame of the editor, whose window is open.
        Ok(unsafe { WindowHandle::borrow_raw(self.0) })
    }
}

/// rfd uses the display only under Wayland, and the editor's window is never Wayland's.
impl HasDisplayHandle for Parent {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Err(HandleError::NotSupported)
    }
}

/// To be called while the editor draws a frame.
pub fn system_dialog(question: Question, editor: Option<WindowId>) -> Answer {
    /// No person cancels a dialog this soon.
    const NEVER_SHOWN: Duration = Duration::from_millis(250);
    // Linux's dialogs match extensions by case.
    let capitals = question
        .extensions
        .iter()
        .map(|ending| ending.to_uppercase());
    let extensions: Vec<_> = (question.extensions.iter().map(|&ending| ending.to_owned()))
        .chain(capitals)
        .collect();
    let mut dialog = rfd::AsyncFileDialog::new().set_title(question.title);
    if let Some(parent) = editor.and_then(WindowId::dialog_parent) {
        dialog = dialog.set_parent(&Parent(parent));
    }
    // macOS merges the filters into one, and would hide a file that is named otherwise.
    if !cfg!(target_os = "macos") {
        dialog = (dialog.add_filter(question.kind, &extensions)).add_filter("All files", &["*"]);
    }
    let asked_at = Instant::now();
    let picked = dialog.pick_file();
    Box::pin(async move {
        match picked.await {
            None if cfg!(target_os = "linux") && asked_at.elapsed() < NEVER_SHOWN => {
                Err("No file dialog opened. It needs xdg-desktop-portal or zenity.".into())
            }
            file => Ok(file.map(|file| file.path().to_owned())),
        }
    })
}

/// What the work gave, `None` if the user cancelled, or a sentence that says what went wrong.
pub type Outcome<T> = Result<Option<T>, String>;

/// One question at a time. The work goes on if the window closes, or even the plugin: opening a
/// window has kept the library from being unloaded.
pub struct FileJob<T> {
    dialog: Dialog,
    running: Option<Receiver<Outcome<T>>>,
}

impl<T: Send + 'static> FileJob<T> {
    pub fn new(dialog: Dialog) -> Self {
        Self {
            dialog,
            running: None,
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn start(
        &mut self,
        question: Question,
        work: impl FnOnce(&Path) -> Result<T, String> + Send + 'static,
    ) {
        if self.is_running() {
            return;
        }
        let answer = (self.dialog)(question);
        let (sender, receiver) = mpsc::channel();
        // A thread that cannot start drops its sender, which `finished` reports.
        let _ = std::thread::Builder::new().spawn(move || {
            let path = pollster::block_on(answer);
            sender.send(path.and_then(|path| path.as_deref().map(work).transpose()))
        });
        self.running = Some(receiver);
    }

    /// The outcome, once, when the job has ended.
    pub fn finished(&mut self) -> Option<Outcome<T>> {
        let outcome = match self.running.as_ref()?.try_recv() {
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err("The file could not be read.".into()),
            Ok(outcome) => outcome,
        };
        self.running = None;
        Some(outcome)
    }
}
