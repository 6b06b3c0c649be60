//! Asks for a file and works on it, on a thread of its own, so that the host never waits.

use super::platform::{self, WindowId};
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawWindowHandle, WindowHandle,
};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, OnceLock, Weak};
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
        // SAFETY: a `Parent` lasts for part of one call on the thread of an open window.
        Ok(unsafe { WindowHandle::borrow_raw(self.0) })
    }
}

/// rfd uses the display only under Wayland, and the editor's window is never Wayland's.
impl HasDisplayHandle for Parent {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Err(HandleError::NotSupported)
    }
}

/// The `editor` is gone once its window has closed.
pub fn system_dialog(editor: Weak<OnceLock<WindowId>>) -> Dialog {
    let dialog = Arc::new(move |question| match editor.upgrade() {
        Some(editor) => open(question, editor.get().copied()),
        None => Box::pin(std::future::ready(Ok(None))),
    });
    put_off(dialog, platform::when_dialogs_are_safe)
}

/// The same dialog, which opens only once `later` runs the work that it is given.
fn put_off(
    dialog: Dialog,
    later: impl Fn(Box<dyn FnOnce() + Send>) + Send + Sync + 'static,
) -> Dialog {
    Arc::new(move |question| {
        let (dialog, (sender, receiver)) = (dialog.clone(), mpsc::channel());
        later(Box::new(move || drop(sender.send(dialog(question)))));
        // Only the job's own thread waits here.
        Box::pin(async move {
            let Ok(answer) = receiver.recv() else {
                return Ok(None);
            };
            answer.await
        })
    })
}

/// On the window's thread.
fn open(question: Question, editor: Option<WindowId>) -> Answer {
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicBool, Ordering};

    const QUESTION: Question = Question {
        title: "",
        kind: "",
        extensions: &[],
    };

    fn outcome(job: FileJob<PathBuf>) -> Outcome<PathBuf> {
        job.running.unwrap().recv().unwrap()
    }

    #[test]
    fn a_dialog_that_is_put_off_opens_after_the_frame_and_its_answer_arrives() {
        static IS_IN_FRAME: AtomicBool = AtomicBool::new(true);
        static QUEUE: Mutex<Vec<Box<dyn FnOnce() + Send>>> = Mutex::new(Vec::new());
        let dialog: Dialog = Arc::new(|_| {
            assert!(!IS_IN_FRAME.load(Ordering::Relaxed));
            Box::pin(std::future::ready(Ok(Some("chosen".into()))))
        });
        let mut job = FileJob::new(put_off(dialog, |work| QUEUE.lock().unwrap().push(work)));
        job.start(QUESTION, |path| Ok(path.to_owned()));
        assert_eq!(job.finished(), None);

        IS_IN_FRAME.store(false, Ordering::Relaxed);
        QUEUE.lock().unwrap().pop().unwrap()();
        assert_eq!(outcome(job), Ok(Some("chosen".into())));
    }

    /// On macOS it would wait for the main thread's queue, which no test runs.
    #[test]
    #[cfg(not(target_os = "macos"))]
    fn no_dialog_opens_for_a_window_that_has_closed_meanwhile() {
        let mut job = FileJob::new(system_dialog(Weak::new()));
        job.start(QUESTION, |path| Ok(path.to_owned()));
        assert_eq!(outcome(job), Ok(None));
    }
}
