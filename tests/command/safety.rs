use crate::{Studio, solo};
use std::fs;

#[test]
fn a_wrong_call_gets_status_2_and_the_cause_and_writes_nothing() {
    let studio = Studio::new();
    for (options, cause) in [
        ("-o out.wav --set voices=500", "1 to 64"),
        ("-o out.wav --set voises=5", "\"voices\""),
        ("-o out.wav --set voices", "ID=VALUE"),
        ("-o out.wav --bits 20", "16, 24 or 32"),
        ("-o out.wav --preset larg-choir", "\"Large Choir\""),
        ("-o out.wav --automate mix=0:1 --automate mix=1:2", "twice"),
        ("-o out.mp3", "WAV or FLAC"),
        ("-o out.MP4", "WAV or FLAC"),
        ("-o -", "standard output"),
        ("-o out.flac --bits 32", "no floats"),
        ("-o out.wav --format flac", "end it in .flac"),
        ("-o out --format mp3", "wav or flac"),
        ("-o out.wav --peak 1", "-96 to 0"),
        ("-o out.wav --channel 0", "counted from 1"),
        ("-o out.wav --channel 1,2,3", "one channel or two"),
        ("-o out.wav --takes 2", "must name a folder"),
        ("-o out --takes 0", "1 or more"),
        ("-o out --takes -2", "1 or more"),
        ("-o out --set take=998 --takes 3", "at most 2"),
        ("solo.wav -o out.wav", "must name a folder"),
        (
            "-o out.wav --preset Large Choir",
            "\"Choir\" was read as an input",
        ),
        ("-o out.wav --set mix=50,voices=8", "its own --set"),
        ("-o out.wav --voices 24", "write --set voices="),
        (
            "-o out.wav --automate voices=2:0",
            "at 2 s, 0 is out of range",
        ),
    ] {
        studio.expect_message(2, &format!("render solo.wav {options}"), cause);
    }
    assert_eq!(studio.names_in(""), ["solo.wav"]);
}

#[test]
fn a_file_that_cannot_be_used_gets_status_1_and_its_name() {
    let studio = Studio::new();
    fs::write(studio.path("bad.toml"), "\nvoices = 0").unwrap();
    for (words, cause) in [
        ("gone.wav -o new/", "gone.wav"),
        ("solo.wav -o bad.toml/out.wav", "cannot write bad.toml"),
        ("solo.wav -o out.wav --preset bad.toml", "bad.toml, line 2"),
        ("solo.wav -o out.wav --imprint bad.toml", "bad.toml"),
        ("solo.wav -o out.wav --imprint solo.wav", "a recording"),
    ] {
        studio.expect_message(1, &format!("render {words}"), cause);
    }
    assert_eq!(studio.names_in(""), ["bad.toml", "solo.wav"]);
}

#[test]
fn no_input_is_overwritten_under_any_name() {
    let studio = Studio::new();
    studio.write("take.dry.wav", &[solo()]);
    studio.write("other/solo.wav", &[solo()]);
    let before = fs::read(studio.path("solo.wav")).unwrap();
    for words in [
        "render solo.wav -o ./other/../solo.wav",
        "render . -o .",
        "render other/solo.wav solo.wav -o .",
        "render take.dry.wav -o take.wav --stems",
        "learn solo.wav -o solo.wav",
    ] {
        studio.expect_message(1, &format!("{words} --force"), "never overwritten");
    }
    for name in ["solo.wav", "take.dry.wav"] {
        assert_eq!(fs::read(studio.path(name)).unwrap(), before);
    }
}

#[test]
fn one_existing_stem_holds_back_the_whole_set() {
    let studio = Studio::new();
    fs::write(studio.path("out.reverb.wav"), "keep").unwrap();
    studio.expect_message(1, "render solo.wav -o out.wav --stems", "--force");
    assert_eq!(studio.names_in(""), ["out.reverb.wav", "solo.wav"]);
    assert_eq!(fs::read(studio.path("out.reverb.wav")).unwrap(), b"keep");
}

#[test]
fn a_stem_whose_name_is_too_long_leaves_the_old_mix() {
    let studio = Studio::new();
    let mix = format!("{}.wav", "a".repeat(243));
    fs::write(studio.path(&mix), "keep").unwrap();
    let call = format!("render solo.wav -o {mix} --stems --force");
    studio.expect_message(1, &call, ".ensemble.wav");
    assert_eq!(studio.names_in(""), [&mix, "solo.wav"]);
    assert_eq!(fs::read(studio.path(&mix)).unwrap(), b"keep");
}

#[cfg(unix)]
mod when_the_work_is_cut_off {
    use super::*;
    use std::process::{Command, Stdio};

    #[track_caller]
    fn assert_only_the_old_output_is_there(studio: &Studio) {
        assert_eq!(studio.names_in(""), ["out.wav", "solo.wav"]);
        assert_eq!(fs::read(studio.path("out.wav")).unwrap(), b"keep");
    }

    #[test]
    fn by_lack_of_room() {
        let studio = Studio::new();
        fs::write(studio.path("out.wav"), "keep").unwrap();
        let script = "ulimit -f 100; exec \"$0\" render solo.wav -o out.wav --stems --force";
        let output = Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_ripieno")])
            .current_dir(studio.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write out.wav"));
        assert_only_the_old_output_is_there(&studio);
    }

    #[test]
    fn by_ctrl_c() {
        let studio = Studio::new();
        fs::write(studio.path("out.wav"), "keep").unwrap();
        // Hours of silence in a sparse file, as a stream of unknown length.
        let mut bytes = fs::read(studio.path("solo.wav")).unwrap();
        let data = bytes.windows(4).position(|id| id == b"data").unwrap();
        bytes[data + 4..][..4].fill(0xff);
        fs::write(studio.path("solo.wav"), bytes).unwrap();
        let input = fs::File::options()
            .write(true)
            .open(studio.path("solo.wav"));
        input.unwrap().set_len(2 << 30).unwrap();

        let mut command = studio.command("render solo.wav -o out.wav --force");
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        while studio.names_in("").len() == 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        let interrupt = format!("kill -INT {}", child.id());
        Command::new("sh")
            .args(["-c", &interrupt])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_only_the_old_output_is_there(&studio);
    }
}
