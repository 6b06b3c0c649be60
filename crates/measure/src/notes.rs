//! Finds the held notes of a recording, and cuts their steady middles into stretches.

use crate::partials::{COUNT, GUARD_SECONDS, Stretch, tukey_window};
use crate::pitch::{self, Frame, HOP_SECONDS};
use crate::recording::Recording;
use crate::statistics::{mean, median};
use std::ops::Range;

/// Its middle holds four cycles of a vibrato, and a beat or two of its lowest partials.
pub const SHORTEST_NOTE_SECONDS: f64 = 1.2;
/// Some cues grow with the time observed, so long notes are cut into pieces of about this length.
const STRETCH_SECONDS: f64 = 1.5;
/// Left out of a note for its attack and for its release: a share of it, up to so many seconds.
const ATTACK: (f64, f64) = (0.2, 0.6);
const RELEASE: (f64, f64) = (0.125, 0.35);
/// On each side of a frame. A Hann window of half a second stops 4 Hz and over.
const SMOOTHING_FRAMES: usize = 12;
/// Half a semitone from the note so far is another note.
const NOTE_REACH_CENTS: f64 = 50.0;
/// A frame further than this from its note has the wrong octave, or belongs to the next note.
const VIBRATO_REACH_CENTS: f64 = 200.0;
/// Beating can hide the pitch for this long. A consonant or a rest lasts longer.
const LONGEST_LAPSE_FRAMES: usize = 3;
/// 40 dB under the loudest frame lies hum, or a neighbour's spill.
const QUIETEST_POWER_SHARE: f64 = 1e-4;
/// 15 dB under a note's usual level, it has not begun, or only the room still rings.
const EDGE_POWER_SHARE: f64 = 0.03;

/// Each has [`GUARD_SECONDS`] of its note on both sides, and all its partials under Nyquist.
pub fn held_stretches(recording: &Recording) -> Vec<Stretch> {
    let frames = pitch::track(recording);
    let highest_hz = recording.sample_rate / 2.0 / (COUNT as f64 + 0.5);
    let cents = audible_cents(&frames);
    let notes = steady_runs(&smooth(&cents)).into_iter().filter_map(|run| {
        let run = without_quiet_edges(&frames, run);
        let seconds = run.start as f64 * HOP_SECONDS..run.end as f64 * HOP_SECONDS;
        (seconds.end - seconds.start >= SHORTEST_NOTE_SECONDS).then(|| Stretch {
            seconds,
            pitch_hz: middle_pitch_hz(&cents[run]),
        })
    });
    (notes.filter(|note| note.pitch_hz < highest_hz))
        .flat_map(cut_middle)
        .collect()
}

/// Each frame's pitch in cents above 1 Hz, where it has one and is loud enough to count.
fn audible_cents(frames: &[Frame]) -> Vec<Option<f64>> {
    let loudest = frames.iter().map(|frame| frame.power).fold(0.0, f64::max);
    let cents = |frame: &Frame| {
        let hz = (frame.pitch_hz).filter(|_| frame.power > QUIETEST_POWER_SHARE * loudest)?;
        Some(1200.0 * hz.log2())
    };
    frames.iter().map(cents).collect()
}

fn known(cents: &[Option<f64>]) -> Vec<f64> {
    cents.iter().flatten().copied().collect()
}

/// Takes out the vibrato: a mean under a Hann window, of the frames that are near their median.
fn smooth(cents: &[Option<f64>]) -> Vec<Option<f64>> {
    let window: Vec<_> = tukey_window(2 * SMOOTHING_FRAMES + 1, 1.0).collect();
    let padding = [None; SMOOTHING_FRAMES];
    let padded = [&padding, cents, &padding].concat();
    let smoothed = padded.windows(window.len()).map(|around| {
        let own = around[SMOOTHING_FRAMES]?;
        let middle = median(&known(around));
        let (sum, total) = (around.iter().zip(&window))
            .filter_map(|(cents, weight)| Some(((*cents)?, weight)))
            .filter(|(cents, _)| (cents - middle).abs() < VIBRATO_REACH_CENTS)
            .fold((0.0, 0.0), |(sum, total), (cents, weight)| {
                (sum + cents * weight, total + weight)
            });
        Some(if total > 0.0 { sum / total } else { own })
    });
    smoothed.collect()
}

/// Runs of frames on one pitch. Each starts and ends on a frame that has it.
fn steady_runs(cents: &[Option<f64>]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let (mut sum, mut count) = (0.0, 0.0);
    for (at, cents) in (0..).zip(cents) {
        let Some(cents) = cents else { continue };
        match runs.last_mut() {
            Some(run)
                if at - run.end <= LONGEST_LAPSE_FRAMES
                    && f64::abs(cents - sum / count) < NOTE_REACH_CENTS =>
            {
                run.end = at + 1;
            }
            _ => {
                runs.push(at..at + 1);
                (sum, count) = (0.0, 0.0);
            }
        }
        (sum, count) = (sum + cents, count + 1.0);
    }
    runs
}

fn without_quiet_edges(frames: &[Frame], run: Range<usize>) -> Range<usize> {
    let powers: Vec<_> = frames[run.clone()]
        .iter()
        .map(|frame| frame.power)
        .collect();
    let least = EDGE_POWER_SHARE * median(&powers);
    let is_quiet = |power: &&f64| **power < least;
    let leading = powers.iter().take_while(is_quiet).count();
    let trailing = powers.iter().rev().take_while(is_quiet).count();
    run.start + leading..run.end - trailing
}

/// The mean, since a vibrato dwells on its extremes and its median wanders between them.
fn middle_pitch_hz(cents: &[Option<f64>]) -> f64 {
    let mut cents = known(cents);
    cents.sort_by(f64::total_cmp);
    let middle = cents[cents.len() / 2];
    cents.retain(|cents| (cents - middle).abs() < VIBRATO_REACH_CENTS);
    (mean(&cents) / 1200.0).exp2()
}

fn cut_middle(note: Stretch) -> impl Iterator<Item = Stretch> {
    let length = note.seconds.end - note.seconds.start;
    let [attack, release] =
        [ATTACK, RELEASE].map(|(share, longest)| (share * length).clamp(GUARD_SECONDS, longest));
    let (start, length) = (note.seconds.start + attack, length - attack - release);
    let count = (length / STRETCH_SECONDS).round().max(1.0);
    let edge = move |index: usize| start + length * index as f64 / count;
    (0..count as usize).map(move |index| Stretch {
        seconds: edge(index)..edge(index + 1),
        pitch_hz: note.pitch_hz,
    })
}
