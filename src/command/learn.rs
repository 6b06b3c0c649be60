//! `ripieno learn`: measures the beating in a recording, and saves it as an imprint file.

use super::arguments::Learn;
use super::{Failure, console, interrupt};
use crate::imprint_file;
use crate::render::RenderError;
use files::Identity;
use std::fs;

pub fn run(call: &Learn) -> Result<(), Failure> {
    let output = &call.output;
    if Identity::of(output).is_some_and(|own| Some(own) == Identity::of(&call.recording)) {
        return Err(Failure::of(RenderError::OntoInput(output.clone())));
    } else if output.is_file() && !call.force {
        return Err(Failure::of(RenderError::Exists(output.clone())));
    }
    let imprint =
        imprint_file::learn_until(&call.recording, interrupt::requested).map_err(Failure::of)?;
    if interrupt::requested() {
        return Err(Failure::Reported);
    }
    (output.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| files::write_whole(output, &imprint.to_bytes(), call.force))
        .map_err(|error| Failure::of(RenderError::Write(output.clone(), error)))?;
    console::say(format_args!(
        "{} -> {} ({:.1} s of a note at {:.1} Hz, {} partials measured)",
        call.recording.display(),
        output.display(),
        imprint.seconds(),
        imprint.pitch_hz(),
        imprint.measured_partials()
    ));
    Ok(())
}
