//! The tables that are printed.

use crate::cues::{Cues, NAMES};
use crate::distance::{Offsets, Summary};
use crate::partials::Stretch;
use std::io::{Result, Write};
use std::path::Path;

pub fn stretch(out: &mut impl Write, path: &Path, stretch: &Stretch, cues: &Cues) -> Result<()> {
    let (seconds, hz) = (&stretch.seconds, stretch.pitch_hz);
    write!(
        out,
        "{:6.2} to {:6.2} s {hz:7.1} Hz",
        seconds.start, seconds.end
    )?;
    for (name, value) in NAMES.iter().zip(cues.to_array()) {
        write!(out, "  {name} {value:5.2}")?;
    }
    writeln!(out, "  {}", path.display())
}

pub fn summaries(out: &mut impl Write, tested: &Summary, section: Option<&Summary>) -> Result<()> {
    write!(out, "{:22}", "")?;
    for name in NAMES {
        write!(out, "{name:>8}")?;
    }
    writeln!(out, "  stretches")?;
    for (name, summary) in [("Recordings", Some(tested)), ("Section", section)] {
        if let Some(summary) = summary {
            row(out, &format!("{name}, median"), summary.medians)?;
            writeln!(out, "{:11}", summary.stretches)?;
            row(out, "  spread", summary.spreads)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

pub fn distance(out: &mut impl Write, offsets: &Offsets) -> Result<()> {
    row(out, "Difference in spreads", offsets.0)?;
    writeln!(out, "\n\nDistance {:.2}", offsets.distance())
}

fn row(out: &mut impl Write, label: &str, values: [f64; NAMES.len()]) -> Result<()> {
    write!(out, "{label:22}")?;
    values
        .iter()
        .try_for_each(|value| write!(out, "{value:8.2}"))
}
