//! Learning, loading and dropping an imprint.

use super::*;
use engine::{Imprint, Model};
use std::f32::consts::TAU;
use std::io::Cursor;

/// Five seconds of eight players on one note, or of silence.
fn recording(gain: f32) -> Vec<u8> {
    const SAMPLE_RATE: u32 = 16_000;
    const PITCHES_HZ: [f32; 8] = [218.1, 218.9, 219.3, 219.9, 220.2, 220.8, 221.3, 222.0];
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, format).unwrap();
    for frame in 0..5 * SAMPLE_RATE {
        let seconds = frame as f32 / SAMPLE_RATE as f32;
        let player = |hz: f32| -> f32 {
            let partial =
                |number: f32| (TAU * number * (hz * (seconds + 1.7)).fract()).sin() / number;
            (1..=12).map(|number| partial(number as f32)).sum()
        };
        writer
            .write_sample(gain * PITCHES_HZ.map(player).iter().sum::<f32>())
            .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

impl Rig {
    pub(super) fn imprint(&self) -> Option<Arc<Imprint>> {
        self.host.shared.imprint.chosen()
    }

    pub(super) fn load_imprint(&mut self, bytes: &[u8]) {
        self.offer("choir.imprint", bytes);
        self.turn_to(Page::Beating);
        self.click("Imprint source");
        self.click("Load an imprint file…");
        self.wait_until(|rig| rig.notice().is_some());
    }
}

#[test]
fn learning_swaps_the_imprint_in_and_selects_its_model() {
    let mut rig = Rig::new();
    rig.turn_to(Page::Beating);
    rig.offer("Violas.wav", recording(0.04));
    rig.click("Learn an imprint");
    rig.wait_until(|rig| rig.notice().is_some());
    assert_eq!(
        rig.value_of("Imprint source"),
        "Violas",
        "{:?}",
        rig.notice()
    );
    assert!((rig.imprint().unwrap().pitch_hz() - 220.0).abs() < 2.0);
    assert_eq!(rig.settings().model(), Model::Imprint);

    rig.calls();
    rig.click("Imprint source");
    rig.click("Use the built-in imprint");
    assert_eq!(rig.imprint(), None);
    assert_eq!(
        rig.calls(),
        [Call::MarkDirty],
        "the host must hear of the change"
    );
}

#[test]
fn learning_ends_as_one_step_that_the_host_hears_of_though_the_window_has_closed() {
    let mut rig = Rig::new();
    rig.turn_to(Page::Beating);
    rig.offer("Violas.wav", recording(0.04));
    rig.click("Learn an imprint");
    // Another instance's window takes the place of this one's.
    rig.harness = Rig::new().harness;
    rig.wait_until(|rig| rig.imprint().is_some());
    assert_eq!(rig.settings().model(), Model::Imprint);
    let [begin, set, end] = gesture(Id::Model, 3.0);
    assert_eq!(rig.calls(), [begin, set, Call::MarkDirty, end]);

    rig.reopen();
    assert!(rig.notice().unwrap().starts_with("Violas: "));
    rig.click("Undo");
    assert_eq!((rig.imprint(), rig.settings()), (None, Settings::default()));
}

#[test]
fn a_refused_file_leaves_the_old_imprint_and_gives_the_reason() {
    let mut rig = Rig::new();
    let good = Imprint::built_in().to_bytes();
    rig.load_imprint(&good);
    let mut refused = |act: &dyn Fn(&mut Rig), file: &str| {
        rig.click("Dismiss");
        act(&mut rig);
        rig.wait_until(|rig| rig.notice().is_some());
        let notice = rig.notice().unwrap();
        assert!(
            notice.contains("unchanged") && notice.contains(file),
            "{notice}"
        );
        assert_eq!(rig.imprint().unwrap().to_bytes(), good);
    };
    refused(
        &|rig| rig.load_imprint(&good[..good.len() / 2]),
        "choir.imprint: ",
    );
    refused(
        &|rig| rig.load_imprint(&vec![0; 2 * Imprint::MAX_BYTES]),
        "too large",
    );
    let learn_silence = |rig: &mut Rig| {
        rig.offer("hush.wav", recording(0.0));
        rig.click("Learn an imprint");
    };
    refused(&learn_silence, "hush.wav: ");
}

#[test]
fn a_damaged_imprint_in_a_project_is_reported_when_the_window_opens() {
    let mut rig = Rig::new();
    let fields = [("imprint".to_owned(), "not base 64".to_owned())].into();
    nice_plug::prelude::Params::deserialize_fields(&rig.host.shared, &fields);
    rig.reopen();
    assert!(rig.notice().unwrap().contains("damaged"));
}
