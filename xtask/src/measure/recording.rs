//! Finds audio files, and reads their first channel.

use anyhow::{Context, Result, anyhow, ensure};
use std::fs::File;
use std::path::{Path, PathBuf};
use symphonia::core::errors::Error;
use symphonia::core::formats::{TrackType, probe::Hint};
use symphonia::core::io::MediaSourceStream;
use walkdir::WalkDir;

const EXTENSIONS: [&str; 2] = ["wav", "flac"];
const SAMPLE_RATES_HZ: std::ops::RangeInclusive<u32> = 8000..=768_000;

pub struct Recording {
    /// One channel: a sum of two would beat in a way that neither does.
    pub samples: Vec<f32>,
    pub sample_rate: f64,
}

/// The files that are named, and those in and under the folders that are.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let count_before = files.len();
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
        let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
        for entry in (walk.into_iter())
            .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()))
        {
            // Its message already holds its cause.
            let entry = entry.map_err(|error| anyhow!("{error}"))?;
            let extension = entry.path().extension().unwrap_or_default();
            let is_audio = (EXTENSIONS.iter()).any(|known| extension.eq_ignore_ascii_case(known));
            if entry.file_type().is_file() && (is_audio || entry.depth() == 0) {
                files.push(entry.into_path());
            }
        }
        ensure!(
            files.len() > count_before,
            "{} holds no WAV or FLAC file",
            path.display()
        );
    }
    Ok(files)
}

impl Recording {
    pub fn read(path: &Path) -> Result<Self> {
        let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
        let mut format = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|error| anyhow!("it cannot be read as WAV or FLAC ({error})"))?;
        let track = format.default_track(TrackType::Audio);
        let codec = track.and_then(|track| track.codec_params.as_ref()?.audio());
        let codec = codec.context("it holds no audio")?;
        let sample_rate = (codec.sample_rate.filter(|hz| SAMPLE_RATES_HZ.contains(hz)))
            .context("its sample rate is not between 8 and 768 kHz")?;
        let mut decoder =
            symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default())?;

        let (mut samples, mut interleaved) = (Vec::new(), Vec::<f32>::new());
        loop {
            let packet = match format.next_packet() {
                Ok(Some(packet)) => packet,
                Ok(None) => break,
                Err(Error::IoError(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                    eprintln!("warning: {} ends early", path.display());
                    break;
                }
                Err(error) => return Err(error.into()),
            };
            let block = decoder.decode(&packet)?;
            block.copy_to_vec_interleaved(&mut interleaved);
            samples.extend(interleaved.iter().step_by(block.spec().channels().count()));
        }
        let is_finite = samples.iter().all(|sample: &f32| sample.is_finite());
        ensure!(is_finite, "it holds samples that are not finite");
        Ok(Self {
            samples,
            sample_rate: sample_rate.into(),
        })
    }
}
