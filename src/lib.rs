//! Ripieno turns one singer or string player into a section.

mod audio_file;
mod dsp;
mod files;
mod imprint_file;
mod plugin;
mod preset;
#[cfg(test)]
mod seeded;
mod text;

use plugin::Ripieno;

nice_plug::nice_export_clap!(Ripieno);
nice_plug::nice_export_vst3!(Ripieno);
