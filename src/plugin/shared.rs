//! What the host, the audio thread and the editor all hold.

use super::imprint_slot::{ImprintReader, ImprintSlot};
use super::parameters::Parameters;
use super::state;
use crate::dsp::Id;
use nice_plug::prelude::{ParamPtr, Params};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Shared {
    pub parameters: Parameters,
    pub imprint: ImprintSlot,
}

impl Shared {
    pub fn new() -> (Arc<Self>, ImprintReader) {
        let (imprint, reader) = ImprintSlot::new();
        let shared = Self {
            parameters: Parameters::default(),
            imprint,
        };
        (Arc::new(shared), reader)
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
