//! Tests of where the voices stand, and of how the two channels hear them.

use crate::testing::*;
use crate::{Engine, Id, Imprint, Layout, Octave, VoiceView};

/// Plain copies that hold still, so that a click shows each one's gains and lags.
const STILL: &str = "mix=100 blend=0 motion=Drift detune=0 spread=200";

fn sorted_seats<'a>(voices: impl IntoIterator<Item = &'a VoiceView>) -> Vec<f32> {
    let mut seats = Vec::from_iter(voices.into_iter().map(|voice| voice.seat));
    seats.sort_by(f32::total_cmp);
    seats
}

fn mono_loss_db([left, right]: &[Vec<f32>; 2]) -> f32 {
    let sum = difference(left, &scaled(right, -1.0));
    level_db(&[&left[..], right].concat()) - level_db(&scaled(&sum, 0.5))
}

#[test]
fn voices_with_desks_of_their_own_stand_at_equal_distances_across_the_width() {
    assert_eq!(sorted_seats(&stage("voices=1")), [0.0]);
    for voices in 2..=16 {
        let seats = sorted_seats(&stage(&format!("voices={voices} width=60 depth=0")));
        for (index, seat) in seats.into_iter().enumerate() {
            let wanted = 0.6 * (2.0 * index as f32 / (voices - 1) as f32 - 1.0);
            assert_within("seat", seat - wanted, -1e-5..=1e-5);
        }
    }
}

#[test]
fn any_section_fills_the_stage_evenly_and_is_balanced() {
    for words in ["", "depth=100 below=30 above=30", "motion=Drift above=50"] {
        for voices in 5..=64 {
            let words = format!("voices={voices} width=100 {words}");
            let seats = sorted_seats(&stage(&words));
            assert_within(&words, mean(&seats), -1e-4..=1e-4);
            // Even seats have half of the voices in the middle half of the stage.
            let distances = Vec::from_iter(seats.iter().map(|seat| seat.abs()));
            assert_within(&words, mean(&distances), 0.45..=0.61);
            assert_within(&words, seats[voices - 1] - seats[0], 1.75..=2.0);
        }
    }
}

#[test]
fn each_octave_and_each_row_is_spread_across_the_stage() {
    let assert_spread = |seats: Vec<f32>| {
        let what = format!("{seats:?}");
        assert_within(&what, seats[0], -1.0..=-0.6);
        assert_within(&what, seats[seats.len() - 1], 0.6..=1.0);
        assert_within(&what, mean(&seats), -0.25..=0.25);
    };
    for voices in [12, 24, 64] {
        let all = stage(&format!("voices={voices} width=100 below=33 above=33"));
        for octave in Octave::ALL {
            assert_spread(sorted_seats(
                all.iter().filter(|voice| voice.octave == octave),
            ));
        }
    }
    for row in stage("voices=64 width=100").chunk_by(|a, b| a.distance == b.distance) {
        assert_spread(sorted_seats(row));
    }
}

#[test]
fn a_voice_is_heard_where_it_is_shown_and_reaches_the_further_channel_later_at_any_rate() {
    for rate in [8000.0, RATE, 768_000.0] {
        let words = format!("{STILL} voices=12 width=70 position=-20");
        let mut engine = Engine::new(rate, Layout::MonoToStereo, &patch(&words));
        let mut sides = [(); 2].map(|()| click(0.3 * rate / RATE));
        let [left, right] = &mut sides;
        engine.process(left, right, Imprint::built_in());
        let reach = (0.001 * rate) as usize;
        for voice in &engine.snapshot().voices[..12] {
            let start = (voice.lateness_ms / 1000.0 * rate) as usize - reach;
            let [left, right] = sides
                .each_ref()
                .map(|side| side[start..][..2 * reach].to_vec());
            let angle = 10f32
                .powf((level_db(&right) - level_db(&left)) / 20.0)
                .atan();
            let seat = angle / std::f32::consts::FRAC_PI_4 - 1.0;
            assert_within("seat", seat - voice.seat, -0.02..=0.02);
            let [left, right] = [left, right].map(|side| energy_seconds(&side, 0.5) * RATE);
            let wanted_frames = voice.seat * super::desks::seats::FRONT_SPACING_SECONDS * rate;
            if voice.seat.abs() >= super::desks::seats::CENTRE_REACH {
                assert_within("lag", left - right - wanted_frames, -1.01..=1.01);
            } else {
                assert_within(
                    "lag",
                    (left - right).abs(),
                    0.0..=wanted_frames.abs() + 1.01,
                );
            }
        }
    }
}

