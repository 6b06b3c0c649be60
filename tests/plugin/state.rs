//! Saving and loading, of good state and of bad.

use crate::frozen::{LATER_PARAMETERS, STATE, STATE_V2, STATE_V3, STATE_V4, STATE_V5};
use crate::host::{MONO_TO_STEREO, Plugin, RATE, STEREO};
use crate::signals::{melody, noise, peak};
use proptest::prelude::*;
use serde_json::{Value, json};
use test_kit::seeded;

fn frozen() -> Value {
    serde_json::from_slice(STATE).unwrap()
}

fn render_from(state: &Value) -> Vec<Vec<f32>> {
    let mut plugin = Plugin::new(MONO_TO_STEREO);
    plugin.load_json(state);
    plugin.activate(RATE).unwrap();
    plugin.play(&melody(RATE, RATE, 1))
}

#[test]
fn saved_state_gives_the_same_samples_in_another_instance() {
    let mut plugin = Plugin::playing(MONO_TO_STEREO, &[]);
    let mut parameters = plugin.parameters();
    parameters.retain(|parameter| parameter.name != "Bypass");
    let changes: Vec<_> = parameters
        .iter()
        .map(|parameter| parameter.change_to(0, 0.618))
        .collect();
    plugin.process(&[vec![0.0; 64]], &changes, &[64]);
    plugin.reset();
    assert!(plugin.play(&melody(RATE, RATE, 1)) == render_from(&plugin.save_json()));
}

#[test]
fn state_that_is_saved_again_has_the_same_bytes_wherever_the_knobs_stood() {
    for travel in [0.0, 1e-4, 0.123_456_7, 0.618_034, 0.999_9, 1.0] {
        let mut plugin = Plugin::playing(STEREO, &[]);
        let parameters = plugin.parameters();
        let changes: Vec<_> = (parameters.iter())
            .map(|parameter| parameter.change_to(0, travel))
            .collect();
        plugin.process(&[vec![0.0; 64], vec![0.0; 64]], &changes, &[64]);
        let saved = plugin.save();
        let mut other = Plugin::new(STEREO);
        assert!(other.load(&saved));
        assert!(other.save() == saved, "at {travel} of the travel");
    }
}

#[test]
fn the_format_decides_only_what_the_state_leaves_out() {
    let mut plugin = Plugin::new(STEREO);
    let [formant, rhythm, depth] =
        ["Formant Spread", "Own Rhythm", "Depth"].map(|name| plugin.text(name));
    for (fields, formant, rhythm, depth) in [
        (json!({}), "0 %", "0 %", "0 %"),
        (json!({"format": "3"}), &formant, &rhythm, "0 %"),
        (json!({"format": "2"}), &formant, "0 %", "0 %"),
        (json!({"format": "1"}), "0 %", "0 %", "0 %"),
        (json!({"format": "4"}), &formant, &rhythm, &depth),
        (json!({"format": "5"}), &formant, &rhythm, &depth),
    ] {
        plugin.load_json(&json!({"params": {"phrasing": {"f32": 45.0}}, "fields": fields}));
        assert_eq!(
            LATER_PARAMETERS.map(|name| plugin.text(name)),
            [
                formant, "45 %", "Off", "Off", "0 %", rhythm, "0 %", "0 %", depth
            ],
            "{fields}"
        );
    }
}

#[test]
fn a_project_that_does_not_lock_mix_unlocks_it() {
    let mut plugin = Plugin::new(STEREO);
    for (state, is_locked) in [(STATE_V2, "true"), (STATE, "false")] {
        assert!(plugin.load_text(state));
        assert_eq!(plugin.save_json()["fields"]["mix_locked"], is_locked);
    }
}

#[test]
fn the_imprint_travels_inside_the_state_and_is_what_plays() {
    let mut plugin = Plugin::playing(MONO_TO_STEREO, &[]);
    plugin.load_json(&frozen());
    plugin.reset();
    let mut saved = plugin.save_json();
    let with_imprint = plugin.play(&melody(RATE, RATE, 1));
    assert!(with_imprint == render_from(&saved));

    assert!(
        saved["fields"]
            .as_object_mut()
            .unwrap()
            .remove("imprint")
            .is_some()
    );
    assert!(with_imprint != render_from(&saved));
    plugin.load_json(&saved);
    assert_eq!(
        plugin.save_json(),
        saved,
        "no imprint in the state means the built-in one"
    );
}

