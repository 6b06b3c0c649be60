//! Renders a plan's files side by side, and tells how each is getting on and how it went.

use super::{Failure, console, interrupt};
use crate::render::{Plan, RenderError, Report, Take, Task, Treatment, render};
use audio_file::{Depth, Kind, Peak};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelExtend, ParallelIterator};
use std::fmt::Display;
use std::path::Path;

const BAR_STEPS: u64 = 1000;

pub fn run(plan: &Plan, treatment: &Treatment) -> Result<(), Failure> {
    let mut outcomes: Vec<_> = (plan.omissions.iter())
        .map(|omission| complain(&omission.path, &omission.cause, omission.kind))
        .collect();
    // The bars draw only on a terminal.
    let bars = MultiProgress::new();
    let tasks = plan.tasks.iter().par_bridge();
    outcomes.par_extend(tasks.map(|task| run_task(task, treatment, &bars)));
    let count = |wanted| outcomes.iter().filter(|&&it| it == wanted).count();
    match (count(Outcome::Rendered), count(Outcome::Failed)) {
        (1.., 0) => Ok(()),
        (0, 0) => Err(Failure::of("nothing could be rendered")),
        (0, 1) => Err(Failure::Reported),
        (rendered, failed) => Err(Failure::Failed(format!(
            "{failed} of {} inputs could not be rendered",
            rendered + failed
        ))),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Rendered,
    /// With a warning, and with no effect on the exit status.
    Skipped,
    Failed,
}

fn complain(path: &Path, cause: impl Display, kind: Kind) -> Outcome {
    let path = path.display();
    match kind {
        Kind::Essential => {
            console::error(format_args!("{path}: {cause}"));
            Outcome::Failed
        }
        Kind::Extra => {
            console::warn(format_args!("{path} was skipped: {cause}"));
            Outcome::Skipped
        }
    }
}

fn run_task(task: &Task, treatment: &Treatment, bars: &MultiProgress) -> Outcome {
    if interrupt::requested() {
        return Outcome::Failed;
    }
    let style = ProgressStyle::with_template("{bar:24} {percent:>3} % {wide_msg}");
    let name = task.input.file_name().unwrap_or_default().display();
    let bar = bars.add(
        ProgressBar::new(BAR_STEPS)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(name.to_string()),
    );
    let outcome = render(task, treatment, interrupt::requested, |share| {
        bar.set_position((share * BAR_STEPS as f32) as u64);
    });
    bar.finish_and_clear();
    bars.remove(&bar);
    bars.suspend(|| match outcome {
        Ok(report) => {
            tell(task, &report, treatment.depth);
            Outcome::Rendered
        }
        Err(RenderError::Interrupted) => Outcome::Failed,
        // A full disk is a failure, whichever file meets it.
        Err(error @ RenderError::Write(..)) => complain(&task.input, error, Kind::Essential),
        Err(error) => complain(&task.input, error, task.kind),
    })
}

fn tell(task: &Task, report: &Report, depth: Depth) {
    let input = task.input.display();
    for warning in &report.warnings {
        console::warn(format_args!("{input}: {warning}"));
    }
    for (take, peaks) in task.takes.iter().zip(&report.peaks) {
        tell_take(&task.input, take, peaks, report, depth);
    }
}

fn tell_take(input: &Path, take: &Take, peaks: &[Peak], report: &Report, depth: Depth) {
    let input = input.display();
    for (output, peak) in take.outputs.iter().zip(peaks) {
        if peak.clipped_samples > 0 {
            console::warn(format_args!(
                "{}: {}",
                output.display(),
                describe_clipping(*peak)
            ));
        }
    }
    let stream = &report.stream;
    let peak = peaks[0];
    console::say(format_args!(
        "{input} -> {}{} ({:.2} s, {} Hz, {}, {}, {}{})",
        take.outputs[0].display(),
        if take.outputs.len() > 1 {
            " and its stems"
        } else {
            ""
        },
        report.frames as f64 / f64::from(stream.sample_rate),
        stream.sample_rate,
        if stream.channels == 1 {
            "mono"
        } else {
            "stereo"
        },
        match depth {
            Depth::Integer16 => "16-bit",
            Depth::Integer24 => "24-bit",
            Depth::Float32 => "32-bit float",
        },
        if peak.level > 0.0 {
            format!("peak {:+.1} dBFS", peak.dbfs())
        } else {
            "silent".to_owned()
        },
        (report.gain).map_or(String::new(), |gain| {
            format!(" after a gain of {:+.1} dB", 20.0 * gain.log10())
        }),
    ));
}

fn describe_clipping(peak: Peak) -> String {
    // Rounded up, so that a cut by this much is enough.
    let excess_db = (peak.dbfs() * 10.0).ceil() / 10.0;
    format!(
        "it clips by {excess_db:.1} dB, in {} of its samples; add --peak -1 to turn it down, \
         or write WAV with --bits 32",
        peak.clipped_samples
    )
}
