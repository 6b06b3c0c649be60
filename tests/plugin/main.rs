//! Tests of the plugin from outside, through its CLAP entry point and, in `vst3`, its other one.

mod allocator;
mod audio;
mod command;
mod delays;
mod frozen;
mod host;
#[allow(dead_code, reason = "the engine's tests use the rest")]
#[path = "../../src/dsp/testing/meters.rs"]
mod meters;
mod realtime;
#[cfg(target_os = "linux")]
mod screen;
#[path = "../../src/seeded.rs"]
mod seeded;
mod signals;
mod soak;
mod state;
mod vst3;
#[cfg(target_os = "linux")]
mod window;
