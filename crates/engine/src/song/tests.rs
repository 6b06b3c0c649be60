use crate::testing::*;
use crate::{Engine, Id, Imprint, KeyEvent, Layout, Settings};

/// Plays a stretch of mono input, in blocks of this size, from this frame of the song. Returns the left.
pub fn play(
    engine: &mut Engine,
    input: &[f32],
    song_frame: Option<i64>,
    block_frames: usize,
) -> Vec<f32> {
    let [mut left, mut right] = [input.to_vec(), input.to_vec()];
    let blocks = left
        .chunks_mut(block_frames)
        .zip(right.chunks_mut(block_frames));
    for (done, (left, right)) in (0..).step_by(block_frames).zip(blocks) {
        engine.locate(song_frame.map(|frame| frame + done));
        engine.process(left, right, Imprint::built_in());
    }
    left
}

pub fn engine(sample_rate: f32, words: &str) -> Engine {
    Engine::new(
        sample_rate,
        Layout::MonoToStereo,
        &patch(&format!("mix=100 {words}")),
    )
}

/// The demo's song over a floor of hiss, so that the engine never sleeps.
fn track(sample_rate: f32) -> Vec<f32> {
    let song = singer::solo(sample_rate);
    difference(
        &song,
        &scaled(&noise(song.len() as f32 / RATE + 1.0), 0.004),
    )
}

/// The difference between two passes over the song's last line, which follows its second breath.
pub fn last_line_db(one: &[f32], other: &[f32], sample_rate: f32) -> f32 {
    let line = |pass: &[f32]| pass[pass.len() - (5.5 * sample_rate) as usize..].to_vec();
    level_db(&difference(&line(one), &line(other))) - level_db(&line(one))
}

#[test]
fn a_later_start_gives_the_same_performance_in_every_method() {
    for (sample_rate, words) in [
        (48_000.0, ""),
        (
            44_100.0,
            "voices=40 below=30 above=20 timing=OnBeat send=30",
        ),
        (32_000.0, "motion=Drift stereo=Sway"),
        (
            48_000.0,
            "motion=Classic feedback=30 lfo_rate=0.2 send=40 reverb_model=Moorer",
        ),
        (48_000.0, "blend=100 beating=0.1"),
        (48_000.0, "blend=100 model=12Bands"),
        (48_000.0, "blend=100 model=Partials"),
        (44_100.0, "blend=100 model=Imprint timing=OnBeat"),
        (48_000.0, "harmony=Intervals key=Dminor part2=4thBelow"),
    ] {
        let (track, start) = (track(sample_rate), (2.1 * sample_rate) as usize + 17);
        let differences = ["On", "Off"].map(|lock| {
            let pass = |start: usize| {
                let mut engine = engine(sample_rate, &format!("{words} song_lock={lock}"));
                // The song itself starts in a count-in.
                play(
                    &mut engine,
                    &track[start..],
                    Some(start as i64 - 200_003),
                    512,
                )
            };
            last_line_db(&pass(0), &pass(start), sample_rate)
        });
        assert_within(words, differences[0], -400.0..=-30.0);
        assert_within(words, differences[1], -8.0..=6.0);
    }
}

#[test]
fn a_loop_an_earlier_edit_and_earlier_automation_leave_a_later_line_alone() {
    let (track, start) = (track(RATE), frames(2.1) + 11);
    let whole = play(&mut engine(RATE, ""), &track, Some(0), 512);

    let mut looping = engine(RATE, "");
    play(&mut looping, &track[..frames(7.3) + 5], Some(0), 512);
    let lap = play(&mut looping, &track[start..], Some(start as i64), 512);
    assert_within("loop", last_line_db(&whole, &lap, RATE), -400.0..=-30.0);

    let edited = [
        scaled(&track[..frames(4.0)], 0.5),
        track[frames(4.0)..].to_vec(),
    ]
    .concat();
    let revision = play(&mut engine(RATE, ""), &edited, Some(0), 512);
    assert_within(
        "edit",
        last_line_db(&whole, &revision, RATE),
        -400.0..=-30.0,
    );

    let mut automated = engine(RATE, "voices=3 rate=31 spread=20 beating=2 motion=Drift");
    play(&mut automated, &track[..start], Some(0), 512);
    automated.set(&patch("mix=100"));
    let rest = play(&mut automated, &track[start..], Some(start as i64), 512);
    assert_within(
        "automation",
        last_line_db(&whole, &rest, RATE),
        -400.0..=-30.0,
    );
}

