//! Ripieno turns one singer or string player into a section.

mod dsp;
mod text;
