//! Matroska and WebM. Symphonia's reader rounds the encoder's delay to a millisecond, leaves the
//! padding in, and stops at the first damage.

mod elements;
mod tracks;

use super::{BROKEN_OFF, Next, Opened, Packet, Packets, Track, read_whole};
use crate::ReadError;
use crate::span::Span;
use elements::{Element, id};
use std::collections::VecDeque;

const NANOSECONDS_PER_SECOND: u64 = 1_000_000_000;

pub fn open(mut bytes: Span) -> Result<Opened, ReadError> {
    let (mut info, mut tracks, mut claimed_end) = (None, None, 0);
    while !bytes.is_empty() && !bytes.starts_with(&id::CLUSTER.to_be_bytes())? {
        let element = Element::read(&mut bytes)?;
        match element.id {
            id::SEGMENT => claimed_end = element.bytes.map_or(0, |size| bytes.position() + size),
            id::INFO => info = Some(element.contents(&mut bytes)?),
            id::TRACKS => tracks = Some(element.contents(&mut bytes)?),
            _ => drop(element.contents(&mut bytes)?),
        }
    }
    let (info, tracks) = (info.zip(tracks)).ok_or(ReadError::Damaged("it lists no tracks"))?;
    let (mut track, track_number) = Track::choose(tracks::audio_tracks(tracks))?;
    let unit_ns = elements::number(&info, id::TIMESTAMP_SCALE)?.unwrap_or(1_000_000);
    let duration = elements::float(&info, id::DURATION)?.filter(|&units| units > 0.0);
    track.rough_ticks = duration.map(|units| (units * unit_ns as f64) as u64);
    let blocks = Blocks {
        bytes,
        claimed_end,
        track_number,
        sample_rate: track.parameters.sample_rate.unwrap_or(0),
        unit_ns,
        duration_ns: track.rough_ticks,
        cluster_units: 0,
        waiting: VecDeque::new(),
    };
    Ok((track, Box::new(blocks)))
}

struct Blocks {
    bytes: Span,
    claimed_end: u64,
    track_number: u64,
    sample_rate: u32,
    unit_ns: u64,
    duration_ns: Option<u64>,
    cluster_units: i64,
    /// A block may hold several packets.
    waiting: VecDeque<Packet>,
}

impl Packets for Blocks {
    fn next(&mut self) -> Result<Next, ReadError> {
        loop {
            if let Some(packet) = self.waiting.pop_front() {
                return Ok(Next::Packet(packet));
            } else if self.bytes.is_empty() {
                let is_whole = self.claimed_end <= self.bytes.end();
                return is_whole.then_some(Next::End).ok_or(BROKEN_OFF);
            }
            let start = self.bytes.position();
            match self.read_element() {
                Err(ReadError::Damaged(_)) => self.bytes = self.bytes.part(start + 1..u64::MAX),
                outcome => {
                    outcome?;
                    continue;
                }
            }
            let goes_on = self.bytes.skip_to(&id::CLUSTER.to_be_bytes())?;
            let stray = Next::notable_stray(self.bytes.position() - start);
            return match goes_on {
                true => Ok(Next::Loss { frames: 0 }),
                false if start == self.claimed_end => Ok(stray.unwrap_or(Next::End)),
                false => Err(BROKEN_OFF),
            };
        }
    }
}

impl Blocks {
    fn read_element(&mut self) -> Result<(), ReadError> {
        let element = Element::read(&mut self.bytes)?;
        // A browser does not know its size while it records, so a cluster is simply walked into.
        if element.id == id::CLUSTER {
            return Ok(());
        }
        let contents = element.contents(&mut self.bytes)?;
        match element.id {
            id::TIMESTAMP => self.cluster_units = elements::unsigned(contents)? as i64,
            id::SIMPLE_BLOCK => self.read_block(contents)?,
            id::BLOCK_GROUP => {
                self.read_block(elements::child(&contents, id::BLOCK)?.ok_or(BROKEN_OFF)?)?;
                if let Some(last) = self.waiting.back_mut()
                    && let Some(padding_ns) = elements::number(&contents, id::DISCARD_PADDING)?
                {
                    let seconds = padding_ns as f64 / NANOSECONDS_PER_SECOND as f64;
                    last.trim_end_frames = (seconds * f64::from(self.sample_rate)).round() as u64;
                }
            }
            other if id::SOUNDLESS.contains(&other) => {}
            _ => return Err(BROKEN_OFF),
        }
        Ok(())
    }

    fn read_block(&mut self, mut block: Span) -> Result<(), ReadError> {
        if elements::read_varying(&mut block)?.0 != self.track_number {
            return Ok(());
        }
        let units = (self.cluster_units).saturating_add((block.number(2)? as i16).into());
        // A time beyond the file's end is a damaged one.
        let mut start_tick = (units.checked_mul(self.unit_ns as i64)).filter(|start| {
            self.duration_ns
                .is_none_or(|end| start.unsigned_abs() <= end)
        });
        let sizes = read_lacing(&mut block)?;
        let mut bytes = &read_whole(block)?[..];
        let mut packets = Vec::new();
        for size in sizes {
            packets.push(bytes.split_off(..size as usize).ok_or(BROKEN_OFF)?);
        }
        packets.push(bytes);
        self.waiting.extend(packets.into_iter().map(|bytes| Packet {
            start_tick: start_tick.take(),
            ..Packet::new(bytes.to_vec())
        }));
        Ok(())
    }
}

/// The sizes of all of a block's packets but the last, which takes what is left.
fn read_lacing(block: &mut Span) -> Result<Vec<u64>, ReadError> {
    const NONE: u64 = 0;
    const XIPH: u64 = 1;
    const FIXED: u64 = 2;
    let lacing = block.number(1)? >> 1 & 3;
    let count = if lacing == NONE { 0 } else { block.number(1)? };
    let mut sizes: Vec<u64> = Vec::new();
    for _ in 0..count {
        sizes.push(match lacing {
            XIPH => {
                let mut size = 0;
                while block.starts_with(&[0xff])? {
                    size += block.number(1)?;
                }
                size + block.number(1)?
            }
            FIXED => block.len() / (count + 1),
            // The first size, and then differences, which are stored above half their range.
            _ => match (elements::read_varying(block)?, sizes.last()) {
                ((size, _), None) => size,
                ((step, most), Some(last)) => last.saturating_add(step).saturating_sub(most / 2),
            },
        });
    }
    Ok(sizes)
}
