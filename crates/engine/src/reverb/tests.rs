//! What holds for both models, and the meters that their own tests share.

use crate::Id;
use crate::testing::*;

/// Both channels of the reverb of a click.
pub fn response(sample_rate: f32, seconds: f32, words: &str) -> [Vec<f32>; 2] {
    let input = click(seconds * sample_rate / RATE);
    render_at(
        sample_rate,
        &input,
        &patch(&format!("mix=0 send=100 {words}")),
    )
    .map(|channel| difference(&channel, &input))
}

/// From the fall between two stretches of the tail, in the bins around `hz`.
pub fn decay_seconds(tail: &[f32], sample_rate: f32, hz: f32, apart_seconds: f32) -> f32 {
    let length = (0.02 * sample_rate) as usize;
    let power = |start: f32| {
        let stretch = &tail[(start * sample_rate) as usize..][..(0.4 * sample_rate) as usize];
        mean(&spectrum(stretch, length)[(hz / 50.0) as usize - 4..][..9])
    };
    6.0 * apart_seconds / (power(0.25) / power(0.25 + apart_seconds)).log10()
}

/// The left of the reverb alone, while one parameter jumps after a second.
fn jump(solo: &[f32], words: &str, id: Id, [from, to]: [f32; 2]) -> Vec<f32> {
    let settings = patch(&format!("mix=0 send=100 {words}"));
    let ([left, _], _) = automated(solo, |time| {
        settings.with(id, if time < 1.0 { from } else { to })
    });
    difference(&left, solo)
}

#[test]
fn no_jump_of_a_control_or_of_the_model_clicks() {
    let solo = sine(440.0, 3.0);
    for model in ["reverb_model=Hall", "reverb_model=Moorer"] {
        for id in [
            Id::Damping,
            Id::Decay,
            Id::Predelay,
            Id::Send,
            Id::ReverbModel,
        ] {
            let (min, max) = (id.parameter().min, id.parameter().max);
            for values in [[min, max], [max, min]] {
                let reverb = jump(&solo, model, id, values);
                let what = format!("{model}: {id:?} by {values:?}");
                assert_within(
                    &what,
                    click_db(&reverb[frames(0.8)..frames(2.8)]),
                    -200.0..=-68.0,
                );
            }
        }
    }
}

#[test]
fn a_jump_of_decay_makes_no_burst_and_a_change_of_model_no_hole() {
    let solo = dark_noise(3.0);
    for (id, values, range_db) in [
        (Id::Decay, [0.3, 10.0], -16.0..=2.0),
        (Id::Decay, [10.0, 0.3], -2.0..=4.5),
        (Id::ReverbModel, [0.0, 1.0], -7.0..=2.5),
        (Id::ReverbModel, [1.0, 0.0], -7.0..=2.5),
    ] {
        let steady = render(&solo, "mix=0 send=100 decay=1");
        let usual_db = level_db(&difference(&steady[0], &solo)[frames(1.0)..]);
        for piece in jump(&solo, "", id, values)[frames(1.0)..].chunks(frames(0.1)) {
            assert_within(
                &format!("{id:?} by {values:?}"),
                level_db(piece) - usual_db,
                range_db.clone(),
            );
        }
    }
}

#[test]
fn a_tail_is_not_cut_when_decay_is_shortened_after_the_send_has_closed() {
    let solo = [dark_noise(0.5), vec![1e-9; frames(4.5)]].concat();
    let ([left, _], _) = automated(&solo, |time| {
        let settings = patch("mix=0").with(Id::Send, if time < 0.6 { 100.0 } else { 0.0 });
        settings.with(Id::Decay, if time < 1.5 { 10.0 } else { 0.3 })
    });
    let reverb = difference(&left, &solo);
    let end = reverb.iter().rposition(|&sample| sample != 0.0).unwrap();
    assert!(end < frames(3.5));
    assert_within(
        "the end",
        peak(&reverb[end - frames(0.01)..end]),
        0.0..=1e-6,
    );
}
