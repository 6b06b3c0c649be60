//! Tracks pitch by YIN (de Cheveigné and Kawahara, 2002).
//!
//! In a section the odd partials can all cancel for a moment, which causes an octave error. So the
//! difference function is averaged over a longer time to find the approximate period, and the
//! current frame's difference function then gives the exact one.

use crate::recording::Recording;
use rustfft::{Fft, FftPlanner, num_complex::Complex64};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

pub const HOP_SECONDS: f64 = 0.02;
/// One period of the lowest pitch. In a longer window a wide vibrato blurs the period.
const WINDOW_SECONDS: f64 = 0.02;
const PITCHES_HZ: Range<f64> = 50.0..2000.0;
/// Averaged on each side of a frame: in all, about two cycles of a vibrato.
const CONTEXT_FRAMES: usize = 8;
/// Three semitones: from one side of the widest vibrato to the other.
const VIBRATO_RATIO: f64 = 1.19;
/// A dip is widened by 150 cents each way, so that the widest vibrato's dips meet when averaged.
const WIDENING_RATIO: f64 = 1.09;
/// A dip counts as about the deepest within this factor of its depth, plus this much.
const DEPTH_MARGIN: (f64, f64) = (1.15, 0.01);
/// YIN's measure is 0 for a periodic sound and 1 for noise. A bright section stays under this.
const MOST_APERIODICITY: f64 = 0.5;

pub struct Frame {
    pub pitch_hz: Option<f64>,
    pub power: f64,
}

/// A frame every [`HOP_SECONDS`], the first of them at the start of the recording.
pub fn track(recording: &Recording) -> Vec<Frame> {
    let yin = Yin::new(recording.sample_rate);
    let hop = HOP_SECONDS * recording.sample_rate;
    let count = (recording.samples.len() as f64 / hop) as usize;
    let mut differences =
        (0..count).map(|frame| yin.difference(&recording.samples, (frame as f64 * hop) as usize));
    let mut context: VecDeque<_> = differences.by_ref().take(CONTEXT_FRAMES).collect();
    let frames = (0..count).map(|frame| {
        context.extend(differences.next());
        if frame > CONTEXT_FRAMES {
            context.pop_front();
        }
        let own = &context[frame.min(CONTEXT_FRAMES)];
        Frame {
            pitch_hz: (yin.period(own, &context)).map(|period| recording.sample_rate / period),
            power: own.power,
        }
    });
    frames.collect()
}

struct Difference {
    /// The cumulative mean normalised difference, for each lag.
    by_lag: Vec<f64>,
    /// The same, with each dip widened by [`WIDENING_RATIO`].
    widened: Vec<f64>,
    power: f64,
}

struct Yin {
    window: usize,
    lags: Range<usize>,
    fft: Arc<dyn Fft<f64>>,
    inverse_fft: Arc<dyn Fft<f64>>,
}

impl Yin {
    fn new(sample_rate: f64) -> Self {
        let window = (WINDOW_SECONDS * sample_rate) as usize;
        let lag_of = |hz: f64| (sample_rate / hz) as usize;
        let lags = lag_of(PITCHES_HZ.end)..lag_of(PITCHES_HZ.start);
        let length = (window + lags.end).next_power_of_two();
        let mut planner = FftPlanner::new();
        Self {
            window,
            lags,
            fft: planner.plan_fft_forward(length),
            inverse_fft: planner.plan_fft_inverse(length),
        }
    }

    fn difference(&self, samples: &[f32], centre: usize) -> Difference {
        let sample = |at: usize| {
            let at = (centre + at).checked_sub(self.window / 2);
            f64::from(*at.and_then(|at| samples.get(at)).unwrap_or(&0.0))
        };
        let piece: Vec<_> = (0..self.window + self.lags.end).map(sample).collect();
        let products = self.cross_correlation(&piece[..self.window], &piece);
        let energy: f64 = piece[..self.window].iter().map(|x| x * x).sum();
        let (mut lagged_energy, mut sum) = (energy, 0.0);
        let mut by_lag = vec![1.0; self.lags.end + 1];
        for lag in 1..=self.lags.end {
            lagged_energy += piece[self.window + lag - 1].powi(2) - piece[lag - 1].powi(2);
            let difference = (energy + lagged_energy - 2.0 * products[lag].re).max(0.0);
            sum += difference;
            // In silence and in a bare offset the differences are only rounding errors.
            if sum > 1e-9 * energy {
                by_lag[lag] = difference * lag as f64 / sum;
            }
        }
        let power = sum / (2 * self.window * self.lags.end) as f64;
        let mut widened = by_lag.clone();
        for dip in dips(&by_lag, self.lags.clone()) {
            for value in &mut widened[self.lags_near(dip.lag, WIDENING_RATIO)] {
                *value = value.min(dip.depth);
            }
        }
        Difference {
            by_lag,
            widened,
            power,
        }
    }

    fn lags_near(&self, lag: f64, ratio: f64) -> Range<usize> {
        ((lag / ratio) as usize).max(1)..((lag * ratio) as usize + 1).min(self.lags.end)
    }

    fn cross_correlation(&self, short: &[f64], long: &[f64]) -> Vec<Complex64> {
        let [short, mut long] = [short, long].map(|samples| {
            let mut spectrum: Vec<Complex64> = samples.iter().map(Complex64::from).collect();
            spectrum.resize(self.fft.len(), Complex64::ZERO);
            self.fft.process(&mut spectrum);
            spectrum
        });
        for (bin, other) in long.iter_mut().zip(short) {
            *bin *= other.conj() / self.fft.len() as f64;
        }
        self.inverse_fft.process(&mut long);
        long
    }

    /// In samples.
    fn period(&self, own: &Difference, context: &VecDeque<Difference>) -> Option<f64> {
        let average: Vec<_> = (0..=self.lags.end)
            .map(|lag| {
                context.iter().map(|frame| frame.widened[lag]).sum::<f64>() / context.len() as f64
            })
            .collect();
        // Every multiple of the period dips too, so the first dip that is about the deepest wins.
        let deepest = deepest_dip(&average, self.lags.clone())?.depth;
        let rough = dips(&average, self.lags.clone())
            .find(|dip| dip.depth < DEPTH_MARGIN.0 * deepest + DEPTH_MARGIN.1)?;
        let exact = deepest_dip(&own.by_lag, self.lags_near(rough.lag, VIBRATO_RATIO))?;
        (exact.depth < MOST_APERIODICITY).then_some(exact.lag)
    }
}

struct Dip {
    lag: f64,
    depth: f64,
}

/// Local minima, each at the vertex of a parabola through three points.
fn dips(by_lag: &[f64], lags: Range<usize>) -> impl Iterator<Item = Dip> {
    lags.filter_map(|lag| {
        let [before, at, after] = [lag - 1, lag, lag + 1].map(|lag| by_lag[lag]);
        (at < before && at <= after).then(|| {
            let shift = (before - after) / (2.0 * (before - 2.0 * at + after));
            Dip {
                lag: lag as f64 + shift,
                depth: (at - (before - after) * shift / 4.0).max(0.0),
            }
        })
    })
}

fn deepest_dip(by_lag: &[f64], lags: Range<usize>) -> Option<Dip> {
    dips(by_lag, lags).min_by(|one, other| one.depth.total_cmp(&other.depth))
}
