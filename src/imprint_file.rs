//! Imprints from files: learned from a recording, or loaded as they were saved.

use audio_file::{Kind, ReadError, Reader, ShouldStop};
use engine::Imprint;
use std::path::{Path, PathBuf};

/// Displays as the file's name and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", .path.display())]
pub struct ImprintFileError {
    path: PathBuf,
    cause: String,
}

/// Learns from a recording in any format that can be read, and names the imprint after the file.
/// Slow: never call it on the audio thread.
pub fn learn_from(path: &Path) -> Result<Imprint, ImprintFileError> {
    learn_until(path, || false)
}

/// Like [`learn_from`]. If `should_stop` has said so meanwhile, the result must be thrown away.
pub fn learn_until(path: &Path, should_stop: ShouldStop) -> Result<Imprint, ImprintFileError> {
    let channel = Reader::open_until(path, should_stop).and_then(loudest_channel);
    let (samples, sample_rate) = channel.map_err(|error| refusal(path, error))?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Imprint::learn(&name, &samples, sample_rate).map_err(|error| refusal(path, error))
}

pub fn load(path: &Path) -> Result<Imprint, ImprintFileError> {
    let bytes = files::read_small(path, Imprint::MAX_BYTES)
        .map_err(|error| refusal(path, files::describe(&error)))?;
    let cause = match bytes.as_deref().map(Imprint::from_bytes) {
        Some(Ok(imprint)) => return Ok(imprint),
        _ if Kind::of(path).is_some() => {
            "it is a recording, not an imprint; learn an imprint from it first".to_owned()
        }
        Some(Err(error)) => error.to_string(),
        None => "it is too large to be an imprint, which is under 1 MB".to_owned(),
    };
    Err(refusal(path, cause))
}

/// The sum of two spaced microphones would notch some partials out, and beat as neither does.
fn loudest_channel(mut reader: Reader) -> Result<(Vec<f32>, f32), ReadError> {
    let mut energies = Vec::new();
    read_opening(&mut reader, |channel, samples| {
        energies.resize(energies.len().max(channel + 1), 0.0);
        let finite = samples.iter().filter(|sample| sample.is_finite());
        energies[channel] += finite.map(|&x| f64::from(x).powi(2)).sum::<f64>();
    })?;
    let most = energies.iter().copied().fold(0.0, f64::max);
    let loudest = energies.iter().position(|&energy| energy == most);
    // A second reading, so that one channel is held however many there are.
    let mut kept = Vec::new();
    let sample_rate = read_opening(&mut reader.reopen()?, |channel, samples| {
        if Some(channel) == loudest {
            kept.extend(samples);
        }
    })?;
    Ok((kept, sample_rate as f32))
}

/// Hands over as much as is searched, a block of one channel at a time. Returns the sample rate.
fn read_opening(
    reader: &mut Reader,
    mut take: impl FnMut(usize, &[f32]),
) -> Result<u32, ReadError> {
    let sample_rate = reader.stream().sample_rate;
    let mut wanted_frames = Imprint::MAX_RECORDING_SECONDS * sample_rate as usize;
    while wanted_frames > 0
        && let Some(planes) = reader.next_block()?
    {
        let frames = planes[0].len().min(wanted_frames);
        for (channel, plane) in planes.iter().enumerate() {
            take(channel, &plane[..frames]);
        }
        wanted_frames -= frames;
    }
    Ok(sample_rate)
}

fn refusal(path: &Path, cause: impl ToString) -> ImprintFileError {
    ImprintFileError {
        path: path.to_owned(),
        cause: cause.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use engine::{Engine, Id, Layout, Settings};
    use proptest::prelude::*;
    use test_kit::seeded;

    /// With a true checksum, so that the damage reaches what lies behind that check.
    fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    fn damaged_built_in() -> impl Strategy<Value = Vec<u8>> {
        let mut bytes = Imprint::built_in().to_bytes();
        bytes.truncate(bytes.len() - 4);
        seeded::damaged(vec![bytes])
    }

    /// Sound in form, and unlike any section: each envelope is one value, again after each gap.
    fn invented() -> impl Strategy<Value = Vec<u8>> {
        let measured = prop_oneof![any::<u32>(), (0..32).prop_map(|bit| 1u32 << bit)];
        let fields = (4.0..12.0f32, -14.0..0.0f32, measured, 1..4200u16, 1..64u16);
        fields.prop_map(|(pitch_octaves, width_octaves, measured, length, gap)| {
            let mut bytes = b"RIPIMPRT\x01\0".to_vec();
            bytes.extend(
                [pitch_octaves, width_octaves]
                    .map(|octaves| octaves.exp2().to_le_bytes())
                    .concat(),
            );
            bytes.extend([&measured.to_le_bytes()[..], &length.to_le_bytes(), &[0]].concat());
            let value = (4096.0 * f32::from(gap).sqrt()) as i16;
            for index in (0..measured.count_ones()).flat_map(|_| 0..length) {
                bytes.extend(
                    [value * i16::from(index % gap == 0), 0]
                        .map(i16::to_le_bytes)
                        .concat(),
                );
            }
            bytes
        })
    }

    #[test]
    fn an_oversized_file_is_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("huge.imprint");
        std::fs::write(&path, vec![0; Imprint::MAX_BYTES + 1]).unwrap();
        let message = load(&path).unwrap_err().to_string();
        assert!(
            message.contains("huge.imprint: it is too large"),
            "{message}"
        );
    }

    proptest! {
        #![proptest_config(seeded::config())]

        #[test]
        fn an_imprint_is_refused_or_saves_again_and_plays_at_a_sane_level(
            bytes in prop_oneof![damaged_built_in(), invented()].prop_map(sealed),
            transfer in 0..3u8,
            beating in 0.1..5.0f32,
        ) {
            if let Ok(imprint) = Imprint::from_bytes(&bytes) {
                prop_assert!(Imprint::from_bytes(&imprint.to_bytes()).as_ref() == Ok(&imprint));
                let settings = Settings::default()
                    .with(Id::Model, 3.0)
                    .with(Id::Blend, 100.0)
                    .with(Id::Transfer, transfer.into())
                    .with(Id::Beating, beating);
                let mut sound: Vec<_> = (0..8000).map(|frame| (frame % 50) as f32 / 250.0 - 0.1).collect();
                Engine::new(16_000.0, Layout::Mono, &settings).process(&mut sound, &mut [], &imprint);
                prop_assert!(sound.iter().all(|sample| sample.abs() < 4.0));
            }
        }
    }
}
