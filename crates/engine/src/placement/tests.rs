use crate::Id;
use crate::testing::*;

const STAGES: [&str; 6] = [
    "",
    "seating=Fixed",
    "voices=1 blend=0",
    "voices=40 below=30 timing=OnBeat",
    "motion=Classic stereo=Sway",
    "blend=100 model=Partials stereo=Counterphase",
];

#[test]
fn position_moves_the_voices_and_the_beating_at_one_loudness() {
    let solo = dark_noise(4.0);
    for words in STAGES.iter().chain(&["blend=100"]) {
        let at = |position| render(&solo, &format!("mix=100 position={position} {words}"));
        let outputs = [-100, -50, 0, 50, 100].map(at);
        let leans_db = outputs.each_ref().map(lean_db);
        assert_within(words, leans_db[1], 5.0..=10.0);
        assert_within(words, leans_db[1] + leans_db[3], -1.5..=1.5);
        assert_eq!([peak(&outputs[0][1]), peak(&outputs[4][0])], [0.0; 2]);
        let levels_db = outputs.map(|sides| level_db(&sides.concat()));
        for level_db in levels_db {
            assert_within(words, level_db - levels_db[2], -0.6..=0.6);
        }
    }
}

#[test]
fn both_sides_of_a_stereo_input_are_heard_at_one_loudness_anywhere() {
    let solo = dark_noise(3.0);
    let (silence, other) = (vec![0.0; solo.len()], solo.iter().rev().copied().collect());
    let inputs = [
        [solo.clone(), silence.clone()],
        [silence, solo.clone()],
        [solo.clone(), other],
        [scaled(&solo, 0.7), solo],
    ];
    for words in ["", "blend=100", "voices=1 blend=0"] {
        for (index, input) in inputs.iter().enumerate() {
            let level_at = |position: f32| {
                let settings = patch(&format!("mix=100 {words}")).with(Id::Position, position);
                let sides = render_stereo(RATE, input, &settings);
                level_db(&sides.map(|side| side[frames(1.0)..].to_vec()).concat())
            };
            for position in [-100.0, -50.0, 30.0] {
                let what = format!("{words}: input {index} at {position} %");
                assert_within(&what, level_at(position) - level_at(0.0), -1.0..=1.0);
            }
        }
    }
}

#[test]
fn the_soloist_stays_put_and_the_halls_tail_stays_wide() {
    let solo = noise(0.2);
    assert_eq!(render(&solo, "mix=0 position=-100"), [solo.clone(), solo]);
    let tails = render(&click(1.5), "mix=100 position=-100 send=100");
    assert_within(
        "lean",
        lean_db(&tails.map(|tail| tail[frames(0.5)..].to_vec())),
        -1.0..=1.0,
    );
}
