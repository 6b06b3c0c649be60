//! Tests of the plugin from outside, through its CLAP entry point.

mod allocator;
mod audio;
mod command;
mod frozen;
mod host;
mod realtime;
#[path = "../../src/seeded.rs"]
mod seeded;
mod signals;
mod soak;
mod state;
#[cfg(target_os = "linux")]
mod window;
