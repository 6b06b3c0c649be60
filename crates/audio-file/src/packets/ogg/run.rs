//! The packets of an unbroken run of Ogg pages.

use crate::ReadError;
use crate::packets::probed::Probed;
use crate::packets::{Next, Packets};
use crate::span::Span;
use std::collections::VecDeque;
use std::io::{self, Read};

pub struct Run {
    packets: Probed,
    /// The time that its last page gives.
    end_frame: i64,
    /// Where the next packet starts, by the packets' own lengths.
    counted_frame: Option<i64>,
}

impl Run {
    pub fn new(packets: Probed, end_frame: i64) -> Self {
        Self {
            packets,
            end_frame,
            counted_frame: None,
        }
    }

    /// Symphonia trims any page whose time is too early, but only the last may end in padding.
    pub fn next(&mut self) -> Result<Next, ReadError> {
        let mut next = self.packets.next()?;
        if let Next::Packet(packet) = &mut next
            && !packet.is_opus_header()
            && let Some((start, frames)) = packet.start_tick.zip(packet.frames)
        {
            let end = self.counted_frame.get_or_insert(start);
            *end = end.saturating_add_unsigned(frames.saturating_sub(packet.trim_start_frames));
            let excess_frames = end.saturating_sub(self.end_frame).max(0) as u64;
            packet.trim_end_frames = packet.trim_end_frames.min(excess_frames);
        }
        Ok(next)
    }
}

/// Stretches of a file, read as one.
pub struct Joined(pub VecDeque<Span>);

impl Read for Joined {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while self.0.pop_front_if(|span| span.is_empty()).is_some() {}
        self.0.front_mut().map_or(Ok(0), |span| span.read(target))
    }
}
