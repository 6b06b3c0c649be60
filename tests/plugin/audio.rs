//! Layouts, automation, block sizes and sample rates.

use crate::host::{MAX_BLOCK_FRAMES, MONO, MONO_TO_STEREO, Plugin, RATE, STEREO};
use crate::signals::{Dice, melody, noise, peak};
use test_kit::meters::level_db;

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
fn a_rate_out_of_reach_passes_the_sound_through_until_a_good_one_comes() {
    let input = [1, 2].map(|seed| noise(RATE / 4, RATE, seed));
    for layout in [STEREO, MONO_TO_STEREO, MONO] {
        let mut plugin = Plugin::playing(layout, &[("Timing", "On Beat")]);
        let input = &input[..layout.0];
        let untouched = Vec::from_iter(input.iter().cycle().take(layout.1).cloned());
        for (sample_rate, plays) in [(1234, false), (8000, true), (1_536_000, false)] {
            plugin.activate(sample_rate).unwrap();
            let output = plugin.process(input, &[], &[512]);
            assert!((0.001..1.0).contains(&peak(&output)));
            let effects = [
                output != untouched,
                plugin.latency_frames() > 0,
                plugin.tail_frames() > 0,
            ];
            assert_eq!(effects, [plays; 3], "{layout:?} at {sample_rate} Hz");
        }
    }
}

#[test]
fn it_plays_a_section_at_768_khz() {
    let mut plugin = Plugin::new(MONO_TO_STEREO);
    plugin.activate(768_000).unwrap();
    let solo = noise(400_000, 768_000, 1);
    let output = plugin.play(&solo);
    assert!((level_db(&output[0][200_000..]) - level_db(&solo)).abs() < 3.0);
    assert!(output[0] != output[1]);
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

#[test]
#[ignore = "needs a bundle, whose path is in RIPIENO_CLAP; .ci/try-package runs it"]
fn a_finished_bundle_loads_and_plays_a_section() {
    let path = std::env::var_os("RIPIENO_CLAP").unwrap();
    // SAFETY: it is our own plugin.
    let entry = unsafe { clack_host::prelude::PluginEntry::load(path) }.unwrap();
    let mut plugin = Plugin::from_entry(entry, MONO_TO_STEREO);
    plugin.activate(RATE).unwrap();
    let solo = melody(2 * RATE, RATE, 1);
    let output = plugin.play(&solo);
    assert!(output[0] != output[1]);
    for side in &output {
        let change_db = level_db(side) - level_db(&solo);
        assert!(change_db.abs() < 4.0, "{change_db} dB");
    }
}
