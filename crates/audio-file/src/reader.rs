//! Decodes a file to blocks of floats, keeps them in time, and keeps track of what was wrong.

use super::clock::{Clock, Stretch};
use super::container::Container;
use super::decoder::Decoder;
use super::faults::{Cause, Faults};
use super::header::{self, Header};
use super::packets::{Next, Packet, Packets, Track};
use super::span::Span;
use super::{ReadError, ShouldStop, Stream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use symphonia::core::codecs::audio::well_known::CODEC_ID_OPUS;

/// No recording is longer than a week, so a header that says so is not to be believed.
const MAX_CLAIMED_SECONDS: u64 = 7 * 24 * 3600;
/// Silence stands in for no more than this beyond the length of the sound so far. A longer jump in
/// a file's clock is a new start, and not a hole to be filled.
const MAX_HOLE_SECONDS: u64 = 60;
const SILENT_BLOCK_FRAMES: u64 = 4096;

pub struct Reader {
    path: PathBuf,
    should_stop: ShouldStop,
    stream: Stream,
    track: Track,
    packets: Box<dyn Packets>,
    decoder: Decoder,
    clock: Clock,
    /// What came in place of a packet. It waits for the sound before it to leave the clock.
    interruption: Option<Result<Next, ReadError>>,
    /// The latest packet, a vector a channel, and whether it is still to be handed out.
    decoded: Vec<Vec<f32>>,
    is_waiting: bool,
    /// Silence that stands in for lost packets, due before `decoded`.
    hole_frames: u64,
    silence: Vec<Vec<f32>>,
    /// How much of the start is still to be left out.
    delay_frames: u64,
    /// The length of the latest packet, as a guess at one that does not decode.
    packet_frames: u64,
    frames: u64,
    faults: Faults,
    file_bytes: u64,
    packet_bytes: u64,
    has_ended: bool,
    warnings: Vec<String>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        Self::open_until(path, || false)
    }

    /// Opening a file can take a search through all of it. Once `should_stop` says so, that and
    /// all later reading fails or ends early, and what was read must not be taken for the whole.
    pub fn open_until(path: &Path, should_stop: ShouldStop) -> Result<Self, ReadError> {
        Self::open_knowing(path, should_stop, None)
    }

    /// The same file from its start, without another search through it for stereo.
    pub fn reopen(&self) -> Result<Self, ReadError> {
        Self::open_knowing(
            &self.path,
            self.should_stop,
            Some(self.track.is_partly_stereo),
        )
    }

    fn open_knowing(
        path: &Path,
        should_stop: ShouldStop,
        is_partly_stereo: Option<bool>,
    ) -> Result<Self, ReadError> {
        survive(|| {
            let mut reader = Self::start(path, should_stop, is_partly_stereo)?;
            while !reader.is_waiting {
                if reader.has_ended {
                    return Err(match reader.faults.has_lost_audio() {
                        true => ReadError::Damaged("none of its audio can be decoded"),
                        false => ReadError::Empty,
                    });
                }
                reader.advance()?;
            }
            Ok(reader)
        })
    }

    pub fn stream(&self) -> &Stream {
        &self.stream
    }

    /// The next frames, at least one, as a vector for each channel. `None` after the last.
    pub fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>, ReadError> {
        while self.hole_frames == 0 && !self.is_waiting {
            if self.has_ended {
                return Ok(None);
            }
            survive(|| self.advance())?;
        }
        if self.hole_frames == 0 {
            self.is_waiting = false;
            return Ok(Some(&self.decoded));
        }
        let frames = self.hole_frames.min(SILENT_BLOCK_FRAMES);
        self.hole_frames -= frames;
        self.silence = vec![vec![0.0; frames as usize]; self.stream.channels];
        Ok(Some(&self.silence))
    }

    /// From 0 to 1; by bytes if the file does not say how long it is.
    pub fn progress(&self) -> f32 {
        let rough = self.track.rough_ticks.map(|ticks| self.frames_in(ticks));
        let (done, whole) = match self.track.claimed_frames.or(rough) {
            Some(frames) => (self.frames, frames),
            None => (self.packet_bytes, self.file_bytes),
        };
        (done as f32 / whole.max(1) as f32).min(1.0)
    }

    /// What was wrong with a file that has been read to its end, as phrases to follow its name.
    pub fn warnings(&self) -> Vec<String> {
        let (claimed_frames, sample_rate) = (self.track.claimed_frames, self.stream.sample_rate);
        let mut warnings = self
            .faults
            .warnings(self.frames, claimed_frames, sample_rate);
        warnings.extend_from_slice(&self.warnings);
        warnings.extend(self.decoder.warning().map(str::to_owned));
        warnings
    }

    fn start(
        path: &Path,
        should_stop: ShouldStop,
        is_partly_stereo: Option<bool>,
    ) -> Result<Self, ReadError> {
        let mut file = files::open(path)?;
        let mut bytes = Span::whole(file.try_clone()?)?.until(should_stop);
        let file_bytes = bytes.len();
        let container = Container::of(&mut bytes, path)?;
        let header = match container {
            Container::Wav => header::wav::read(&mut file, bytes.position())?,
            Container::Aiff => header::aiff::read(&mut file)?,
            Container::Caf => header::caf::read(&mut file)?,
            Container::Au => header::au::read(bytes.clone())?,
            _ => Header::default(),
        };
        let mut warnings = header.warnings();
        let (mut track, packets) = container.open(header.samples, bytes)?;
        track.is_partly_stereo = is_partly_stereo.map_or_else(|| packets.is_partly_stereo(), Ok)?;
        let decoder = Decoder::new(&track)?;
        if track.claimed_frames.unwrap_or(0) > MAX_CLAIMED_SECONDS * u64::from(decoder.sample_rate)
        {
            return Err(ReadError::Damaged(
                "its header claims more than a week of audio",
            ));
        }
        warnings.append(&mut track.warnings);
        let mut reader = Self {
            path: path.to_owned(),
            should_stop,
            stream: Stream {
                sample_rate: decoder.sample_rate,
                // Containers misstate it, so the first packet is left to tell.
                channels: 0,
                annotations: header.annotations,
            },
            track,
            packets,
            decoder,
            clock: Clock::default(),
            interruption: None,
            decoded: Vec::new(),
            is_waiting: false,
            hole_frames: 0,
            silence: Vec::new(),
            delay_frames: 0,
            packet_frames: 0,
            frames: 0,
            faults: Faults::default(),
            file_bytes,
            packet_bytes: 0,
            has_ended: false,
            warnings,
        };
        reader.start_clock();
        Ok(reader)
    }

    fn start_clock(&mut self) {
        let stated = self.track.delay_ticks.map(|ticks| self.frames_in(ticks));
        self.delay_frames = stated.unwrap_or(self.decoder.usual_delay_frames);
        self.clock = Clock::new(self.stream.sample_rate, self.track.first_tick);
    }

    fn frames_in(&self, ticks: u64) -> u64 {
        let scale = (self.track.ticks_per_second)
            .map_or(1.0, |rate| f64::from(self.stream.sample_rate) / rate as f64);
        (ticks as f64 * scale).round() as u64
    }

    fn advance(&mut self) -> Result<(), ReadError> {
        if let Some((gap_frames, stretch)) = self.clock.pop(self.interruption.is_some()) {
            return self.place(gap_frames, stretch);
        }
        let has_waited = self.interruption.is_some();
        match (self.interruption.take()).unwrap_or_else(|| self.packets.next()) {
            Ok(Next::Packet(packet)) => self.decode(&packet)?,
            other if !has_waited => self.interruption = Some(other),
            Ok(Next::Loss { frames }) => {
                self.decoder.reset();
                self.clock.note_loss();
                self.fill(frames, Cause::Damage);
            }
            Ok(Next::OtherFormat { frames }) => {
                self.decoder.reset();
                // It was stated for the first of joined files, or counts frames of several rates.
                self.track.claimed_frames = None;
                self.fill(frames, Cause::OtherFormat);
            }
            Ok(Next::Stray { bytes }) => self.faults.stray_bytes += bytes,
            Ok(Next::NewTrack(mut track)) => {
                track.warnings.retain(|new| !self.warnings.contains(new));
                self.warnings.append(&mut track.warnings);
                self.decoder = Decoder::new(&track)?;
                if self.decoder.sample_rate != self.stream.sample_rate {
                    return Err(ReadError::Inconsistent);
                }
                self.track = Track {
                    claimed_frames: None,
                    ..*track
                };
                self.start_clock();
            }
            Ok(Next::End) => self.has_ended = true,
            Err(error @ ReadError::Io(_)) => return Err(error),
            Err(_) => (self.has_ended, self.faults.is_broken_off) = (true, true),
        }
        Ok(())
    }

    fn decode(&mut self, packet: &Packet) -> Result<(), ReadError> {
        self.packet_bytes += packet.bytes.len() as u64;
        if self.track.parameters.codec == CODEC_ID_OPUS && packet.is_opus_header() {
            return Ok(());
        } else if self.decoder.is_foreign(packet) {
            // The container's clock tells how long it lasts.
            self.faults.note_silence(Cause::OtherFormat, 0);
            return Ok(());
        }
        let mut planes = Vec::new();
        let is_sound = self.decoder.decode(packet, &mut planes);
        if is_sound {
            self.packet_frames = planes.first().map_or(0, Vec::len) as u64;
        } else if self.packet_frames == 0 {
            // Some decoders take their first packet's word for what all the others are.
            self.decoder = Decoder::new(&self.track)?;
        } else {
            self.decoder.reset();
        }
        // After a reset, Vorbis gives nothing for a packet that the container may count.
        let has_frames = is_sound && self.packet_frames > 0;
        let whole = (packet.frames.filter(|_| !has_frames)).unwrap_or(self.packet_frames);
        let end = (whole.saturating_sub(packet.trim_end_frames))
            .min(packet.kept_ticks.map_or(whole, |kept| self.frames_in(kept)));
        planes
            .iter_mut()
            .for_each(|plane| plane.truncate(end as usize));
        let start_frame = packet
            .start_tick
            .map(|tick| (self.frames_in(tick.unsigned_abs()) as i64).saturating_mul(tick.signum()));
        let frames = end.saturating_sub(packet.trim_start_frames);
        self.clock.push(Stretch {
            start_frame,
            frames,
            sound: (has_frames || is_sound && frames == 0).then_some(planes),
        });
        Ok(())
    }

    /// Makes the stretch the next to be handed out, less what is trimmed from its start.
    fn place(&mut self, gap_frames: u64, stretch: Stretch) -> Result<(), ReadError> {
        if gap_frames > 0 {
            self.fill(gap_frames, self.faults.cause_of_a_gap());
        }
        let Some(mut planes) = stretch.sound else {
            self.fill(stretch.frames, Cause::Damage);
            return Ok(());
        };
        let frames = self.pass(stretch.frames);
        if frames == 0 {
            return Ok(());
        } else if ![0, planes.len()].contains(&self.stream.channels) {
            return Err(ReadError::Inconsistent);
        }
        for plane in &mut planes {
            plane.drain(..plane.len() - frames as usize);
        }
        self.stream.channels = planes.len();
        self.frames += frames;
        (self.decoded, self.is_waiting) = (planes, true);
        Ok(())
    }

    /// What is missing becomes silence of the same length, so that the rest stays in time. The file
    /// never grows past its stated length by it.
    fn fill(&mut self, frames: u64, cause: Cause) {
        let silent_frames = self.faults.silent_frames();
        let sound_frames = self.frames - silent_frames;
        let most = MAX_HOLE_SECONDS * u64::from(self.stream.sample_rate) + sound_frames;
        let room = (self.track.claimed_frames).and_then(|claimed| claimed.checked_sub(self.frames));
        let fits = silent_frames.saturating_add(frames) <= most
            && room.is_none_or(|room| frames <= room + self.delay_frames);
        let frames = if fits { self.pass(frames) } else { 0 };
        self.hole_frames += frames;
        self.frames += frames;
        self.faults.note_silence(cause, frames);
    }

    /// How many of the next frames come after the delay.
    fn pass(&mut self, frames: u64) -> u64 {
        let skipped = frames.min(self.delay_frames);
        self.delay_frames -= skipped;
        frames - skipped
    }
}

/// A file that makes a crate panic must not take down the other renders, or the user's DAW.
fn survive<T>(work: impl FnOnce() -> Result<T, ReadError>) -> Result<T, ReadError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(ReadError::Damaged("the decoder gave up")))
}
