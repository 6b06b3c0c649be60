//! Vorbis of two to eight channels, through `lewton`. Symphonia garbles it without a word unless it
//! is coupled stereo: one channel's residue classes spill into the next's, and couplings are undone
//! in the wrong order.

use crate::ReadError;
use crate::packets::Packet;
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use std::iter;

const IDENTIFICATION: &[u8] = b"\x01vorbis";
const SETUP: &[u8] = b"\x05vorbis";
/// From two channels up: Vorbis's channel for each of WAV's, whose order all other files have.
const ORDERS: [&[usize]; 7] = [
    &[0, 1],
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 5, 3, 4],
    &[0, 2, 1, 6, 5, 3, 4],
    &[0, 2, 1, 7, 5, 6, 3, 4],
];

pub struct Vorbis {
    identification: IdentHeader,
    setup: SetupHeader,
    order: &'static [usize],
    overlap: PreviousWindowRight,
    /// Before a short block, `lewton` hands out frames that a container counts with that block.
    early: Vec<Vec<f32>>,
}

/// From the headers, with or without the comments between them. `None` for mono.
pub fn identify(headers: &[u8]) -> Result<Option<IdentHeader>, ReadError> {
    match read_header_ident(from_mark(headers, IDENTIFICATION)) {
        Ok(it) if it.audio_channels > 8 => {
            Err(ReadError::UnknownEncoding("Vorbis of more than 8 channels"))
        }
        outcome => Ok(outcome.ok().filter(|it| it.audio_channels > 1)),
    }
}

fn from_mark<'a>(headers: &'a [u8], mark: &[u8]) -> &'a [u8] {
    let place = headers.windows(mark.len()).position(|bytes| bytes == mark);
    &headers[place.unwrap_or(0)..]
}

impl Vorbis {
    pub fn new(identification: IdentHeader, headers: &[u8]) -> Result<Self, ReadError> {
        let channels = identification.audio_channels;
        let block_sizes = (identification.blocksize_0, identification.blocksize_1);
        Ok(Self {
            setup: read_header_setup(from_mark(headers, SETUP), channels, block_sizes)
                .map_err(|_| ReadError::Damaged("its decoder's settings are flawed"))?,
            identification,
            order: ORDERS[usize::from(channels) - 2],
            overlap: PreviousWindowRight::new(),
            early: vec![Vec::new(); channels.into()],
        })
    }

    /// Returns whether the packet was sound.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> bool {
        let is_first = self.overlap.is_empty();
        let Ok(decoded) = read_audio_packet_generic::<Vec<Vec<f32>>>(
            &self.identification,
            &self.setup,
            &packet.bytes,
            &mut self.overlap,
        ) else {
            return false;
        };
        planes.clear();
        for (early, &channel) in self.early.iter_mut().zip(self.order) {
            early.extend(&decoded[channel]);
            let stated = packet.frames.filter(|_| !is_first);
            let frames = stated.map_or(early.len(), |frames| frames as usize);
            // The early frames of the first packet are never handed out.
            let missing = frames.saturating_sub(early.len());
            let plane = iter::repeat_n(0.0, missing).chain(early.drain(..frames - missing));
            planes.push(plane.collect());
        }
        true
    }

    pub fn reset(&mut self) {
        self.overlap = PreviousWindowRight::new();
        self.early.iter_mut().for_each(Vec::clear);
    }
}
