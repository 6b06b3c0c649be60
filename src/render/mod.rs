//! Files in, stems out: plays a file through the engine as a host would, and writes the result.

mod automation;
mod destination;
mod input;
mod looping;
mod performance;
mod plan;
mod sources;

pub use automation::Lane;
pub use destination::Destination;
pub use input::Channels;
pub use plan::{Plan, Scope, Task};

use audio_file::{Depth, Format, Peak, ReadError, Stream, Writer};
use engine::{Imprint, Settings};
use input::Input;
use performance::{Parts, Performance};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What is done to every input.
pub struct Treatment {
    pub settings: Settings,
    pub automation: Vec<Lane>,
    /// The built-in one plays if there is none.
    pub imprint: Option<Imprint>,
    /// Without a choice, a file must have one channel or two.
    pub channels: Option<Channels>,
    pub depth: Depth,
    /// Where the highest of an input's outputs is to peak.
    pub peak_dbfs: Option<f32>,
    pub is_loop: bool,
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
    /// What it took to reach the peak that was asked for.
    pub gain: Option<f32>,
    /// What was wrong with the input, as phrases to follow its name.
    pub warnings: Vec<String>,
}

/// Why an input was not rendered, as a phrase to follow its name.
#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("it has {0} channels; choose one or two with --channel, as in --channel 1,2")]
    ManyChannels(usize),
    #[error("it has no channel {number}; its last is {count}")]
    NoSuchChannel { number: usize, count: usize },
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
    let input = Input::open(&task.input, treatment.channels.as_ref())?;
    task.check_outputs(treatment.overwrite)?;
    let stream = Stream {
        channels: if treatment.mono { 1 } else { 2 },
        ..input.stream().clone()
    };
    if let Some(folder) = task.outputs[0].parent() {
        fs::create_dir_all(folder).map_err(cannot_write(folder))?;
    }
    let mut writers = Vec::new();
    for path in &task.outputs {
        let writer = Writer::create(path, &stream, task.format, treatment.depth);
        writers.push((path, writer.map_err(cannot_write(path))?));
    }
    let passes = if treatment.peak_dbfs.is_some() {
        2.0
    } else {
        1.0
    };
    let mut watch = |passes_done: f32| match watch(passes_done / passes) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(RenderError::Interrupted),
    };

    // The engine plays the same every time, so a first pass finds the peak, and nothing is held.
    let mut gain = None;
    if let Some(peak_dbfs) = treatment.peak_dbfs {
        let mut highest = 0.0f32;
        play(input.reopen()?, task, treatment, |parts, share| {
            let written = parts[..task.outputs.len()].iter();
            let samples = written.flat_map(|sides| sides[..stream.channels].iter().copied());
            highest = samples.flatten().fold(highest, |peak, x| peak.max(x.abs()));
            watch(share)
        })?;
        gain = gain_to_reach(peak_dbfs, highest);
    }
    let mut frames = 0;
    let mut warnings = play(input, task, treatment, |parts, share| {
        frames += parts[0][0].len() as u64;
        for ((path, writer), [left, right]) in writers.iter_mut().zip(parts) {
            (writer.write(left, right, gain.unwrap_or(1.0))).map_err(cannot_write(path))?;
        }
        watch(passes - 1.0 + share)
    })?;
    if treatment.peak_dbfs.is_some() && gain.is_none() {
        warnings.push("it comes out silent, so --peak has nothing to set".to_owned());
    }
    if task.format == Format::Flac && !stream.annotations.markers.is_empty() {
        warnings.push("its markers, loops or tempo are kept only in WAV, not in FLAC".to_owned());
    }

    // Every file is whole on the disk before the first one takes its name.
    let (mut finished, mut peaks) = (Vec::new(), Vec::new());
    for (path, writer) in writers {
        let (file, peak) = writer.finish().map_err(cannot_write(path))?;
        finished.push(file);
        peaks.push(peak);
    }
    files::commit_all(finished, treatment.overwrite)
        .map_err(|(index, error)| cannot_write(&task.outputs[index])(error))?;
    Ok(Report {
        stream,
        frames,
        peaks,
        gain,
        warnings,
    })
}

/// Hands each stretch of output to `take`, with the share that is done. Returns the warnings.
fn play(
    mut input: Input,
    task: &Task,
    treatment: &Treatment,
    mut take: impl FnMut(Parts<&[f32]>, f32) -> Result<(), RenderError>,
) -> Result<Vec<String>, RenderError> {
    if treatment.is_loop {
        return looping::play(input, treatment, take);
    }
    let mut performance = Performance::new(input.stream(), treatment, task.outputs.len() > 1);
    while let Some(parts) = performance.next_block(|left, right| input.read(left, right))? {
        take(parts, input.progress())?;
    }
    Ok(input.warnings(treatment.mono))
}

/// `None` for silence.
fn gain_to_reach(peak_dbfs: f32, highest: f32) -> Option<f32> {
    let level = 10f32.powf(peak_dbfs / 20.0);
    let gain = Some(level / highest).filter(|gain| gain.is_finite())?;
    // Rounding must not carry a peak of 0 dBFS over the top.
    Some(if highest * gain > level {
        gain.next_down()
    } else {
        gain
    })
}

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> RenderError {
    |error| RenderError::Write(path.to_owned(), error)
}
