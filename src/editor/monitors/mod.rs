//! The displays and meters.

pub mod bands;
mod flux;
mod meter;
mod reduction;

pub use flux::Flux;
pub use meter::Levels;
pub use reduction::ReductionMeter;
