//! MPEG audio of Layers I, II and III, through `nanomp3-core`, a safe port of minimp3. Symphonia
//! misreads mixed blocks, and refuses a change between mono and stereo, and joint stereo whose
//! channels differ in block type.

use nanomp3_core::{DecodeError, Decoder, MAX_SAMPLES_PER_FRAME};

const MIXED_DOWN: &str = "it starts in mono, and its stereo parts were mixed to mono too";

pub struct Mpeg {
    decoder: Decoder,
    sample_rate: u32,
    /// Of the output, whatever each packet has. The first packet settles it, if nothing else has.
    channels: Option<usize>,
    interleaved: [f32; MAX_SAMPLES_PER_FRAME],
    pub warning: Option<&'static str>,
}

impl Mpeg {
    pub fn new(sample_rate: u32, is_partly_stereo: bool) -> Self {
        Self {
            decoder: Decoder::new(),
            sample_rate,
            channels: is_partly_stereo.then_some(2),
            interleaved: [0.0; MAX_SAMPLES_PER_FRAME],
            warning: None,
        }
    }

    /// Returns whether the packet was sound.
    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> bool {
        let (used_bytes, outcome) = self.decoder.decode(packet, &mut self.interleaved);
        let (info, frames) = match outcome {
            Ok(info) => (info, info.samples_produced),
            // Its bits lie in packets from before a cut or a loss. Only Layer III does that, whose
            // packets are half as long at the low rates.
            Err(DecodeError::ReservoirUnavailable(info)) => {
                self.interleaved.fill(0.0);
                (info, if info.sample_rate < 32_000 { 576 } else { 1152 })
            }
            Err(_) => return false,
        };
        if used_bytes < packet.len() || info.sample_rate != self.sample_rate {
            return false;
        }
        let coded_channels = usize::from(info.channels.num());
        let channels = *self.channels.get_or_insert(coded_channels);
        let frames = self.interleaved.chunks_exact(coded_channels).take(frames);
        *planes = if channels < coded_channels {
            self.warning = Some(MIXED_DOWN);
            vec![frames.map(|frame| 0.5 * (frame[0] + frame[1])).collect()]
        } else {
            let side = |side| (frames.clone().map(|frame| frame[side % coded_channels])).collect();
            (0..channels).map(side).collect()
        };
        true
    }

    pub fn reset(&mut self) {
        self.decoder = Decoder::new();
    }
}
