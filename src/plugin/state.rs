//! The state that a host saves: nice-plug's JSON of plain parameter values, and our own fields.

use crate::dsp::{Id, Imprint, Kind, Parameter};
use crate::shared::{Notice, Session, Shared};
use crate::text::parse_value;
use base64::prelude::{BASE64_STANDARD, Engine as _};
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamPtr, Params};
use std::collections::BTreeMap;

const FORMAT_FIELD: &str = "format";
/// Rises when a key or a field changes its meaning. Adding one does not need it.
const FORMAT: &str = "1";
const IMPRINT_FIELD: &str = "imprint";
const PRESET_FIELD: &str = "preset";
const WINDOW_FIELD: &str = "window";

/// Leaves exactly one legal value for each parameter. By itself nice-plug neither clamps a loaded
/// value nor resets a missing one.
pub fn tame(state: &mut PluginState) {
    state.params = Id::all()
        .map(|id| {
            let parameter = id.parameter();
            let value = state
                .params
                .get(parameter.key)
                .and_then(|saved| read_value(id, saved))
                .map_or(parameter.default, |value| parameter.tame(value));
            (parameter.key.to_owned(), stored_value(parameter, value))
        })
        .collect();
}

fn read_value(id: Id, saved: &ParamValue) -> Option<f32> {
    match saved {
        ParamValue::F32(number) => Some(*number),
        ParamValue::I32(whole) => Some(*whole as f32),
        ParamValue::Bool(switch) => Some((*switch).into()),
        ParamValue::String(text) => parse_value(id, text).ok(),
    }
}

fn stored_value(parameter: &Parameter, value: f32) -> ParamValue {
    match parameter.kind {
        _ if parameter.id == Id::Bypass => ParamValue::Bool(value > 0.0),
        Kind::Number { .. } => ParamValue::F32(value),
        Kind::Count | Kind::Choice(_) => ParamValue::I32(value as i32),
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
        save_fields(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        load_fields(self, fields);
    }
}

fn save_fields(shared: &Shared) -> BTreeMap<String, String> {
    let mut fields = BTreeMap::from([(FORMAT_FIELD.into(), FORMAT.into())]);
    if let Some(imprint) = shared.imprint.chosen() {
        let text = BASE64_STANDARD.encode(imprint.to_bytes());
        fields.insert(IMPRINT_FIELD.into(), text);
    }
    let session = shared.session();
    fields.insert(PRESET_FIELD.into(), session.preset_name.clone());
    if let Some([width, height]) = session.window_size {
        fields.insert(WINDOW_FIELD.into(), format!("{width:.0}x{height:.0}"));
    }
    fields
}

fn load_fields(shared: &Shared, fields: &BTreeMap<String, String>) {
    let imprint = fields.get(IMPRINT_FIELD).map(|text| decode_imprint(text));
    match imprint.transpose() {
        Ok(imprint) => shared.imprint.choose(imprint),
        Err(reason) => shared.notify(Notice::Problem(format!(
            "The imprint in the saved state was refused: {reason}."
        ))),
    }
    let mut session = shared.session();
    let preset_name = fields.get(PRESET_FIELD).map(String::as_str);
    session.preset_name = preset_name.unwrap_or(Session::FIRST_PRESET).into();
    if let Some(size) = fields.get(WINDOW_FIELD).and_then(|text| decode_size(text)) {
        session.window_size = Some(size);
    }
}

/// The editor keeps the size within its own limits.
fn decode_size(text: &str) -> Option<[f32; 2]> {
    let (width, height) = text.split_once('x')?;
    let points = |text: &str| text.parse::<u16>().ok().map(f32::from);
    Some([points(width)?, points(height)?])
}

fn decode_imprint(text: &str) -> Result<Imprint, String> {
    if text.len() > Imprint::MAX_BYTES.div_ceil(3) * 4 {
        return Err("it is larger than any imprint".into());
    }
    let bytes = BASE64_STANDARD.decode(text).or(Err("it is damaged"))?;
    Imprint::from_bytes(&bytes).map_err(|error| error.to_string())
}
