//! Ripieno turns one singer or string player into a section.

mod audio_file;
mod command;
mod dsp;
mod editor;
mod files;
mod imprint_file;
mod plugin;
mod preset;
mod render;
#[cfg(test)]
mod seeded;
mod shared;
mod text;

pub use command::run_command;

use plugin::Ripieno;

nice_plug::nice_export_clap!(Ripieno);
nice_plug::nice_export_vst3!(Ripieno);
