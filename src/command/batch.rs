//! Renders a plan's files side by side, and tells how each is getting on and how it went.

use super::{Failure, console, interrupt};
use crate::audio_file::{Depth, Peak};
use crate::render::{Plan, RenderError, Report, Task, Treatment, render};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::ops::ControlFlow;

const BAR_STEPS: u64 = 1000;

pub fn run(plan: &Plan, treatment: &Treatment) -> Result<(), Failure> {
    for folder in &plan.passed_over {
        let folder = folder.display();
        console::warn(format_args!(
            "{folder}: a folder within a folder is not rendered"
        ));
    }
    for (input, cause) in &plan.refusals {
        console::error(format_args!("{}: {cause}", input.display()));
    }
    // The bars draw only on a terminal.
    let bars = MultiProgress::new();
    let tasks = plan.tasks.iter().take_while(|_| !interrupt::requested());
    let rendered = (tasks.par_bridge())
        .filter(|task| run_task(task, treatment, &bars))
        .count();
    let total = plan.tasks.len() + plan.refusals.len();
    if rendered == total {
        Ok(())
    } else if total == 1 {
        Err(Failure::Reported)
    } else {
        let failed = total - rendered;
        Err(Failure::Failed(format!(
            "{failed} of {total} inputs could not be rendered"
        )))
    }
}

/// Returns whether the task was done.
fn run_task(task: &Task, treatment: &Treatment, bars: &MultiProgress) -> bool {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3} % {wide_msg}");
    let name = task.input.file_name().unwrap_or_default().display();
    let bar = bars.add(
        ProgressBar::new(BAR_STEPS)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(name.to_string()),
    );
    let outcome = render(task, treatment, |share| {
        bar.set_position((share * BAR_STEPS as f32) as u64);
        if interrupt::requested() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    bar.finish_and_clear();
    bars.remove(&bar);
    bars.suspend(|| match &outcome {
        Ok(report) => tell(task, report, treatment.depth),
        Err(RenderError::Interrupted) => {}
        Err(error) => console::error(format_args!("{}: {error}", task.input.display())),
    });
    outcome.is_ok()
}

fn tell(task: &Task, report: &Report, depth: Depth) {
    let input = task.input.display();
    for warning in &report.warnings {
        console::warn(format_args!("{input}: {warning}"));
    }
    for (output, peak) in task.outputs.iter().zip(&report.peaks) {
        if peak.clipped_samples > 0 {
            console::warn(format_args!(
                "{}: {}",
                output.display(),
                describe_clipping(*peak)
            ));
        }
    }
    let stream = &report.stream;
    let peak = report.peaks[0];
    console::say(format_args!(
        "{input} -> {}{} ({:.2} s, {} Hz, {}, {}, {})",
        task.outputs[0].display(),
        if task.outputs.len() > 1 {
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
    ));
}

fn describe_clipping(peak: Peak) -> String {
    // Rounded up, so that following the advice is enough.
    let excess_db = (peak.dbfs() * 10.0).ceil() / 10.0;
    format!(
        "it clips by {excess_db:.1} dB, in {} of its samples; lower the output parameter by that \
         much, or leave out --bits",
        peak.clipped_samples
    )
}
