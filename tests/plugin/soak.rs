//! One instance under everything that a host can do to it, measured after each round.

use crate::allocator;
use crate::frozen::STATE;
use crate::host::{MAX_BLOCK_FRAMES, Plugin, RATE, STEREO};
use crate::signals::{Dice, melody, noise, peak};
use test_kit::meters::level_db;

const SAMPLE_RATES: [usize; 7] = [8000, 22_050, 44_100, 48_000, 88_200, 96_000, 192_000];
const BURSTS: usize = 8;
/// Of bursts, two a second: one second to settle, and the rest to measure.
const MEASURING_SECONDS: usize = 1 + BURSTS / 2;

#[test]
fn a_minute() {
    soak(4, 10);
}

#[test]
#[ignore = "plays an hour of audio"]
fn an_hour() {
    soak(60, 55);
}

/// A reset would hide a drift, so the second half of the rounds has none, and one sample rate.
fn soak(rounds: usize, random_seconds: usize) {
    let mut soak = Soak::new();
    let first = soak.measure();
    let mut worst = Measures::default();
    for round in 0..rounds {
        for _ in 0..random_seconds {
            if round < rounds / 2 {
                soak.maybe_interrupt();
            }
            soak.play_a_random_second();
        }
        let now = soak.measure();
        worst.gain_db = worst.gain_db.max((now.gain_db - first.gain_db).abs());
        worst.lateness_ms = worst
            .lateness_ms
            .max((now.lateness_ms - first.lateness_ms).abs());
        assert!(
            worst.gain_db < 1.5 && worst.lateness_ms < 12.0,
            "round {round}: {first:?} became {now:?}"
        );
    }
    let grown_bytes = soak.held_bytes_at_rest() - soak.first_held_bytes;
    println!("drifted by at most {worst:?}; grew by {grown_bytes} bytes");
    assert!(grown_bytes < 4096, "memory grew by {grown_bytes} bytes");
    assert_eq!(soak.plugin.audio_thread_allocations, 0);
}

#[derive(Debug, Default)]
struct Measures {
    gain_db: f32,
    lateness_ms: f32,
}

struct Soak {
    plugin: Plugin,
    dice: Dice,
    sample_rate: usize,
    /// The section alone, with a short decay to clear what a random patch left in the hall.
    reference: Vec<u8>,
    first_held_bytes: isize,
}

impl Soak {
    fn new() -> Self {
        let mut plugin = Plugin::playing(
            STEREO,
            &[("Mix", "100"), ("Voices", "32"), ("Decay", "0.3")],
        );
        let mut soak = Self {
            reference: plugin.save(),
            plugin,
            dice: Dice::new(1),
            sample_rate: RATE,
            first_held_bytes: 0,
        };
        soak.first_held_bytes = soak.held_bytes_at_rest();
        soak
    }

    /// With the same rate, the same state, and the same imprints in the triple buffer each time.
    fn held_bytes_at_rest(&mut self) -> isize {
        self.sample_rate = RATE;
        self.plugin.activate(RATE).unwrap();
        for _ in 0..3 {
            assert!(self.plugin.load_text(STATE));
            self.plugin.play(&[0.0; 64]);
            assert!(self.plugin.load(&self.reference));
            self.plugin.play(&[0.0; 64]);
        }
        allocator::held_bytes()
    }

    fn maybe_interrupt(&mut self) {
        match self.dice.below(10) {
            0 => self.plugin.reset(),
            1 => {
                self.sample_rate = *self.dice.pick(&SAMPLE_RATES);
                self.plugin.activate(self.sample_rate).unwrap();
            }
            _ => {}
        }
    }

    fn play_a_random_second(&mut self) {
        let (dice, plugin, frames) = (&mut self.dice, &mut self.plugin, self.sample_rate);
        match dice.below(16) {
            0 => assert!(plugin.load_text(STATE)),
            1 => assert!(plugin.load(&self.reference)),
            _ => {}
        }
        let parameters = plugin.parameters();
        let mut changes: Vec<_> = (0..dice.below(30))
            .map(|_| {
                let (parameter, anywhere) = (dice.pick(&parameters), dice.share());
                // Bypass is on a fifth of the time, and the ends of ranges come up often.
                let travel = match parameter.name.as_str() {
                    "Bypass" => anywhere * 0.625,
                    _ => *dice.pick(&[0.0, 1.0, anywhere, anywhere]),
                };
                parameter.change_to(dice.below(frames), travel)
            })
            .collect();
        changes.sort_by_key(|change| change.frame);
        let source = *dice.pick(&[melody, melody, noise]);
        let input =
            [(); 2].map(|()| source(frames, frames, dice.below(3) as u64 + changes.len() as u64));
        let largest = *dice.pick(&[32, 512, MAX_BLOCK_FRAMES]);
        let blocks = [(); 5].map(|()| 1 + dice.below(largest));
        let loudest = peak(&plugin.process(&input, &changes, &blocks));
        assert!(loudest < 60.0, "the output reached {loudest}");
    }

    /// Plays bursts of noise, over a floor that keeps the engine awake.
    fn measure(&mut self) -> Measures {
        let (rate, period) = (self.sample_rate, self.sample_rate / 2);
        let mut solo = noise(MEASURING_SECONDS * rate, rate, 1);
        for (frame, sample) in solo.iter_mut().enumerate() {
            *sample *= if frame % period < period / 3 {
                1.0
            } else {
                0.003
            };
        }
        assert!(self.plugin.load(&self.reference));
        let output = self.plugin.play(&solo);
        let (solo, section) = (
            &solo[rate..],
            [&output[0][rate..], &output[1][rate..]].concat(),
        );
        let centre_ms = |sound: &[f32]| {
            let energies = sound.iter().map(|&sample| f64::from(sample).powi(2));
            let moments = energies
                .clone()
                .zip((0..period).cycle())
                .map(|(energy, at)| energy * at as f64);
            (moments.sum::<f64>() / energies.sum::<f64>()) as f32 * 1000.0 / rate as f32
        };
        Measures {
            gain_db: level_db(&section) - level_db(solo),
            lateness_ms: centre_ms(&section) - centre_ms(solo),
        }
    }
}
