//! Layouts, automation, block sizes, latency and tail.

use crate::host::{MAX_BLOCK_FRAMES, MONO, MONO_TO_STEREO, Plugin, RATE, STEREO};
use crate::signals::{Dice, level_db, melody, noise, peak};
use std::sync::atomic::Ordering;

#[test]
fn stereo_is_offered_first_and_each_layout_plays_a_section_at_the_solos_level() {
    let offered = Plugin::new(STEREO).layouts();
    assert!(
        offered
            .iter()
            .map(|(_, layout)| *layout)
            .eq([STEREO, MONO_TO_STEREO, MONO])
    );
    let solo = noise(2 * RATE, RATE, 1);
    for (_, layout) in offered {
        let output = Plugin::playing(layout, &[]).play(&solo);
        for side in &output {
            let change_db = level_db(&side[RATE / 2..]) - level_db(&solo);
            assert!(change_db.abs() < 2.0, "{layout:?}: {change_db} dB");
            assert!(*side != solo);
        }
        assert!(output.len() == 1 || output[0] != output[1]);
    }
}

#[test]
fn bypass_and_mix_zero_pass_each_side_untouched() {
    let input = [1, 2].map(|seed| noise(RATE / 4, RATE, seed));
    for setting in [("Bypass", "On"), ("Mix", "0")] {
        assert!(Plugin::playing(STEREO, &[setting]).process(&input, &[], &[512]) == input);
        let doubled = Plugin::playing(MONO_TO_STEREO, &[setting]).play(&input[0]);
        assert!(doubled.iter().all(|side| *side == input[0]));
    }
}

#[test]
fn automation_starts_at_its_frame_and_not_at_its_blocks() {
    const FRAME: usize = 5000;
    let input = [noise(MAX_BLOCK_FRAMES, RATE, 1)];
    let mut plugin = Plugin::playing(MONO, &[("Mix", "0")]);
    let change = plugin.change(FRAME, "Output", "-24");
    let output = plugin.process(&input, &[change], &[MAX_BLOCK_FRAMES]);
    let first = input[0]
        .iter()
        .zip(&output[0])
        .position(|(dry, wet)| dry != wet);
    // The engine takes it up at its next control step.
    assert!(
        (FRAME..FRAME + RATE / 250).contains(&first.unwrap()),
        "{first:?}"
    );
}

#[test]
fn any_block_size_gives_the_same_samples_under_random_automation() {
    for seed in 0..6 {
        let mut dice = Dice::new(seed);
        let layout = *dice.pick(&[STEREO, MONO_TO_STEREO, MONO]);
        let input: Vec<_> = (0..layout.0 as u64)
            .map(|side| melody(RATE, RATE, seed + side))
            .collect();
        let mut parameters = Plugin::new(layout).parameters();
        parameters.retain(|parameter| parameter.name != "Bypass");
        let mut changes: Vec<_> = (0..60)
            .map(|_| {
                dice.pick(&parameters)
                    .change_to(dice.below(RATE), dice.share())
            })
            .collect();
        changes.sort_by_key(|change| change.frame);
        let render = |blocks| Plugin::playing(layout, &[]).process(&input, &changes, blocks);
        let usual = render(&[512]);
        assert!((0.001..10.0).contains(&peak(&usual)), "seed {seed}");
        assert!(render(&[MAX_BLOCK_FRAMES]) == usual, "seed {seed}");
        assert!(render(&[1, 7, 333, 64, 1021]) == usual, "seed {seed}");
    }
}

#[test]
fn a_reset_starts_the_take_again_with_the_latest_settings() {
    let solo = melody(RATE, RATE, 1);
    let settings = [("Voices", "30"), ("Reverb Send", "40"), ("Take", "7")];
    let mut plugin = Plugin::playing(MONO_TO_STEREO, &[]);
    plugin.play(&solo);
    plugin.set(&settings);
    plugin.reset();
    assert!(plugin.play(&solo) == Plugin::playing(MONO_TO_STEREO, &settings).play(&solo));
}

#[test]
fn the_latency_is_known_at_activation_and_is_the_dry_sounds_delay() {
    assert_eq!(Plugin::playing(MONO, &[]).latency_frames(), 0);
    for setting in [("Mix", "0"), ("Bypass", "On")] {
        let mut plugin = Plugin::new(MONO);
        plugin.set(&[("Timing", "On Beat"), setting]);
        for sample_rate in [44_100, 96_000] {
            plugin.activate(sample_rate).unwrap();
            let latency = plugin.latency_frames();
            assert!(latency > 0);
            let solo = noise(sample_rate, sample_rate, 1);
            assert!(plugin.play(&solo)[0][latency..] == solo[..sample_rate - latency]);
        }
    }
}

#[test]
fn changing_timing_while_playing_asks_the_host_to_restart() {
    let mut plugin = Plugin::playing(STEREO, &[]);
    for (setting, restarts) in [
        (("Time Spread", "200"), false),
        (("Timing", "On Beat"), true),
    ] {
        plugin.set(&[setting]);
        plugin.play(&[0.0; 64]);
        let asked = plugin
            .instance
            .access_shared_handler(|host| host.restart.load(Ordering::Relaxed));
        assert_eq!((asked, plugin.latency_frames() > 0), (restarts, restarts));
    }
}

#[test]
fn the_reported_tail_is_true() {
    let hall = [
        ("Reverb Send", "100"),
        ("Decay", "1.5"),
        ("Pre-Delay", "200"),
    ];
    for settings in [
        &[][..],
        &[("Time Spread", "200"), ("Timing", "On Beat")],
        &hall,
    ] {
        let mut plugin = Plugin::playing(MONO_TO_STEREO, settings);
        plugin.play(&noise(RATE, RATE, 1));
        let tail = plugin.tail_frames();
        assert!(tail < 10 * RATE);
        assert!(peak(&plugin.play(&vec![0.0; tail])) > 0.01);
        assert!(peak(&plugin.play(&vec![0.0; RATE])) < 1e-4, "{settings:?}");
    }
}

#[test]
fn a_rate_out_of_reach_is_refused_and_does_no_harm() {
    let mut plugin = Plugin::new(MONO);
    for (sample_rate, works) in [
        (4000, false),
        (8000, true),
        (768_000, false),
        (384_000, true),
    ] {
        assert_eq!(
            plugin.activate(sample_rate).is_ok(),
            works,
            "{sample_rate} Hz"
        );
    }
    assert!((0.001..1.0).contains(&peak(&plugin.play(&noise(RATE, RATE, 1)))));
}

#[test]
fn the_text_of_any_value_reads_back_as_itself() {
    let mut plugin = Plugin::new(STEREO);
    for parameter in plugin.parameters() {
        for step in 0..=100 {
            let text = plugin.raw_to_text(parameter.id, parameter.raw_at(f64::from(step) / 100.0));
            let raw = plugin.text_to_raw(parameter.id, &text).expect(&text);
            assert_eq!(plugin.raw_to_text(parameter.id, raw), text);
        }
        assert_eq!(plugin.text_to_raw(parameter.id, "nonsense"), None);
    }
}
