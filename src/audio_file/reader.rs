//! Decodes a file to blocks of floats, and keeps track of what was wrong with it.

use super::container::Container;
use super::header::{self, Header};
use super::packets::{Next, Packets};
use super::{ReadError, Stream};
use crate::dsp::SAMPLE_RATES_HZ;
use crate::files;
use std::fs::File;
use std::io::Seek;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;

/// No recording is longer than a week, so a header that says so is not to be believed.
const MAX_CLAIMED_SECONDS: u64 = 7 * 24 * 3600;
/// A longer jump in a file's own clock is a new start, and not a hole to be filled.
const MAX_HOLE_SECONDS: u64 = 60;

pub struct Reader {
    stream: Stream,
    packets: Packets,
    decoder: Box<dyn AudioDecoder>,
    /// Shares its position with the file that `packets` reads.
    gauge: File,
    file_bytes: u64,
    /// The latest packet, a vector a channel, and how much of it has been handed out.
    decoded: Vec<Vec<f32>>,
    handed_frames: usize,
    /// Silence that stands in for lost packets, due before `decoded`.
    hole_frames: u64,
    /// When the next packet should start, by the file's clock.
    next_frame: Option<i64>,
    frames: u64,
    lost_frames: u64,
    stray_bytes: u64,
    ended: bool,
    broken_off: bool,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        survive(|| {
            let mut reader = Self::start(path)?;
            while reader.decoded_frames() == 0 {
                if reader.ended {
                    return Err(ReadError::Empty);
                }
                reader.decode_next()?;
            }
            Ok(reader)
        })
    }

    pub fn stream(&self) -> &Stream {
        &self.stream
    }

    /// Fills one slice for each channel, and returns the count of frames: fewer only at the end.
    /// With one channel, `right` is left alone.
    pub fn read(&mut self, left: &mut [f32], right: &mut [f32]) -> Result<usize, ReadError> {
        let mut filled = 0;
        while filled < left.len() {
            let room = left.len() - filled;
            let waiting = self.decoded_frames() - self.handed_frames;
            let sides = [&mut *left, &mut *right].into_iter().zip(&self.decoded);
            if self.hole_frames > 0 {
                let frames = self.hole_frames.min(room as u64) as usize;
                sides.for_each(|(side, _)| side[filled..][..frames].fill(0.0));
                self.hole_frames -= frames as u64;
                filled += frames;
            } else if waiting > 0 {
                let frames = waiting.min(room);
                for (side, decoded) in sides {
                    side[filled..][..frames]
                        .copy_from_slice(&decoded[self.handed_frames..][..frames]);
                }
                self.handed_frames += frames;
                filled += frames;
            } else if self.ended {
                break;
            } else {
                survive(|| self.decode_next())?;
            }
        }
        self.frames += filled as u64;
        Ok(filled)
    }

    /// From 0 to 1, by bytes, since not every file knows its length.
    pub fn progress(&mut self) -> f32 {
        self.gauge.stream_position().unwrap_or(0) as f32 / self.file_bytes as f32
    }

    /// What was wrong with a file that has been read to its end, as phrases to follow its name.
    pub fn warnings(&self) -> Vec<String> {
        /// Tags and padding at the end of a file are smaller.
        const NOTABLE_STRAY_BYTES: u64 = 16 * 1024;
        let seconds = |frames| frames as f64 / f64::from(self.stream.sample_rate);
        let found = seconds(self.frames);
        let mut warnings = Vec::new();
        match self.packets.claimed_frames {
            Some(claimed) if claimed > self.frames => warnings.push(format!(
                "it is cut short, and holds {found:.3} s of the {:.3} s that its header gives",
                seconds(claimed)
            )),
            _ if self.broken_off => warnings.push(format!("it is cut short after {found:.3} s")),
            _ => {}
        }
        if self.lost_frames > 0 {
            let lost = seconds(self.lost_frames);
            warnings.push(format!(
                "it is damaged, and {lost:.3} s of it became silence"
            ));
        }
        if self.stray_bytes >= NOTABLE_STRAY_BYTES {
            let stray = self.stray_bytes;
            warnings.push(format!(
                "its header leaves out the last {stray} bytes, which were not read"
            ));
        }
        warnings
    }

    fn start(path: &Path) -> Result<Self, ReadError> {
        let mut file = files::open(path)?;
        let gauge = file.try_clone()?;
        let file_bytes = file.metadata()?.len();
        let container = Container::of(&mut file, path)?;
        let Header {
            samples,
            origin,
            stray_bytes,
        } = match container {
            Container::Wav => header::wav::read(&mut file)?,
            Container::Aiff => header::aiff::read(&mut file)?,
            Container::Caf => header::caf::read(&mut file)?,
            Container::Flac | Container::Ogg | Container::Mpeg => Header::default(),
        };
        let packets = match samples {
            Some(samples) => Packets::at(file, samples)?,
            None => Packets::probe(file, container)?,
        };
        let (decoder, sample_rate, channels) = make_decoder(&packets.parameters)?;
        if packets.claimed_frames.unwrap_or(0) > MAX_CLAIMED_SECONDS * u64::from(sample_rate) {
            return Err(ReadError::Damaged(
                "its header claims more than a week of audio",
            ));
        }
        Ok(Self {
            stream: Stream {
                sample_rate,
                channels,
                origin,
            },
            packets,
            decoder,
            file_bytes,
            gauge,
            decoded: vec![Vec::new(); channels],
            handed_frames: 0,
            hole_frames: 0,
            next_frame: None,
            frames: 0,
            lost_frames: 0,
            stray_bytes,
            ended: false,
            broken_off: false,
        })
    }

    fn decoded_frames(&self) -> usize {
        self.decoded[0].len()
    }

    fn decode_next(&mut self) -> Result<(), ReadError> {
        self.decoded.iter_mut().for_each(Vec::clear);
        self.handed_frames = 0;
        match self.packets.next()? {
            Next::Packet(packet) => self.decode(&packet)?,
            Next::NewStream => {
                (self.decoder, ..) = make_decoder(&self.packets.parameters)?;
                self.next_frame = None;
            }
            Next::End => self.ended = true,
            Next::BrokenOff => (self.ended, self.broken_off) = (true, true),
        }
        Ok(())
    }

    /// What cannot be decoded becomes silence of the same length, so that the rest stays in time.
    fn decode(&mut self, packet: &Packet) -> Result<(), ReadError> {
        let start = packet.pts.get();
        let due =
            (self.next_frame).replace(start.saturating_add_unsigned(packet.block_dur().get()));
        let due = due.filter(|_| self.packets.is_timed);
        let mut lost = due.map_or(0, |due| start.saturating_sub(due).max(0) as u64);
        match self.decoder.decode(packet) {
            Ok(audio) if audio.is_empty() => {}
            Ok(audio)
                if audio.spec().rate() == self.stream.sample_rate
                    && audio.num_planes() == self.stream.channels =>
            {
                audio.copy_to_vecs_planar(&mut self.decoded);
            }
            Ok(_) => return Err(ReadError::Inconsistent),
            Err(_) => lost = lost.saturating_add(packet.dur.get()),
        }
        if lost <= MAX_HOLE_SECONDS * u64::from(self.stream.sample_rate) {
            self.hole_frames += lost;
            self.lost_frames += lost;
        }
        Ok(())
    }
}

/// The decoder, with its sample rate and its count of channels.
fn make_decoder(
    parameters: &AudioCodecParameters,
) -> Result<(Box<dyn AudioDecoder>, u32, usize), ReadError> {
    let sample_rate = parameters.sample_rate.unwrap_or(0);
    let channels = parameters.channels.as_ref().map_or(0, |set| set.count());
    match parameters.codec {
        _ if !(1..=2).contains(&channels) => Err(ReadError::Channels(channels)),
        _ if !SAMPLE_RATES_HZ.contains(&(sample_rate as f32)) => {
            Err(ReadError::SampleRate(sample_rate))
        }
        CODEC_ID_OPUS => Err(ReadError::UnknownEncoding("Opus")),

        _ => {
            let codecs = symphonia::default::get_codecs();
            let decoder = codecs.make_audio_decoder(parameters, &Default::default())?;
            Ok((decoder, sample_rate, channels))
        }
    }
}

/// A file that makes a decoder panic must not take down the other renders, or the user's DAW.
fn survive<T>(work: impl FnOnce() -> Result<T, ReadError>) -> Result<T, ReadError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(ReadError::Damaged("the decoder gave up")))
}
