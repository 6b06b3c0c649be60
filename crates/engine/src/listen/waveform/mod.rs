//! The recent sound at about 12 kHz, and the places in it that a tap can jump to unheard.

mod decimator;
mod matching;

pub use matching::{Match, Search};

use crate::dsp::simd::*;
use crate::dsp::{Block, Ring, STEP, hann};
use decimator::Decimator;

/// Two sides of a splice that differ by less have no partial in opposition that is within 22 dB.
const FAINT_MISMATCH: f32 = 0.012;
/// One period more or less changes the mismatch of an ordinary note by far less than this.
const BETTER_SHARE: f32 = 0.3;
/// A little more than the period of the lowest note that the pitch tracker finds.
const LONGEST_PERIOD_HOPS: usize = 4;

pub struct Waveform {
    instructions: Instructions,
    /// In samples.
    pub(super) hop: usize,
    /// For the component that is listened to, and for the other one of a stereo input.
    decimators: [Decimator; 2],
    rings: [Ring; 2],
    is_stereo: bool,
    /// Long enough not to ripple with the lowest pitch, and as late as the vibrato is found.
    window: Box<[f32]>,
}

/// A place to jump to, in frames.
pub struct Splice {
    pub found: Match,
    /// The power of the treble there over that here.
    pub treble_ratio: f32,
}

impl Splice {
    /// What the two sides of a splice inside a note must have in common.
    pub const MIN_CORRELATION: f32 = 0.9;
}

