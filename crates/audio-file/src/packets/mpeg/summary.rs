//! What an MP3 encoder says in a first frame that holds no sound: a Xing, Info or VBRI tag.

use super::header::Codec;
use crate::packets::probed;
use std::io::Cursor;
use symphonia::core::formats::FormatReader;
use symphonia::default::formats::MpaReader;

#[derive(Default)]
pub struct Summary {
    pub delay_frames: u64,
    /// Without the delay and the padding.
    pub frames: Option<u64>,
    pub padding_frames: u64,
}

impl Summary {
    pub fn of(frame: &[u8], codec: Codec) -> Option<Self> {
        /// The tag follows the side information, whose size varies.
        const MARK_ENDS_BY: usize = 42;
        let mut words = frame[..frame.len().min(MARK_ENDS_BY)].windows(4);
        if codec != Codec::Mpeg || !words.any(|word| matches!(word, b"Xing" | b"Info" | b"VBRI")) {
            return None;
        }
        let stream = probed::stream(Cursor::new(frame.to_vec()));
        let reader = MpaReader::try_new(stream, Default::default()).ok()?;
        let track = reader.tracks().first()?;
        (track.num_frames.is_some() || track.delay.is_some()).then(|| Self {
            delay_frames: track.delay.unwrap_or(0).into(),
            frames: track.num_frames.filter(|&frames| frames > 0),
            padding_frames: track.padding.unwrap_or(0).into(),
        })
    }

    /// Where the padding starts, counted with the delay.
    pub fn end_frame(&self) -> Option<u64> {
        self.frames.map(|frames| self.delay_frames + frames)
    }
}
