use super::early::REFLECTIONS;
use crate::reverb::tests::decay_seconds;
use crate::testing::*;

fn response(sample_rate: f32, seconds: f32, words: &str) -> [Vec<f32>; 2] {
    crate::reverb::tests::response(
        sample_rate,
        seconds,
        &format!("reverb_model=Moorer {words}"),
    )
}

#[test]
fn the_early_reflections_are_moorers_after_the_pre_delay() {
    let [left, _] = response(RATE, 0.2, "predelay=25");
    assert_eq!(peak(&left[..frames(0.029)]), 0.0);
    // Each stands on the faint tails that the DC blocker gives those before it.
    let height =
        |ms: f32| left[frames(0.025 + ms / 1000.0)] - left[frames(0.025 + ms / 1000.0) - 1];
    let first = height(4.3);
    // The combs answer from 54 ms on, and would add to the later ones.
    for (ms, gain) in &REFLECTIONS[..8] {
        assert_within("gain", height(*ms) / first * 0.841 / gain, 0.999..=1.001);
    }
}

#[test]
fn the_low_notes_take_decay_to_fall_by_60_db() {
    for decay in [0.8, 2.0, 8.0] {
        for channel in response(RATE, 1.0 + 0.5 * decay, &format!("decay={decay}")) {
            assert_within(
                "T60",
                decay_seconds(&channel, RATE, 350.0, 0.5 * decay) / decay,
                0.9..=1.08,
            );
        }
    }
}

#[test]
fn damping_shortens_the_treble_alike_at_every_rate() {
    let treble = |rate: f32, damping: u32| {
        decay_seconds(
            &response(rate, 1.5, &format!("damping={damping}"))[0],
            rate,
            4000.0,
            0.6,
        )
    };
    assert_within("none", treble(RATE, 0), 1.85..=2.1);
    assert_within("full", treble(RATE, 100), 0.3..=0.8);
    for rate in [44_100.0, 96_000.0, 384_000.0] {
        assert_within("Moorer's", treble(rate, 50), 0.93..=1.1);
    }
}

#[test]
fn the_channels_differ_and_decay_leaves_the_loudness_alone() {
    let [left, right] = response(RATE, 2.0, "");
    assert_within("correlation", correlation(&left, &right), -0.2..=0.2);
    let level = |decay: f32| level_db(&response(RATE, 6.0, &format!("decay={decay} damping=0"))[0]);
    assert_within("change", level(8.0) - level(0.5), -1.5..=1.5);
}
