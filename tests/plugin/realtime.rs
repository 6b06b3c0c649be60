//! `process` and `reset` neither allocate nor free.

use crate::frozen::STATE;
use crate::host::{MONO, MONO_TO_STEREO, Plugin, RATE, STEREO};
use crate::signals::{melody, peak};

#[test]
fn in_any_layout_motion_and_model() {
    let solo = melody(RATE / 2, RATE, 1);
    for layout in [STEREO, MONO_TO_STEREO, MONO] {
        let mut plugin = Plugin::playing(layout, &[("Voices", "64"), ("Reverb Send", "50")]);
        for motion in plugin.choices("Motion") {
            for model in plugin.choices("Beating Model") {
                let changes = [("Motion", &motion), ("Beating Model", &model)]
                    .map(|(name, text)| plugin.change(100, name, text));
                let output = plugin.process(&vec![solo.clone(); layout.0], &changes, &[64, 999]);
                assert!(peak(&output) > 0.01);
                plugin.reset();
                assert_eq!(
                    plugin.audio_thread_allocations, 0,
                    "{layout:?}, {motion}, {model}"
                );
            }
        }
    }
}

#[test]
fn and_an_instance_at_48_khz_holds_under_16_mb() {
    let before = crate::allocator::held_bytes();
    let mut plugin = Plugin::playing(STEREO, &[]);
    // It brings an imprint, On Beat and the hall.
    assert!(plugin.load_text(STATE));
    plugin.set(&[
        ("Voices", "64"),
        ("Motion", "Players"),
        ("Formant Spread", "100"),
    ]);
    plugin.activate(48_000).unwrap();
    assert!(peak(&plugin.play(&melody(RATE, RATE, 1))) > 0.001);
    let held = crate::allocator::held_bytes() - before;
    println!("an instance holds {held} bytes");
    // The floor shows that the engine was counted.
    assert!((1_000_000..16_000_000).contains(&held), "{held} bytes");
}

#[test]
fn while_any_parameter_jumps() {
    let input = [melody(RATE / 4, RATE, 1)];
    let mut plugin = Plugin::playing(MONO_TO_STEREO, &[("Beating Model", "Imprint")]);
    for parameter in plugin.parameters() {
        let travels = [1.0, 0.0, 0.5, parameter.default / parameter.top]
            .into_iter()
            .enumerate();
        let changes: Vec<_> = travels
            .map(|(at, travel)| parameter.change_to(at * 3000, travel))
            .collect();
        let before = plugin.text(&parameter.name);
        plugin.process(&input, &changes, &[256]);
        plugin.set(&[(&parameter.name, &before)]);
        assert_eq!(plugin.audio_thread_allocations, 0, "{}", parameter.name);
    }
}

#[test]
fn when_falling_asleep_and_waking() {
    let mut plugin = Plugin::playing(STEREO, &[("Reverb Send", "50"), ("Decay", "0.3")]);
    for _ in 0..2 {
        plugin.play(&melody(RATE / 2, RATE, 1));
        let tail = plugin.tail_frames();
        plugin.play(&vec![0.0; tail + RATE]);
    }
    assert_eq!(plugin.audio_thread_allocations, 0);
}

#[test]
fn across_swaps_of_the_imprint() {
    let solo = melody(RATE / 4, RATE, 1);
    let mut plugin = Plugin::playing(STEREO, &[("Beating Model", "Imprint")]);
    let built_in = plugin.save();
    // Enough swaps for each of the triple buffer's places to be emptied.
    for _ in 0..4 {
        assert!(plugin.load_text(STATE));
        plugin.play(&solo);
        assert!(plugin.load(&built_in));
        plugin.play(&solo);
    }
    assert_eq!(plugin.audio_thread_allocations, 0);
}