impl Waveform {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        let decimators = [(); 2].map(|()| Decimator::new(sample_rate));
        let low_rate = sample_rate / decimators[0].factor as f32;
        let hop = (low_rate * super::HOP_SECONDS / 4.0).round() as usize * 4;
        Self {
            instructions,
            hop,
            decimators,
            rings: std::array::from_fn(|_| Ring::new(super::MEMORY * hop, 24 * hop)),
            is_stereo: false,
            window: hann(6 * hop),
        }
    }

    pub fn reset(&mut self) {
        self.decimators.iter_mut().for_each(Decimator::reset);
        self.rings.iter_mut().for_each(Ring::reset);
    }

    /// For a next step that starts at this frame of the song. Returns the number of its first sample.
    pub(super) fn align(&mut self, frame: i64) -> i64 {
        self.decimators[0].align(frame)
    }

    pub(super) fn newest_hop(&self) -> &[f32] {
        self.recent().read(self.hop, self.hop)
    }

    pub(super) fn recent(&self) -> &Ring {
        &self.rings[0]
    }

    /// The component that is listened to, and then the other one of a stereo input.
    pub(super) fn components(&self) -> &[Ring] {
        &self.rings[..1 + usize::from(self.is_stereo)]
    }

    /// Takes in a step of both components. Returns the samples of the first, for [`Waveform::push`].
    pub(super) fn decimate<'a>(
        &mut self,
        (heard, other): (&Block, Option<&Block>),
        buffer: &'a mut [f32; STEP],
    ) -> &'a [f32] {
        let [first, second] = &mut self.decimators;
        self.is_stereo = other.is_some();
        if let Some(other) = other {
            second.fall_in_with(first);
            self.rings[1].push(second.process(self.instructions, other, buffer));
        }
        first.process(self.instructions, heard, buffer)
    }

    /// Takes in a step, for a waveform that nothing else is found in.
    pub fn hear(&mut self, components: (&Block, Option<&Block>)) {
        let mut buffer = [0.0; STEP];
        let samples = self.decimate(components, &mut buffer);
        self.push(samples);
    }

    /// The mean square of what is heard in a stretch that started `frames_ago`.
    #[inline(always)]
    pub fn power<S: Simd>(&self, simd: S, frames_ago: f32, frames: f32) -> f32 {
        let ago = self.samples_ago(frames_ago);
        let samples = self
            .recent()
            .read(ago, (frames / self.factor()).ceil() as usize);
        energy(simd, samples) / samples.len() as f32
    }

    /// The share of the power around `frames_ago` that lies far below the pitch with this period. A
    /// mean over one period has none of that pitch's partials, and keeps what is much slower.
    pub fn share_below(&self, frames_ago: f32, period_frames: f32) -> f32 {
        let period = ((period_frames / self.factor() + 0.5) as usize).clamp(1, 8 * self.hop);
        let length = 2 * period.max(self.hop) + period;
        let start = (self.samples_ago(frames_ago) + length / 2).max(length);
        let samples = self.recent().read(start, length);
        let mut sum: f32 = samples[..period].iter().sum();
        let (mut below, mut whole) = (0.0, f32::MIN_POSITIVE);
        let middles = &samples[period / 2..];
        for ((old, middle), new) in samples.iter().zip(middles).zip(&samples[period..]) {
            below += sum * sum;
            whole += middle * middle;
            sum += new - old;
        }
        below / (period * period) as f32 / whole
    }

    /// How far back from `frames_ago`, up to `most_frames`, the sound is no more than `ratio` times as
    /// strong as it is there, in its power or in that of its slope.
    pub fn calm_frames(
        &self,
        frames_ago: f32,
        most_frames: f32,
        period_frames: f32,
        ratio: f32,
    ) -> f32 {
        // Whole periods have no ripple.
        let (period, least) = (period_frames / self.factor(), 2.0 * self.hop as f32);
        let length = (period * (least / period).ceil()).max(least) as usize;
        let start = self.samples_ago(frames_ago).max(length);
        let powers = |back: usize| energies(self.recent().read(start + back, length));
        let limits = powers(0).map(|power| ratio * power);
        let stride = self.hop / 2;
        let backs = (stride..(most_frames / self.factor()) as usize + stride).step_by(stride);
        let mut louder = backs.filter(|&back| {
            powers(back)
                .iter()
                .zip(limits)
                .any(|(&power, limit)| power > limit)
        });
        louder
            .next()
            .map_or(most_frames, |back| (back - stride) as f32 * self.factor())
    }

    fn samples_ago(&self, frames_ago: f32) -> usize {
        ((frames_ago - self.lag_frames()) / self.factor()) as usize
    }

    /// Of the newest samples.
    #[inline(always)]
    pub(super) fn log_amplitude(&self) -> f32 {
        let samples = self.recent().read(self.window.len(), self.window.len());
        let mut sums = Lanes::from(1e-15);
        for (&samples, &weights) in samples.as_chunks().0.iter().zip(self.window.as_chunks().0) {
            sums += Lanes(samples) * Lanes(samples) * Lanes(weights);
        }
        0.5 * sums.0.iter().sum::<f32>().ln()
    }

    /// The power of the slope in the newest hop, which is that of its treble.
    #[inline(always)]
    pub(super) fn slope_power(&self) -> f32 {
        energies(self.recent().read(self.hop + 1, self.hop + 1))[1] / self.hop as f32
    }

    pub(super) fn push(&mut self, samples: &[f32]) {
        self.rings[0].push(samples);
    }

    /// Within `reach_frames` of the second place, the one whose waveform best continues that at the
    /// first. Both are in frames ago.
    pub fn best_match(
        &self,
        delays_frames: [f32; 2],
        reach_frames: f32,
        period_frames: f32,
    ) -> Match {
        let search = self.search(delays_frames, reach_frames, period_frames);
        self.in_frames(search.run(self.instructions, self.recent()))
    }

    /// The same within one note, by whole periods of all that sounds.
    ///
    /// Where the odd partials are weak, or lie in the other component, the tracker finds half the
    /// period, and an odd number of those would cancel them in the cross-fade. Such a place gives
    /// itself away by lying between two far better ones. The same goes for thirds.
    pub fn splice(&self, delays_frames: [f32; 2], reach_frames: f32, period_frames: f32) -> Splice {
        let search = self.search(delays_frames, reach_frames, period_frames);
        let mut found = search.run(self.instructions, self.recent());
        let (jump, period) = (found.jump, period_frames / self.factor());
        let at = |periods: f32| self.both(&search, jump + periods * period);
        let own = at(0.0).1;
        if own > FAINT_MISMATCH && found.correlation > Splice::MIN_CORRELATION {
            let [two_back, back, on, two_on] = [-2.0, -1.0, 1.0, 2.0].map(at);
            let is_far_better =
                |pair: &[(Match, f32); 2]| pair[0].1.max(pair[1].1) < BETTER_SHARE * own;
            let pairs = [[back, on], [back, two_on], [two_back, on]];
            let shortest = (pairs.into_iter().find(is_far_better).into_iter().flatten())
                .filter(|(other, _)| other.jump.abs() > 0.5 * period)
                .min_by(|a, b| a.0.jump.abs().total_cmp(&b.0.jump.abs()));
            found = shortest.map_or(found, |(other, _)| other);
        }
        Splice {
            treble_ratio: search.around(found.jump).treble_ratio(self.recent()),
            found: self.in_frames(found),
        }
    }

    /// The whole period of the newest sound, if that is a multiple of the one that was found in the
    /// component that is listened to. Between two spaced microphones, some of a note's partials cancel
    /// in that component and lie only in the other. Both periods are in samples.
    pub(super) fn whole_period(&self, period: f32) -> Option<f32> {
        /// The lost partials must be strong enough to be heard as the pitch: about a tenth of the power.
        const LEAST_MISMATCH: f32 = 0.2;
        const MOST_MULTIPLE: usize = 4;
        let mismatch = |period: &f32| {
            let frames = period * self.factor();
            self.both(&self.search([0.0; 2], 0.0, frames), *period).1
        };
        let own =
            (self.is_stereo.then(|| mismatch(&period))).filter(|&own| own > LEAST_MISMATCH)?;
        (2..=MOST_MULTIPLE)
            .map(|multiple| multiple as f32 * period)
            .take_while(|&longer| longer < (LONGEST_PERIOD_HOPS * self.hop) as f32)
            .find(|longer| mismatch(longer) < BETTER_SHARE * own)
    }

    /// The match at one jump, and the share of the power of both components that does not agree there.
    fn both(&self, search: &Search, jump: f32) -> (Match, f32) {
        let search = search.around(jump);
        let heard = search.run(self.instructions, &self.rings[0]);
        let mut correlation = heard.correlation;
        if self.is_stereo {
            let other = search.run(self.instructions, &self.rings[1]);
            correlation +=
                (other.correlation - correlation) * other.power / (heard.power + other.power);
        }
        (heard, 1.0 - correlation)
    }

    fn search(&self, delays_frames: [f32; 2], reach_frames: f32, period_frames: f32) -> Search {
        let [frames_ago, near_frames_ago] = delays_frames;
        let factor = self.factor();
        Search {
            from: self.samples_ago(frames_ago),
            jump: ((near_frames_ago - frames_ago) / factor).round() as isize,
            reach: (reach_frames / factor).ceil() as usize,
            length: ((period_frames / factor) as usize).clamp(2 * self.hop, 7 * self.hop),
        }
    }

    fn in_frames(&self, found: Match) -> Match {
        Match {
            jump: found.jump * self.factor(),
            ..found
        }
    }

    /// The frames in a sample.
    pub(super) fn factor(&self) -> f32 {
        self.decimators[0].factor as f32
    }

    pub(super) fn lag_frames(&self) -> f32 {
        self.decimators[0].lag_frames()
    }
}

/// Those of the samples and of their slope. The last sample counts only for the slope.
#[inline(always)]
fn energies(samples: &[f32]) -> [f32; 2] {
    let (chunks, rest) = samples[..samples.len() - 1].as_chunks();
    let (next_chunks, next_rest) = samples[1..].as_chunks();
    let mut sums = [Lanes::ZERO; 2];
    for (&now, &next) in chunks.iter().zip(next_chunks) {
        let (now, slope) = (Lanes(now), Lanes(next) - Lanes(now));
        sums = [sums[0] + now * now, sums[1] + slope * slope];
    }
    let sums = sums.map(|sums| sums.0.iter().sum::<f32>());
    (rest.iter().zip(next_rest)).fold(sums, |[plain, slope], (now, next)| {
        [plain + now * now, slope + (next - now).powi(2)]
    })
}
