//! Exports the main crate's CLAP and VST3 entry points from a dynamic library.

extern crate ripieno;
