//! Nam's transient detector: `Σ max(0, |X(n,k)| - |X(n-1,k)|) / Σ |X(n,k)|`.

use crate::dsp::parts::{Ring, hann};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::Arc;

pub struct Flux {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Box<[f32]>,
    frame: Box<[f32]>,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    magnitudes: Box<[f32]>,
    hops: usize,
    value: f32,
}

impl Flux {
    /// Frames are 43 ms long, which parts the harmonics of a low note, and overlap by half.
    const HOPS_PER_FRAME: usize = 4;
    /// A sum of magnitudes under this, about -130 dBFS, is silence.
    const SILENCE: f32 = 1e-4;

    pub fn new(hop: usize) -> Self {
        let length = 2 * Self::HOPS_PER_FRAME * hop;
        let transform = RealFftPlanner::new().plan_fft_forward(length);
        Self {
            window: hann(length),
            frame: transform.make_input_vec().into(),
            spectrum: transform.make_output_vec().into(),
            scratch: transform.make_scratch_vec().into(),
            magnitudes: vec![0.0; length / 2].into(),
            transform,
            hops: 0,
            value: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.magnitudes.fill(0.0);
        (self.hops, self.value) = (0, 0.0);
    }

    /// Call once a hop. The flux runs from 0 to 1.
    pub fn update(&mut self, recent: &Ring) -> f32 {
        self.hops = (self.hops + 1) % Self::HOPS_PER_FRAME;
        if self.hops == 0 {
            self.value = self.measure(recent.read(self.frame.len(), self.frame.len()));
        }
        self.value
    }

    fn measure(&mut self, samples: &[f32]) -> f32 {
        for ((windowed, sample), weight) in self.frame.iter_mut().zip(samples).zip(&self.window) {
            *windowed = sample * weight;
        }
        // It fails only on buffers of the wrong length, and the transform made these itself.
        let _ = self.transform.process_with_scratch(
            &mut self.frame,
            &mut self.spectrum,
            &mut self.scratch,
        );
        // Four running sums of each kind let the compiler use vectors.
        let (mut rises, mut totals) = ([0.0; 4], [0.0; 4]);
        for (bins, before) in self
            .spectrum
            .as_chunks::<4>()
            .0
            .iter()
            .zip(self.magnitudes.as_chunks_mut::<4>().0)
        {
            for lane in 0..4 {
                let magnitude = bins[lane].norm_sqr().sqrt();
                rises[lane] += (magnitude - before[lane]).max(0.0);
                totals[lane] += magnitude;
                before[lane] = magnitude;
            }
        }
        let total: f32 = totals.iter().sum();
        if total < Self::SILENCE {
            0.0
        } else {
            rises.iter().sum::<f32>() / total
        }
    }
}
