//! Channels, peaks, loops and FLAC.

use crate::{RATE, Studio, largest_difference, solo};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::f64::consts::TAU;
use test_kit::meters::{assert_within, level_db, peak};

const SECOND: usize = RATE as usize;
const DRY: &str = "--set mix=0 --no-tail";

fn scaled(gain: f32) -> Vec<f32> {
    solo().iter().map(|sample| sample * gain).collect()
}

fn sine(frames: usize) -> Vec<f32> {
    let phase = |frame| TAU * 240.0 * frame as f64 / f64::from(RATE);
    (0..frames)
        .map(|frame| 0.3 * phase(frame).cos() as f32)
        .collect()
}

#[test]
fn channel_takes_one_or_two_of_many() {
    let studio = Studio::new();
    let as_mono = studio.render("");
    studio.write("solo.wav", &[0.0, 0.5, 1.0, -0.25].map(scaled));
    studio.expect_message(
        1,
        "render solo.wav -o x.wav",
        "4 channels; choose one or two with --channel",
    );
    studio.expect_message(1, "render solo.wav -o x.wav --channel 1,5", "no channel 5");
    assert!(studio.render("--channel 3") == as_mono);
    let pair = studio.render(&format!("--channel 4,2 {DRY}"));
    for (side, gain) in pair.iter().zip([-0.25, 0.5]) {
        assert!(largest_difference(side, &scaled(gain)) < 1e-6);
    }
}

#[test]
fn a_silent_side_and_sides_that_cancel_get_a_warning() {
    let studio = Studio::new();
    for (gains, options, warning) in [
        ([1.0, 0.0], "", Some("--channel 1")),
        ([0.001, 1.0], "", Some("--channel 2")),
        ([1.0, -0.95], " --mono", Some("cancel")),
        ([1.0, -1.0], "", None),
        ([1.0, 0.1], " --mono", None),
        ([0.0, 0.0], " --mono", None),
        ([1.0, 0.0], " --channel 1", None),
    ] {
        studio.write("solo.wav", &gains.map(scaled));
        let (_, stderr) = studio.expect(
            0,
            &format!("render solo.wav -o x.wav --force {DRY}{options}"),
        );
        assert!(
            warning.map_or(stderr.is_empty(), |it| stderr.contains(it)),
            "{gains:?}: {stderr}"
        );
    }
}

#[test]
fn peak_gives_the_mix_and_its_stems_one_gain() {
    let studio = Studio::new();
    let read_all = || {
        ["out", "out.dry", "out.ensemble", "out.reverb"]
            .map(|it| studio.read(&format!("{it}.wav")).concat())
    };
    for options in ["--stems --set send=40", "--stems --loop --mono"] {
        studio.render(options);
        let plain = read_all().concat();
        studio.render(&format!("{options} --peak -6dBFS"));
        let set = read_all().concat();
        assert_within("the peak", 20.0 * peak(&set).log10(), -6.001..=-5.999);
        let gain = peak(&set) / peak(&plain);
        let expected: Vec<_> = plain.iter().map(|sample| sample * gain).collect();
        assert!(largest_difference(&set, &expected) < 1e-6);
    }
}

#[test]
fn a_peak_of_0_does_not_clip_and_silence_stays_silent() {
    let studio = Studio::new();
    for gain in [3.3, 7.0, 11.1] {
        studio.write("solo.wav", &[scaled(gain)]);
        let call = "render solo.wav -o out.flac --force --no-tail";
        studio.expect_message(0, &format!("{call} --set output=12"), "--peak");
        assert_eq!(studio.expect(0, &format!("{call} --peak 0")).1, "");
    }
    studio.write("solo.wav", &[scaled(0.0)]);
    studio.expect_message(0, "render solo.wav -o out.wav --peak -1", "silent");
    assert_eq!(peak(&studio.read("out.wav")[0]), 0.0);
}

#[test]
fn flac_holds_24_bits_unless_told_otherwise() {
    let studio = Studio::new();
    for (bits, step) in [("", 0.5f32.powi(23)), (" --bits 16", 0.5f32.powi(15))] {
        studio.expect(0, &format!("render solo.wav -o x.flac --force {DRY}{bits}"));
        assert!(
            std::fs::read(studio.path("x.flac"))
                .unwrap()
                .starts_with(b"fLaC")
        );
        studio.expect(0, &format!("render x.flac -o back.wav --force {DRY}"));
        let error = largest_difference(&studio.read("back.wav")[1], &solo());
        assert_within("the dither, in steps", error / step, 0.5..=1.75);
    }
}

#[test]
fn a_loop_keeps_its_length_and_its_dry_sound() {
    let studio = Studio::new();
    for frames in [1, 200, 4097, 65_536, 65_537] {
        let input: Vec<_> = (0..frames)
            .map(|frame| (frame % 997) as f32 / 2000.0)
            .collect();
        studio.write("solo.wav", std::slice::from_ref(&input));
        let output = studio.render("--loop --set mix=0 --set timing=OnBeat");
        assert!(largest_difference(&output[1], &input) < 1e-6, "{frames}");
    }
}

#[test]
fn a_loop_has_no_click_and_no_dip_anywhere() {
    let studio = Studio::new();
    for frames in [SECOND / 4, 2 * SECOND] {
        studio.write("solo.wav", &[sine(frames)]);
        let output = studio
            .render("--loop --stems --preset large-choir")
            .remove(0);
        let twice = output.repeat(2);
        let bends: Vec<_> = twice
            .windows(3)
            .map(|it| it[0] - 2.0 * it[1] + it[2])
            .collect();
        // What a pure tone of this pitch and peak has.
        let smooth = peak(&output) * (TAU as f32 * 240.0 / RATE as f32).powi(2);
        assert_within("the sharpest bend", peak(&bends) / smooth, 0.5..=1.5);
        let stems = ["dry", "ensemble", "reverb"].map(|it| studio.read(&format!("out.{it}.wav")));
        let sum: Vec<f32> = (0..frames)
            .map(|frame| stems.iter().map(|stem| stem[0][frame]).sum())
            .collect();
        assert!(largest_difference(&sum, &output) < 1e-6);
    }
}

#[test]
fn a_loops_tail_is_wrapped_round_and_its_automation_keeps_its_times() {
    let studio = Studio::new();
    // A tone's tail is louder or softer in each round, as it meets the hall's moving modes.
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let noise = (0..SECOND).map(|_| random.next_u32() as f32 / u32::MAX as f32 - 0.5);
    studio.write("solo.wav", &[[vec![0.0; SECOND], noise.collect()].concat()]);
    let opening = ..SECOND / 2;
    let tail_db = level_db(&studio.render("--set send=60")[0][2 * SECOND..][opening]);
    let wrapped_db = level_db(&studio.render("--set send=60 --loop")[0][opening]);
    assert_within(
        "the wrapped tail against the tail",
        wrapped_db - tail_db,
        -2.0..=2.0,
    );
    // The players are late, so the input's end sounds on into its silent start.
    let players = studio.render("--set mix=100 --loop").remove(0);
    assert!(level_db(&players[..SECOND / 100]) > -40.0);

    studio.write("solo.wav", &[vec![0.5; 2 * SECOND]]);
    let output = studio
        .render("--loop --set mix=0 --automate output=1:0,1:-6")
        .remove(0);
    assert!(largest_difference(&[output[SECOND / 2], output[SECOND * 3 / 2]], &[0.5, 0.25]) < 0.01);
}
