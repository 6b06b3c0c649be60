//! What the host, the audio thread and the editor all hold.

mod editor_state;
mod imprint_slot;
mod parameters;
mod project;
mod telemetry;

pub use editor_state::EditorState;
pub use imprint_slot::ImprintReader;
pub use telemetry::{Peaks, Probe, READINGS_PER_SECOND, Watch};

use engine::{Id, Layout};
use imprint_slot::ImprintSlot;
use parameters::Parameters;
use project::Project;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use telemetry::Telemetry;

/// A message for the user, which waits for a window to open.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Goes by itself.
    Done(String),
    /// Stays until it is dismissed or withdrawn.
    Problem(String),
    /// Why a typed value was not taken. It stays until it is dismissed, or the user makes an edit.
    Refusal(String),
}

/// The audio thread takes none of these locks.
pub struct Shared {
    pub parameters: Parameters,
    pub imprint: ImprintSlot,
    pub telemetry: Arc<Telemetry>,
    pub project: Project,
    editor_state: Mutex<EditorState>,
    layout: Mutex<Layout>,
    notice: Mutex<Option<Notice>>,
    notice_count: AtomicU64,
}

impl Shared {
    /// Also gives the audio thread its ends of the imprint's and the telemetry's channels.
    pub fn new() -> (Arc<Self>, ImprintReader, Probe) {
        let (telemetry, probe) = Telemetry::new();
        let (imprint, reader) = ImprintSlot::new();
        let shared = Self {
            parameters: Parameters::default(),
            imprint,
            telemetry,
            project: Project::default(),
            editor_state: Mutex::default(),
            layout: Mutex::new(Layout::Stereo),
            notice: Mutex::default(),
            notice_count: AtomicU64::new(0),
        };
        (Arc::new(shared), reader, probe)
    }

    /// Let go of it before calling the host, which may answer by saving the state.
    pub fn editor_state(&self) -> MutexGuard<'_, EditorState> {
        lock(&self.editor_state)
    }

    /// Runs the host's loading of a state, and counts it if it brings another patch. A state that
    /// is refused does not, and nor does the present one, which some hosts save and load again.
    pub fn load_state<T>(&self, load: impl FnOnce() -> T) -> T {
        let patch = || {
            let values: Vec<_> = (Id::all().map(|id| self.parameters.unmodulated(id))).collect();
            let imprint = self.imprint.chosen();
            let editor = self.editor_state();
            (
                values,
                imprint,
                editor.preset_name.clone(),
                editor.is_mix_locked,
            )
        };
        let before = patch();
        let result = load();
        if patch() != before {
            self.project.count_load();
        }
        result
    }

    /// As the host last activated the plugin.
    pub fn layout(&self) -> Layout {
        *lock(&self.layout)
    }

    pub fn set_layout(&self, layout: Layout) {
        *lock(&self.layout) = layout;
    }

    pub fn notice(&self) -> Option<Notice> {
        lock(&self.notice).clone()
    }

    /// Takes the place of any earlier notice.
    pub fn notify(&self, notice: Notice) {
        *lock(&self.notice) = Some(notice);
        self.notice_count.fetch_add(1, Ordering::Relaxed);
    }

    /// How many there have been, which tells a notice from an earlier one in the same words.
    pub fn notice_count(&self) -> u64 {
        self.notice_count.load(Ordering::Relaxed)
    }

    /// Takes this notice down, and leaves any other that has come since.
    pub fn withdraw(&self, notice: &Notice) {
        lock(&self.notice).take_if(|posted| posted == notice);
    }

    pub fn withdraw_refusal(&self) {
        lock(&self.notice).take_if(|posted| matches!(posted, Notice::Refusal(_)));
    }
}

/// Every value here is whole after each write, so a panic elsewhere is no reason to give it up.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