#[test]
fn who_sings_which_key_does_not_depend_on_earlier_chords() {
    let (track, start) = (track(RATE), frames(2.1));
    let pass = |first_keys: &[u8]| {
        let mut engine = engine(RATE, "harmony=Notes melody=0");
        let press = |engine: &mut Engine, keys: &[u8]| {
            for &key in keys {
                engine.take_key_event(KeyEvent::from_midi([0x90, key, 100]).unwrap());
            }
        };
        press(&mut engine, first_keys);
        play(&mut engine, &track[..start], Some(0), 512);
        press(&mut engine, &[57, 62, 69]);
        play(&mut engine, &track[start..], Some(start as i64), 512)
    };
    assert_within(
        "difference",
        last_line_db(&pass(&[]), &pass(&[69]), RATE),
        -400.0..=-30.0,
    );
}

#[test]
fn another_take_or_another_place_is_another_performance_and_off_ignores_the_place() {
    let solo = &singer::solo(RATE)[..frames(3.0)];
    let pass = |words: &str, frame: i64| play(&mut engine(RATE, words), solo, Some(frame), 512);
    let first = pass("", 0);
    for other in [pass("take=2", 0), pass("", 1_536_000)] {
        assert_within(
            "difference",
            level_db(&difference(&first, &other)) - level_db(&first),
            -1.0..=6.0,
        );
    }
    assert_eq!(pass("song_lock=Off", 0), pass("song_lock=Off", 1_536_005));
}

/// Plays the input in eight pieces, each from another place or with the transport stopped.
fn jump_about(input: &[f32], settings: &Settings, block_frames: usize) -> Vec<f32> {
    let mut engine = Engine::new(RATE, Layout::MonoToStereo, settings);
    let frames = [
        Some(0),
        Some(100_003),
        Some(17),
        None,
        Some(-30_001),
        Some(1 << 40),
        None,
        Some(63),
    ];
    let pieces = input.chunks(input.len() / frames.len()).zip(frames);
    pieces
        .flat_map(|(piece, frame)| play(&mut engine, piece, frame, block_frames))
        .collect()
}

#[test]
fn jumps_and_stops_make_no_click_and_no_hole_in_any_blocks() {
    let solo = sine(220.0, 4.0);
    for words in [
        "blend=0 above=30 send=50",
        "blend=100 beating=0.2",
        "blend=100 model=Partials timing=OnBeat",
        "motion=Classic stereo=Sway send=50 reverb_model=Moorer mix=50 timing=OnBeat",
        "harmony=Intervals chord=F",
    ] {
        let output = jump_about(&solo, &patch(words), 512);
        assert_within(words, click_db(&output), -200.0..=-60.0);
        assert_within(words, level_db(&output) - level_db(&solo), -5.0..=5.0);
        assert_eq!(output, jump_about(&solo, &patch(words), 37), "{words}");
    }
}

#[test]
fn a_jump_leaves_the_dry_sound_exact() {
    let solo = noise(2.0);
    for words in [
        "mix=0",
        "bypass=On",
        "mix=0 timing=OnBeat",
        "bypass=On timing=OnBeat",
    ] {
        let latency = Engine::latency_frames_for(RATE, &patch(words)) as usize;
        assert_eq!(
            jump_about(&solo, &patch(words), 512)[latency..],
            solo[..solo.len() - latency],
            "{words}"
        );
    }
}

#[test]
fn a_position_that_jitters_is_no_jump_and_switching_the_lock_makes_no_click() {
    let solo = sine(220.0, 2.0);
    let pass = |change: &dyn Fn(i64, &mut Engine) -> i64| {
        let mut engine = engine(RATE, "");
        let blocks = (0..).zip(solo.chunks(500));
        Vec::from_iter(blocks.flat_map(|(index, block)| {
            let error = change(index, &mut engine);
            play(&mut engine, block, Some(1001 + 500 * index + error), 500)
        }))
    };
    assert_eq!(
        pass(&|_, _| 0),
        pass(&|index, _| [0, 3, -4, 1][index as usize % 4])
    );
    let switched = pass(&|index, engine| {
        engine.set(&patch("mix=100").with(Id::SongLock, (index / 31 % 2) as f32));
        0
    });
    assert_within("click", click_db(&switched), -200.0..=-60.0);
}
