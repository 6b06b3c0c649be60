//! Song Lock: ties the performance to the song's clock, so that a passage is played in the same way
//! however playback got there.
//!
//! Three things make that so. Everything that recurs is aligned to the song ([`Time`], [`Slip`]). Every
//! draw is keyed by its moment in the song ([`Chance`]). And whatever adds up over time starts afresh
//! in the soloist's rests (`voices/anchors.rs`). With the lock off, each of these does what a free
//! clock and running generators do, so the stages need not ask which it is.

mod chance;
mod slip;
mod time;
mod transport;

pub use chance::{Chance, Draw};
pub use slip::Slip;
pub use time::Time;
pub use transport::Transport;

#[cfg(test)]
mod rest_tests;
#[cfg(test)]
mod tests;
