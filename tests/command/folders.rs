use crate::{Studio, solo};
use std::fs;

#[test]
fn every_recording_is_rendered_or_named_and_only_the_essential_ones_fail_the_call() {
    let studio = Studio::new();
    for name in [
        "in/a.wav",
        "in/...and then.wav",
        "in/.hidden.wav",
        "in/inner/b.wav",
    ] {
        studio.write(name, &[solo()]);
    }
    studio.copy_tone("mov", "in/a.mov");
    studio.copy_tone("webm", "in/call.webm");
    for name in ["in/broken.mp4", "in/film.avi", "in/notes.txt", "in/._a.wav"] {
        fs::write(studio.path(name), "words").unwrap();
    }
    let (stdout, stderr) = studio.expect(0, "render in -o out --no-tail");
    assert_eq!(
        studio.names_in("out"),
        ["...and then.wav", "a-2.wav", "a.wav", "call.wav"]
    );
    assert!(
        stdout
            .lines()
            .any(|line| line.contains("a.mov") && line.contains("a-2.wav"))
    );
    for name in [".hidden.wav", "inner", "broken.mp4", "film.avi"] {
        assert!(stderr.contains(name), "{name}: {stderr}");
    }
    assert_eq!(stderr.lines().count(), 4, "{stderr}");
    assert!(stderr.lines().all(|line| line.starts_with("warning")));

    studio.expect_message(1, "render in/broken.mp4 -o out", "error");
    fs::create_dir(studio.path("films")).unwrap();
    fs::rename(studio.path("in/film.avi"), studio.path("films/film.avi")).unwrap();
    studio.expect_message(1, "render films -o out", "nothing could be rendered");
}

#[test]
fn layer_2_in_a_folder_takes_no_name_from_another_and_does_not_fail_the_call() {
    let studio = Studio::new();
    studio.write("in/a.wav", &[solo()]);
    studio.copy_tone("mp2", "in/a.mp2");
    studio.copy_tone("latm", "in/radio");
    fs::write(studio.path("in/broken.mp2"), "words").unwrap();
    let (stdout, stderr) = studio.expect(0, "render in -o out --no-tail --set voices=1");
    let is_numbered = |line: &str| line.contains("a.mp2") && line.contains("a-2.wav");
    assert!(stdout.lines().any(is_numbered), "{stdout}");
    assert!(stderr.contains("broken.mp2") && stderr.contains("LATM"));
}

#[test]
fn recursive_keeps_the_tree_and_leaves_its_own_outputs_alone() {
    let studio = Studio::new();
    for name in [
        "in/verse/alto.wav",
        "in/chorus/low/alto.wav",
        "in/.trash/old.wav",
    ] {
        studio.write(name, &[solo()]);
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(studio.path("in"), studio.path("in/verse/back")).unwrap();
    for _ in 0..2 {
        let call = "render in -o in/out --recursive --format flac --stems --force --no-tail";
        let (stdout, stderr) = studio.expect(0, call);
        assert_eq!((stdout.lines().count(), stderr.as_str()), (2, ""));
    }
    assert_eq!(studio.names_in("in/out"), ["chorus", "verse"]);
    assert_eq!(
        studio.names_in("in/out/chorus/low"),
        [
            "alto.dry.flac",
            "alto.ensemble.flac",
            "alto.flac",
            "alto.reverb.flac"
        ]
    );
}

#[test]
fn a_missing_folder_is_made_and_one_named_like_a_video_is_used() {
    let studio = Studio::new();
    studio.expect(0, "render solo.wav -o new/deep/x.wav");
    assert_eq!(studio.names_in("new/deep"), ["x.wav"]);
    fs::create_dir(studio.path("x.mp4")).unwrap();
    studio.expect(0, "render solo.wav -o x.mp4");
    assert_eq!(studio.names_in("x.mp4"), ["solo.wav"]);
}
