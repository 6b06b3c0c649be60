//! Makes the partials pulse as they do in a large section, without any separate voices.
//!
//! Every model multiplies pieces of the spectrum by random modulators of unit power. Each piece has
//! two independent ones: the left takes the first, and the right a mixture of both.

mod bands;
mod partials;

use super::dsp::simd::*;
use super::dsp::{Block, DcBlocker, Fader, Glide, Ramp, equal_power};
use super::history::History;
use super::listen::Articulation;
use super::placement::pan;
use super::song::Time;
use super::{BandView, Id, Imprint, Model, Settings, StereoMode};
use bands::{Bank, Plan};
use partials::Partials;
use std::f32::consts::{PI, SQRT_2};

/// How the right channel's modulator is made from the two.
#[derive(Clone, Copy)]
struct Image {
    /// The weights of the left's modulator and of the other, for even and for odd bands.
    weights: [(f32, f32); 2],
    /// The turns that they come from.
    radians: [f32; 2],
}

impl Image {
    /// At full width Stage leaves the channels a correlation of 0.3, so it survives a sum to mono.
    const STAGE_RADIANS: f32 = 0.4 * PI;

    fn new(radians: [f32; 2]) -> Self {
        Self {
            weights: radians.map(|turn| (turn.cos(), turn.sin())),
            radians,
        }
    }

    /// For eight neighbouring bands: the weights of the left's modulator, and those of the other.
    fn band_weights(&self) -> [Lanes; 2] {
        let [(even_shared, even_own), (odd_shared, odd_own)] = self.weights;
        [[even_shared, odd_shared], [even_own, odd_own]]
            .map(|pair| Lanes(std::array::from_fn(|lane| pair[lane % 2])))
    }

    /// For a partial on its way from an even band, 0, to an odd one, 1.
    fn weights_between(&self, oddness: f32) -> (f32, f32) {
        if oddness == 0.0 || oddness == 1.0 {
            return self.weights[oddness as usize];
        }
        let turn = self.radians[0] + oddness * (self.radians[1] - self.radians[0]);
        (turn.cos(), turn.sin())
    }

    /// The angles by which the right's modulator turns away from the left's. A turn keeps the
    /// power, and half a circle is Counterphase.
    fn turns(mode: StereoMode, width: f32) -> [f32; 2] {
        match mode {
            StereoMode::Stage => [width * Self::STAGE_RADIANS; 2],
            StereoMode::Counterphase => [0.0, width * PI],
            StereoMode::Sway => [0.0; 2],
        }
    }
}

pub struct Inputs<'a> {
    pub history: &'a History,
    pub imprint: &'a Imprint,
    pub time: &'a Time,
    pub articulation: Articulation<'a>,
}

/// What the models are told at each step.
struct Conditions<'a> {
    settings: &'a Settings,
    history: &'a History,
    time: &'a Time,
    /// Beating Scale as a plain factor.
    scale: f32,
    /// At the end of the step, and at its start if it has moved since.
    image: Image,
    earlier_image: Option<Image>,
}

pub struct Beating {
    banks: [Bank; 2],
    partials: Partials,
    /// The partials lose their offset on the way out. Each peak of the input draws a modulator, so
    /// even so small a change on the way in would make it another Take.
    dc_blockers: [DcBlocker; 2],
    instructions: Instructions,
    /// The shares of the two banks and of the partials in the cross-fade between models.
    shares: [Glide; 3],
    log_scale: Glide,
    /// The Beating Scale that was last wanted, and the present one.
    scales: [f32; 2],
    turns: [Glide; 2],
    image: Image,
    /// Where the last step ended.
    position: Option<f32>,
    is_resting: bool,
}

