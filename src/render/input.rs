//! The one or two channels of a file that are played, in blocks of any size.

use super::RenderError;
use audio_file::{Reader, ShouldStop, Stream};
use std::path::Path;
use std::str::FromStr;

/// A side this far under the other holds only an idle preamplifier's hiss: 40 dB.
const SILENT_SIDE_POWER: f64 = 1e-4;
/// Unrelated sides lose 3 dB in their mean, and these lose 15.
const CANCELLED_POWER: f64 = 0.03;

/// One channel or two, counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Channels(Vec<usize>);

impl FromStr for Channels {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let index = |word: &str| word.trim().parse::<usize>().ok()?.checked_sub(1);
        let indices: Option<Vec<_>> = text.split(',').map(index).collect();
        (indices.filter(|indices| indices.len() <= 2).map(Self))
            .ok_or("name one channel or two, counted from 1, as in 3 or 3,4")
    }
}

pub(super) struct Input {
    reader: Reader,
    has_begun: bool,
    channels: Channels,
    /// Of the channels that are played.
    stream: Stream,
    /// The reader's latest block, and how much of it has been handed out.
    block: [Vec<f32>; 2],
    handed_frames: usize,
    /// Of the left, the right and their mean.
    energies: [f64; 3],
}

impl Input {
    pub(super) fn open(
        path: &Path,
        chosen: Option<&Channels>,
        should_stop: ShouldStop,
    ) -> Result<Self, RenderError> {
        Self::new(Reader::open_until(path, should_stop)?, chosen)
    }

    fn new(reader: Reader, chosen: Option<&Channels>) -> Result<Self, RenderError> {
        let count = reader.stream().channels;
        let channels = match chosen {
            Some(chosen) => chosen.clone(),
            None if count <= 2 => Channels((0..count).collect()),
            None => return Err(RenderError::ManyChannels(count)),
        };
        if let Some(index) = channels.0.iter().find(|&&index| index >= count) {
            let number = index + 1;
            return Err(RenderError::NoSuchChannel { number, count });
        }
        Ok(Self {
            has_begun: false,
            stream: Stream {
                channels: channels.0.len(),
                ..reader.stream().clone()
            },
            reader,
            channels,
            block: Default::default(),
            handed_frames: 0,
            energies: [0.0; 3],
        })
    }

    /// Goes back to the start, if it is not there.
    pub(super) fn rewind(&mut self) -> Result<(), RenderError> {
        if self.has_begun {
            *self = Self::new(self.reader.reopen()?, Some(&self.channels))?;
        }
        Ok(())
    }

    pub(super) fn stream(&self) -> &Stream {
        &self.stream
    }

    pub(super) fn progress(&self) -> f32 {
        self.reader.progress()
    }

    /// Those that are played, counted from 0.
    pub fn channels(&self) -> &[usize] {
        &self.channels.0
    }

    /// Fills a slice for each channel, and returns the count of frames: fewer only at the end.
    /// With one channel, `right` is left alone.
    pub(super) fn read(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
    ) -> Result<usize, RenderError> {
        let mut filled = 0;
        while filled < left.len() && (self.handed_frames < self.block[0].len() || self.refill()?) {
            let frames = (left.len() - filled).min(self.block[0].len() - self.handed_frames);
            let sides = [&mut *left, &mut *right].into_iter();
            for (side, block) in sides.zip(&self.block[..self.stream.channels]) {
                side[filled..][..frames].copy_from_slice(&block[self.handed_frames..][..frames]);
            }
            self.handed_frames += frames;
            filled += frames;
        }
        Ok(filled)
    }

    /// Returns whether there was more.
    fn refill(&mut self) -> Result<bool, RenderError> {
        self.has_begun = true;
        let Some(planes) = self.reader.next_block()? else {
            return Ok(false);
        };
        for (side, &index) in self.block.iter_mut().zip(&self.channels.0) {
            side.clone_from(&planes[index]);
        }
        self.handed_frames = 0;
        for (&left, &right) in self.block[0].iter().zip(&self.block[1]) {
            let samples = [left, right, 0.5 * (left + right)];
            if samples[2].is_finite() {
                for (energy, sample) in self.energies.iter_mut().zip(samples) {
                    *energy += f64::from(sample).powi(2);
                }
            }
        }
        Ok(true)
    }

    /// What was wrong with an input that has been read to its end, as phrases to follow its name.
    pub(super) fn warnings(&self, is_mixed_to_mono: bool) -> Vec<String> {
        let mut warnings = self.reader.warnings();
        let [left, right, mean] = self.energies;
        let (quieter, louder) = if left < right { (0, 1) } else { (1, 0) };
        let number = |side: usize| self.channels.0[side] + 1;
        if is_mixed_to_mono && mean < CANCELLED_POWER * 0.5 * (left + right) {
            warnings.push(format!(
                "its two channels cancel each other under --mono, and little or nothing is left; \
                 add --channel {} to use only one",
                number(louder)
            ));
        } else if left.min(right) < SILENT_SIDE_POWER * left.max(right) {
            let result = match is_mixed_to_mono {
                true => "the mono mix is 6 dB quieter than the other",
                false => "the section leans to one side",
            };
            warnings.push(format!(
                "its channel {} is silent or nearly silent, so {result}; add --channel {} to use \
                 only the other",
                number(quieter),
                number(louder)
            ));
        }
        warnings
    }
}