#[test]
fn a_bad_imprint_leaves_the_old_one_and_the_rest_still_loads() {
    let good = frozen()["fields"]["imprint"].as_str().unwrap().to_owned();
    let mut plugin = Plugin::playing(STEREO, &[]);
    for bad in [
        "",
        "§",
        &good[..good.len() / 8 * 4],
        &"AAAA".repeat(400_000),
    ] {
        plugin.load_json(&frozen());
        plugin.load_json(&json!({"params": {"voices": {"i32": 3}}, "fields": {"imprint": bad}}));
        assert!(plugin.save_json()["fields"]["imprint"] == good);
        assert_eq!(plugin.text("Voices"), "3");
    }
}

#[test]
fn loaded_values_are_clamped_and_missing_ones_go_to_their_defaults() {
    let mut plugin = Plugin::playing(STEREO, &[("Mix", "5"), ("Width", "5")]);
    let params = json!({
        "voices": {"i32": 9999}, "decay": {"f32": 1e30}, "output": {"f32": -1e9},
        "motion": {"i32": -4}, "spread": {"i32": 50}, "width": {"string": "wide"},
        "from_a_later_version": {"f32": 1.0},
    });
    plugin.load_json(&json!({"params": params, "fields": {"format": "2"}}));
    let names = [
        "Voices",
        "Decay",
        "Output",
        "Motion",
        "Time Spread",
        "Width",
        "Mix",
    ];
    let wanted = ["64", "10 s", "-24 dB", "Players", "50 ms", "80 %", "80 %"];
    assert_eq!(names.map(|name| plugin.text(name)), wanted);
}

#[test]
fn state_that_cannot_be_read_changes_nothing() {
    let mut plugin = Plugin::playing(STEREO, &[("Voices", "5")]);
    let before = plugin.save();
    for bytes in [
        &[][..],
        &[0xff; 8],
        &before[..before.len() / 2],
        &before[8..],
    ] {
        assert!(!plugin.load(bytes));
        assert_eq!(plugin.save(), before);
    }
}

/// Whatever was loaded, the plugin plays safely, and what it saves next loads as itself.
fn check_after_loading(text: &[u8]) -> Result<(), TestCaseError> {
    let mut plugin = Plugin::new(STEREO);
    plugin.load_text(text);
    plugin.activate(8000).unwrap();
    prop_assert!(peak(&plugin.play(&noise(1200, 8000, 1))) < 30.0);
    let saved = plugin.save();
    let mut other = Plugin::new(STEREO);
    prop_assert!(other.load(&saved));
    prop_assert!(other.save() == saved);
    Ok(())
}

fn any_state() -> impl Strategy<Value = Value> {
    let keys: Vec<_> = Plugin::new(STEREO).save_json()["params"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    let value = prop_oneof![
        any::<f64>().prop_map(|number| json!({"f32": number})),
        (-30.0..500.0).prop_map(|number: f64| json!({"f32": number})),
        prop_oneof![any::<i32>(), -2..70].prop_map(|whole| json!({"i32": whole})),
        any::<bool>().prop_map(|switch| json!({"bool": switch})),
        "\\PC{0,8}|-?[0-9.,e]{1,6} ?(ms|%|dB|k)?".prop_map(|text| json!({"string": text})),
    ];
    let params = prop::collection::btree_map(prop::sample::select(keys), value, 0..30);
    let fields = prop::collection::btree_map(
        "format|imprint|mix_locked|preset|window|other",
        "[0-3]|true|\\PC{0,20}|[0-9]{0,7}x[0-9]{0,7}|[A-Za-z0-9+/]{64}",
        0..5,
    );
    (params, fields).prop_map(|(params, fields)| json!({"params": params, "fields": fields}))
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn any_values_load_safely(state in any_state()) {
        check_after_loading(state.to_string().as_bytes())?;
    }

    #[test]
    fn damaged_state_loads_safely_or_not_at_all(
        text in seeded::damaged(vec![STATE.to_vec(), STATE_V2.to_vec(), STATE_V3.to_vec(), STATE_V4.to_vec(), STATE_V5.to_vec()])
    ) {
        check_after_loading(&text)?;
    }
}
