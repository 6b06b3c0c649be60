//! From the command line and files to what is printed.

use super::*;
use crate::Request;
use std::fs;
use std::path::Path;

/// Stereo, with silence on the right.
fn write_wav(path: &Path, samples: &[f32]) {
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: SAMPLE_RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(path, format).unwrap();
    for sample in samples.iter().flat_map(|&left| [left, 0.0]) {
        writer.write_sample(sample).unwrap();
    }
    writer.finalize().unwrap();
}

/// Words that are not options are paths in `folder`.
fn measure(folder: &Path, words: &str) -> Result<String, String> {
    let words = words
        .split_whitespace()
        .map(|word| match word.starts_with('-') {
            true => word.into(),
            false => folder.join(word).into_os_string(),
        });
    let mut printed = Vec::new();
    let outcome = Request::parse(words).and_then(|request| request.run(&mut printed));
    outcome.map_err(|error| format!("{error:#}"))?;
    Ok(String::from_utf8(printed).unwrap())
}

#[test]
fn a_soloist_is_far_from_a_folder_of_sections_which_is_at_no_distance_from_itself() {
    let (folder, dice) = (tempfile::tempdir().unwrap(), &mut Rng::with_seed(1));
    let folder = folder.path();
    fs::create_dir(folder.join("altos")).unwrap();
    for stray in ["notes.txt", "._220.WAV"] {
        fs::write(folder.join("altos").join(stray), "no audio").unwrap();
    }
    for hz in [220.0, 277.0, 330.0] {
        write_wav(
            &folder.join(format!("altos/{hz}.WAV")),
            &section(6, hz, 4.0, dice),
        );
    }
    write_wav(&folder.join("solo.wav"), &section(1, 247.0, 2.5, dice));

    let printed = measure(folder, "--each solo.wav --section altos").unwrap();
    assert_eq!(printed.matches(" Hz ").count(), 1 + 3 * 2, "{printed}");
    let (_, distance) = printed.split_once("Distance").unwrap();
    assert!(distance.trim().parse::<f64>().unwrap() > 4.0, "{printed}");
    assert!(
        measure(folder, "altos --section altos")
            .unwrap()
            .ends_with("Distance 0.00\n")
    );
    let alone = measure(folder, "solo.wav").unwrap();
    assert!(
        alone.contains("unity") && !alone.contains("Distance"),
        "{alone}"
    );
}

#[test]
fn flac_is_read() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/audio/tone.flac");
    let frames = crate::pitch::track(&Recording::read(&path).unwrap());
    let pitch_hz = frames[frames.len() / 2].pitch_hz.unwrap();
    assert_within("the pitch", pitch_hz, 439.0..=441.0);
}

#[test]
fn bad_input_gets_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("empty")).unwrap();
    fs::write(folder.join("text.wav"), "no audio").unwrap();
    write_wav(&folder.join("silent.wav"), &[0.0; 50_000]);
    write_wav(&folder.join("nan.wav"), &[f32::NAN; 100]);
    write_wav(
        &folder.join("one.wav"),
        &section(1, 220.0, 2.0, &mut Rng::with_seed(2)),
    );
    for (words, cause) in [
        ("", "name a recording to measure"),
        ("one.wav --section", "name a recording after --section"),
        ("one.wav --sections", "there is no option --sections"),
        ("one.wav --section missing.wav", "missing.wav"),
        ("empty", "empty holds no audio file"),
        ("text.wav", "text.wav: it is not audio in a format"),
        ("nan.wav", "nan.wav: it holds samples that are not finite"),
        (
            "one.wav --section silent.wav",
            "the section: no single pitch is held",
        ),
        (
            "one.wav --section one.wav",
            "needs 5 stretches of the section, and it has 1",
        ),
    ] {
        let message = measure(folder, words).unwrap_err();
        assert!(message.contains(cause), "{words}: {message}");
    }
}