impl Beating {
    /// The 125 Hz band rings longest.
    pub const TAIL_SECONDS: f32 = 0.45;

    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        Self {
            banks: [Plan::FU_AND_NAZERIHA, Plan::KAHLIN_AND_TERNSTROM]
                .map(|plan| Bank::new(&plan, sample_rate, instructions)),
            partials: Partials::new(sample_rate),
            dc_blockers: [DcBlocker::new(sample_rate); _],
            instructions,
            // Long enough for the incoming model to have filled up.
            shares: [Glide::lasting(0.15, sample_rate); 3],
            log_scale: Glide::new(sample_rate),
            scales: [0.0; 2],
            turns: [Glide::new(sample_rate); 2],
            image: Image::new([0.0; 2]),
            position: None,
            is_resting: true,
        }
    }

    /// The most input that it reads at once.
    pub fn frame_length(sample_rate: f32) -> usize {
        Partials::frame_length(sample_rate)
    }

    pub fn begin_take(&mut self, take: u32) {
        self.banks.iter_mut().for_each(|bank| bank.begin_take(take));
        self.partials.begin_take(take);
    }

    /// Cheap to repeat, as in every step where it is faded out.
    pub fn reset(&mut self) {
        if !std::mem::replace(&mut self.is_resting, true) {
            self.banks.iter_mut().for_each(Bank::reset);
            self.reset_partials();
            self.shares
                .iter_mut()
                .chain(&mut self.turns)
                .for_each(Glide::reset);
            self.log_scale.reset();
            (self.scales, self.position) = ([0.0; 2], None);
        }
    }

    /// Writes the coming step to `output`, which must be silent.
    pub fn play(
        &mut self,
        settings: &Settings,
        inputs: &Inputs,
        fader: Fader,
        output: &mut [Block; 2],
    ) {
        let (gain, history) = (fader.gain, inputs.history);
        self.is_resting = false;
        let turns = Image::turns(settings.stereo_mode(), fader.narrowed_width());
        let turns = [0, 1].map(|parity| self.turns[parity].toward(turns[parity]));
        let earlier_image = (turns.iter().any(|turn| turn.from != turn.to)).then_some(self.image);
        let radians = turns.map(|turn| turn.to);
        if radians != self.image.radians {
            self.image = Image::new(radians);
        }
        let conditions = Conditions {
            settings,
            history,
            time: inputs.time,
            scale: self.scale(settings.share(Id::Beating)),
            image: self.image,
            earlier_image,
        };

        let chosen = match settings.model() {
            Model::Bands23 => 0,
            Model::Bands12 => 1,
            Model::Partials | Model::Imprint => 2,
        };
        let gains = [0, 1, 2].map(|model| {
            self.shares[model]
                .toward(f32::from(model == chosen))
                .map(equal_power)
        });
        for (bank, share) in self.banks.iter_mut().zip(gains) {
            if share.is_zero() {
                bank.reset();
            } else {
                bank.play(&conditions, gain.times(share), output);
            }
        }
        if gains[2].is_zero() {
            self.reset_partials();
        } else {
            let mut sound = [Block::SILENCE; 2];
            self.partials.play(&conditions, inputs, &mut sound);
            dispatch!(self.instructions, simd => {
                for channel in 0..2 {
                    self.dc_blockers[channel].filter(simd, &mut sound[channel]);
                    output[channel].add(&sound[channel], gain.times(gains[2]));
                }
            });
        }
        self.pan(fader.position, output);
    }

    /// Each channel has the power of the input, so a pan must leave that to the two together.
    fn pan(&mut self, position: f32, output: &mut [Block; 2]) {
        let from = self.position.replace(position).unwrap_or(position);
        if from != 0.0 || position != 0.0 {
            let [from, to] = [from, position].map(pan);
            for (channel, output) in output.iter_mut().enumerate() {
                let gain = Ramp {
                    from: from[channel],
                    to: to[channel],
                };
                *output = output.scaled(gain.times(Ramp::steady(SQRT_2)));
            }
        }
    }

    /// Glides evenly in the logarithm, which is worked out only while it moves.
    fn scale(&mut self, wanted: f32) -> f32 {
        if self.scales[0] != wanted || !self.log_scale.is_still() {
            self.scales = [wanted, self.log_scale.toward(wanted.ln()).to.exp()];
        }
        self.scales[1]
    }

    fn reset_partials(&mut self) {
        self.partials.reset();
        self.dc_blockers.iter_mut().for_each(DcBlocker::reset);
    }

    pub fn view(&self, model: Model, views: &mut [BandView]) {
        match model {
            _ if self.is_resting => {}
            Model::Bands23 => self.banks[0].view(views),
            Model::Bands12 => self.banks[1].view(views),
            Model::Partials | Model::Imprint => self.partials.view(views),
        }
    }
}

#[cfg(test)]
mod tests;
