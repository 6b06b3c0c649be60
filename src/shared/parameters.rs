//! The host's parameters, built from the one table.

use crate::text::{format_value, parse_value};
use engine::{Id, Kind, Parameter, Settings};
use nice_plug::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

enum HostParameter {
    Number(FloatParam),
    /// A count, or the index of a choice.
    Whole(IntParam),
    /// Hosts link their own bypass button only to a switch.
    Bypass(BoolParam),
}

/// The three kinds share the `Param` trait, but its associated type keeps them from being `dyn`.
macro_rules! for_any_kind {
    ($parameter:expr, $inner:ident => $body:expr) => {
        match $parameter {
            HostParameter::Number($inner) => $body,
            HostParameter::Whole($inner) => $body,
            HostParameter::Bypass($inner) => $body,
        }
    };
}

impl HostParameter {
    fn new(parameter: &'static Parameter, changed: &Arc<AtomicBool>) -> Self {
        let &Parameter {
            id,
            name,
            min,
            max,
            default,
            ..
        } = parameter;

        // Each kind has these builder methods, though no trait says so.
        macro_rules! finish {
            ($bare:expr, $to_value:expr, $from_value:expr) => {{
                let changed = changed.clone();
                let built = $bare
                    .with_value_to_string(Arc::new(move |plain| format_value(id, $to_value(plain))))
                    .with_string_to_value(Arc::new(move |text| {
                        parse_value(id, text).ok().map($from_value)
                    }))
                    .with_callback(Arc::new(move |_| changed.store(true, Ordering::Release)));
                if parameter.automatable {
                    built
                } else {
                    built.non_automatable()
                }
            }};
        }

        match parameter.kind {
            _ if id == Id::Bypass => Self::Bypass(finish!(
                BoolParam::new(name, default > 0.0).make_bypass(),
                f32::from,
                |value| value > 0.0
            )),
            Kind::Number { taper: factor, .. } => Self::Number(finish!(
                FloatParam::new(name, default, FloatRange::Skewed { min, max, factor }),
                f32::from,
                f32::from
            )),
            Kind::Count | Kind::Choice(_) => {
                let (min, max) = (min as i32, max as i32);
                Self::Whole(finish!(
                    IntParam::new(name, default as i32, IntRange::Linear { min, max }),
                    |plain| plain as f32,
                    |value| value as i32
                ))
            }
        }
    }

    /// With the host's modulation, if there is any.
    fn value(&self) -> f32 {
        match self {
            Self::Number(number) => number.value(),
            Self::Whole(whole) => whole.value() as f32,
            Self::Bypass(switch) => switch.value().into(),
        }
    }

    fn travel_of(&self, value: f32) -> f32 {
        match self {
            Self::Number(number) => number.preview_normalized(value),
            Self::Whole(whole) => whole.preview_normalized(value as i32),
            Self::Bypass(_) => value,
        }
    }

    fn value_at(&self, travel: f32) -> f32 {
        match self {
            Self::Number(number) => number.preview_plain(travel),
            Self::Whole(whole) => whole.preview_plain(travel) as f32,
            Self::Bypass(switch) => switch.preview_plain(travel).into(),
        }
    }
}

pub struct Parameters {
    /// In the order of [`Id`].
    all: Box<[HostParameter]>,
    changed: Arc<AtomicBool>,
}

impl Default for Parameters {
    fn default() -> Self {
        let changed = Arc::default();
        let all = Id::all()
            .map(|id| HostParameter::new(id.parameter(), &changed))
            .collect();
        Self { all, changed }
    }
}

impl Parameters {
    /// What the engine is to play.
    pub fn settings(&self) -> Settings {
        Id::all().fold(Settings::default(), |settings, id| {
            settings.with(id, self.get(id).value())
        })
    }

    /// The settings, if any has moved since the last call. For the audio thread alone.
    pub fn changed_settings(&self) -> Option<Settings> {
        // Most blocks stop at the load, which is far cheaper than the swap.
        (self.changed.load(Ordering::Relaxed) && self.changed.swap(false, Ordering::Acquire))
            .then(|| self.settings())
    }

    /// Where the user or the automation has put it, before any modulation by the host.
    pub fn unmodulated(&self, id: Id) -> f32 {
        let travel = for_any_kind!(self.get(id), inner => inner.unmodulated_normalized_value());
        self.value_at(id, travel)
    }

    /// A control's position from 0 to 1, which is also the number that hosts automate.
    pub fn travel_of(&self, id: Id, value: f32) -> f32 {
        self.get(id).travel_of(value)
    }

    pub fn value_at(&self, id: Id, travel: f32) -> f32 {
        id.parameter().tame(self.get(id).value_at(travel))
    }

    pub fn begin_gesture(&self, id: Id, host: &ParamSetter) {
        for_any_kind!(self.get(id), inner => host.begin_set_parameter(inner));
    }

    /// The value changes once the host has taken it up, which may be a block later.
    pub fn request(&self, id: Id, value: f32, host: &ParamSetter) {
        let travel = self.travel_of(id, value);
        for_any_kind!(self.get(id), inner => host.set_parameter_normalized(inner, travel));
    }

    pub fn end_gesture(&self, id: Id, host: &ParamSetter) {
        for_any_kind!(self.get(id), inner => host.end_set_parameter(inner));
    }

    /// Valid for as long as `self` lives.
    pub fn pointer(&self, id: Id) -> ParamPtr {
        for_any_kind!(self.get(id), inner => inner.as_ptr())
    }

    pub fn add_to_page(&self, id: Id, page: &mut impl RemoteControlsPage) {
        for_any_kind!(self.get(id), inner => page.add_param(inner));
    }

    fn get(&self, id: Id) -> &HostParameter {
        &self.all[id as usize]
    }
}
