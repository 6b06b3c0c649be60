//! What the host, the audio thread and the editor all hold.

use super::imprint_slot::{ImprintReader, ImprintSlot};
use super::parameters::Parameters;
use super::session::{Notice, Session};
use super::state;
use super::telemetry::{Probe, Telemetry};
use crate::dsp::Id;
use nice_plug::prelude::{ParamPtr, Params};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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

// SAFETY: the pointers lead into a boxed slice that `self` owns and never changes.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        Id::all()
            .map(|id| {
                let parameter = id.parameter();
                let pointer = self.parameters.pointer(id);
                (parameter.key.into(), pointer, parameter.group.name().into())
            })
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(self, fields);
    }
}
