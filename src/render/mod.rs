//! Files in, stems out: plays a file through the engine as a host would, and writes the result.

mod automation;
mod performance;
mod plan;

pub use automation::Lane;
pub use plan::{Destination, Plan, Task};

use crate::audio_file::{Depth, Peak, ReadError, Reader, Stream, Writer};
use crate::dsp::{Imprint, Settings};
use crate::files;
use performance::Performance;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What is done to every input.
pub struct Treatment {
    pub settings: Settings,
    pub automation: Vec<Lane>,
    /// The built-in one plays if there is none.
    pub imprint: Option<Imprint>,
    pub depth: Depth,
    pub mono: bool,
    pub keep_tail: bool,
    pub overwrite: bool,
}

pub struct Report {
    /// Of the outputs.
    pub stream: Stream,
    pub frames: u64,
    /// In the order of the task's outputs.
    pub peaks: Vec<Peak>,
    /// What was wrong with the input, as phrases to follow its name.
    pub warnings: Vec<String>,
}

/// Why an input was not rendered, as a phrase to follow its name.
#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("cannot write {}: {}", .0.display(), files::describe(.1))]
    Write(PathBuf, io::Error),
    #[error("{} already exists; add --force to replace it", .0.display())]
    Exists(PathBuf),
    #[error("{} is an input, and an input is never overwritten; choose another output", .0.display())]
    OntoInput(PathBuf),
    #[error("{} is a link to another of the outputs", .0.display())]
    OntoOutput(PathBuf),
    #[error("it was interrupted")]
    Interrupted,
}

/// Writes all of a task's outputs, or leaves them all as they were. `watch` is told the share
/// that is done after every block, and may stop the work.
pub fn render(
    task: &Task,
    treatment: &Treatment,
    mut watch: impl FnMut(f32) -> ControlFlow<()>,
) -> Result<Report, RenderError> {
    let mut reader = Reader::open(&task.input)?;
    task.check_outputs(treatment.overwrite)?;
    let mut performance = Performance::new(reader.stream(), treatment, task.outputs.len() > 1);
    let stream = Stream {
        channels: if treatment.mono { 1 } else { 2 },
        ..reader.stream().clone()
    };
    if let Some(folder) = &task.folder {
        fs::create_dir_all(folder).map_err(cannot_write(folder))?;
    }
    let mut writers = Vec::new();
    for path in &task.outputs {
        let writer = Writer::create(path, stream.clone(), treatment.depth);
        writers.push((path, writer.map_err(cannot_write(path))?));
    }

    let mut frames = 0;
    while let Some(parts) = performance.next_block(|left, right| reader.read(left, right))? {
        frames += parts[0][0].len() as u64;
        for ((path, writer), [left, right]) in writers.iter_mut().zip(parts) {
            writer.write(left, right).map_err(cannot_write(path))?;
        }
        if watch(reader.progress()).is_break() {
            return Err(RenderError::Interrupted);
        }
    }

    // Every file is whole on the disk before the first one takes its name.
    let mut finished = Vec::new();
    for (path, writer) in writers {
        finished.push((path, writer.finish().map_err(cannot_write(path))?));
    }
    let mut peaks = Vec::new();
    for (path, (file, peak)) in finished {
        file.commit(treatment.overwrite)
            .map_err(cannot_write(path))?;
        peaks.push(peak);
    }
    Ok(Report {
        stream,
        frames,
        peaks,
        warnings: reader.warnings(),
    })
}

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> RenderError {
    |error| RenderError::Write(path.to_owned(), error)
}
