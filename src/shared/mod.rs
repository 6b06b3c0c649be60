//! What the host, the audio thread and the editor all hold.

mod imprint_slot;
mod parameters;
mod session;
mod telemetry;

pub use imprint_slot::ImprintReader;
pub use session::{Notice, Session};
pub use telemetry::{Peaks, Probe, READINGS_PER_SECOND, Watch};

use imprint_slot::ImprintSlot;
use parameters::Parameters;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use telemetry::Telemetry;

pub struct Shared {
    pub parameters: Parameters,
    pub imprint: ImprintSlot,
    pub telemetry: Arc<Telemetry>,
    session: Mutex<Session>,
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
            session: Mutex::default(),
        };
        (Arc::new(shared), reader, probe)
    }

    /// Let go of it before calling the host, which may answer by saving the state.
    pub fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn notify(&self, notice: Notice) {
        self.session().notice = Some(notice);
    }
}
