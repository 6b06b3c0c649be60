//! The latency and the tail: that they are true, and that a CLAP host is told as the format says.

use crate::host::{MONO, MONO_TO_STEREO, Plugin, RATE, STEREO};
use crate::signals::{noise, peak};

const ON_BEAT: (&str, &str) = ("Timing", "On Beat");
const TOLD: [&str; 1] = ["latency, in activation"];
const NOTHING: [&str; 0] = [];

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
fn opening_in_on_beat_asks_for_no_restart() {
    let mut plugin = Plugin::playing(STEREO, &[ON_BEAT]);
    plugin.play(&[0.0; 64]);
    assert_eq!(plugin.take_heard(), TOLD);
    plugin.activate(RATE).unwrap();
    assert_eq!(plugin.take_heard(), NOTHING);
}

#[test]
fn however_timing_changes_it_asks_for_one_restart_and_the_latency_waits_for_that() {
    let mut model = Plugin::playing(MONO, &[ON_BEAT]);
    let (state, latency) = (model.save(), model.latency_frames());
    let ways: [&dyn Fn(&mut Plugin); 3] = [
        &|plugin| plugin.set(&[ON_BEAT]),
        &|plugin| assert!(plugin.load(&state)),
        &|plugin| {
            let change = plugin.change(9, ON_BEAT.0, ON_BEAT.1);
            plugin.process(&[vec![0.0; 64]], &[change], &[64]);
        },
    ];
    for change_timing in ways {
        let mut plugin = Plugin::playing(MONO, &[]);
        plugin.is_attentive = false;
        plugin.set(&[("Time Spread", "200")]);
        assert_eq!(plugin.take_heard(), NOTHING);
        change_timing(&mut plugin);
        assert!(plugin.take_heard().contains(&"restart"));
        plugin.play(&[0.0; 64]);
        assert!(!plugin.take_heard().contains(&"restart"));
        assert_eq!(plugin.latency_frames(), 0);

        plugin.deactivate();
        plugin.instance.call_on_main_thread_callback();
        plugin.activate(RATE).unwrap();
        assert_eq!(plugin.take_heard(), TOLD);
        assert_eq!(plugin.latency_frames(), latency);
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
fn the_tail_is_known_before_any_sound_and_a_change_is_told() {
    let mut plugin = Plugin::playing(MONO, &[("Reverb Send", "50"), ("Decay", "3")]);
    let (tail, solo) = (plugin.tail_frames(), noise(RATE / 10, RATE, 1));
    assert!(tail > 3 * RATE);
    plugin.play(&solo);
    assert_eq!((plugin.tail_frames(), plugin.take_heard()), (tail, vec![]));

    plugin.set(&[("Decay", "6")]);
    let longer = plugin.tail_frames();
    assert!(longer > tail + 3 * RATE);
    plugin.play(&solo);
    assert_eq!(
        (plugin.tail_frames(), plugin.take_heard()),
        (longer, vec!["tail"])
    );
}

#[test]
fn the_second_phrase_is_the_same_in_a_host_that_lets_plugins_sleep() {
    let solo = noise(RATE / 4, RATE, 1);
    let [after_sleep, after_silence] = [true, false].map(|sleeps| {
        let mut plugin = Plugin::playing(STEREO, &[("Reverb Send", "50"), ("Decay", "0.3")]);
        plugin.play(&solo);
        let tail = plugin.tail_frames();
        plugin.play(&vec![0.0; tail]);
        match sleeps {
            true => plugin.doze(),
            false => drop(plugin.play(&vec![0.0; RATE])),
        }
        plugin.play(&solo)
    });
    assert!(peak(&after_sleep) > 0.01 && after_sleep == after_silence);
}