#[test]
fn a_pair_is_two_unrelated_sides() {
    let solo = tone(147.0, 16, 12.0, |time| 200.0 * (3.0 * time).floor() % 900.0);
    let (mut seats_db, mut timbres_db) = (Vec::new(), Vec::new());
    for take in 1..=8 {
        let words = format!("voices=2 width=100 blend=0 mix=100 take={take}");
        let sides = render(&solo, &words);
        assert_within(&words, correlation(&sides[0], &sides[1]), -0.2..=0.2);
        let plain_db = lean_db(&render(&solo, &format!("{words} timbre=0")));
        seats_db.push(plain_db);
        timbres_db.push(lean_db(&sides) - plain_db);
    }
    // In any one Take, one of the two players is a little louder.
    assert_within("the mean lean", mean(&seats_db), -1.0..=1.0);
    assert_within("the worst lean", peak(&seats_db), 0.0..=2.5);
    // The first two desks' timbre filters favour the right in every Take, and saved projects depend on them.
    assert_within("the filters' lean", mean(&timbres_db), -1.8..=0.0);
}

#[test]
fn it_survives_mono_and_a_narrow_or_lone_voice_has_no_comb_there() {
    let solo = dark_noise(2.0);
    for voices in [3, 6, 16, 64] {
        let sides = render(
            &solo,
            &format!("mix=100 width=100 depth=100 voices={voices}"),
        );
        assert_within("loss", mono_loss_db(&sides), 0.0..=3.6);
    }
    for words in ["voices=1", "voices=64 width=0"] {
        let [left, right] = render(&noise(0.5), &format!("mix=100 blend=0 position=40 {words}"));
        assert_within(words, correlation(&left, &right), 0.9999..=1.0001);
    }
}

#[test]
fn a_large_section_keeps_its_middle_on_a_high_note() {
    for hz in [440.0, 660.0, 990.0] {
        let solo = tone(hz, 4, 4.0, |time| 150.0 * time - 300.0);
        let correlations = Vec::from_iter((1..=8).map(|take| {
            let [left, right] = render(&solo, &format!("mix=100 blend=0 voices=64 take={take}"));
            correlation(&left, &right)
        }));
        // Chance moves one Take's figure by about 0.1. Sides that cancel would move them all.
        let what = format!("{hz} Hz: {correlations:?}");
        assert_within(&what, mean(&correlations), 0.05..=0.3);
        for correlation in correlations {
            assert_within(&what, correlation, -0.15..=0.42);
        }
    }
}

#[test]
fn on_a_mono_track_seating_and_position_change_no_sample() {
    let play = |words: &str| {
        let (mut sound, settings) = (noise(0.5), patch(&format!("voices=40 below=30 {words}")));
        Engine::new(RATE, Layout::Mono, &settings).process(
            &mut sound,
            &mut [],
            Imprint::built_in(),
        );
        sound
    };
    assert!(play("seating=Fixed") == play("seating=Even position=70"));
}

#[test]
fn seats_and_lags_move_without_a_click_and_arrive() {
    let solo = sine(300.0, 4.0);
    for (id, from, to) in [
        (Id::Position, -60.0, 60.0),
        (Id::Width, 0.0, 100.0),
        (Id::Seating, 0.0, 1.0),
        (Id::Voices, 5.0, 12.0),
    ] {
        let settings = |time: f32| patch(STILL).with(id, if time < 1.0 { from } else { to });
        let (moved, _) = automated(&solo, settings);
        let still = render_at(RATE, &solo, &settings(1.0));
        for (moved, still) in moved.iter().zip(&still) {
            assert_within(
                "click",
                click_db(&moved[frames(0.5)..frames(3.0)]),
                -200.0..=-70.0,
            );
            let error = difference(&moved[frames(1.7)..], &still[frames(1.7)..]);
            assert_within("arrival", peak(&error), 0.0..=1e-3);
        }
    }
}

#[test]
fn a_lag_that_moves_detunes_by_under_four_cents() {
    use super::desks::{DESKS, pickups::Pickups};
    use crate::dsp::simd::*;
    use crate::dsp::{Block, Ramp, STEP};
    let mut desks = Pickups::new(RATE);
    let mut sides = [Vec::new(), Vec::new()];
    for (step, input) in sine(1000.0, 3.0).as_chunks::<STEP>().0.iter().enumerate() {
        // The second desk crosses the stage, and only it plays.
        let position = if step * STEP < frames(1.0) { 0.0 } else { 0.5 };
        let plan = super::desks::seats::SeatingPlan {
            width: 1.0,
            position,
            depth: 1.0,
            evenness: 1.0,
        };
        desks.arrange(plan, &[3.0; DESKS], step == 0, step == 0);
        let (sounds, mut output) = ([Block::SILENCE, Block(*input)], [Block::SILENCE; 2]);
        dispatch!(Instructions::new(), simd => desks.mix(simd, 0, &sounds, [Ramp::steady(1.0); 2], &mut output));
        for (side, block) in sides.iter_mut().zip(output) {
            side.extend(block.0);
        }
    }
    let cents = sides.map(|side| peak(&pitch_cents(&side, 1000.0)));
    assert_within("detuning", peak(&cents), 3.0..=4.0);
}
