//! Saves the state in nice-plug's format, including the values that the host has sent to the
//! controller but not yet to `process` (see `waiting.rs`).
//!
//! Saving does not apply those values to the plugin. A host also sends the controller late copies
//! of its automation, so applying them would change the sound.

use super::instance::Instance;
use crate::plugin::Ripieno;
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{Params, Plugin};
use vst3::ComRef;
use vst3::Steinberg::Vst::{IEditControllerTrait, ParameterInfo};
use vst3::Steinberg::{IBStream, IBStreamTrait, kInternalError, kResultFalse, kResultOk, tresult};

impl Instance {
    pub(super) fn save(&self, stream: ComRef<IBStream>) -> tresult {
        let Ok(mut bytes) = serde_json::to_vec(&self.state()) else {
            return kInternalError;
        };
        let (length, mut written) = (bytes.len() as i32, 0);
        // SAFETY: the buffer has that length, and the count is written to the variable.
        let result = unsafe { stream.write(bytes.as_mut_ptr().cast(), length, &mut written) };
        if result == kResultOk && written == length {
            kResultOk
        } else {
            kResultFalse
        }
    }

    fn state(&self) -> PluginState {
        let shared = &self.link.shared;
        let parameters = (0..).zip(shared.param_map());
        let values = parameters.map(|(index, (key, parameter, _))| {
            // SAFETY: zeros are a valid description, and `shared` keeps the parameter alive.
            let value = unsafe {
                let mut info: ParameterInfo = std::mem::zeroed();
                self.inner.getParameterInfo(index, &mut info);
                match self.waiting.value(info.id, |id| self.present(id)) {
                    // An echo of the present value would come back rounded, as other bytes.
                    Some(travel) if travel != self.present(info.id) => {
                        parameter.preview_plain(travel as f32)
                    }
                    _ => parameter.unmodulated_plain_value(),
                }
            };
            (key, ParamValue::F32(value))
        });
        let mut state = PluginState {
            version: Ripieno::VERSION.into(),
            params: values.collect(),
            fields: shared.serialize_fields(),
        };
        // This gives counts, choices and switches their own types.
        Ripieno::filter_state(&mut state);
        state
    }
}
