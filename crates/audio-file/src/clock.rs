//! Tells a gap in a recording from a clock that wavers.
//!
//! A browser or a phone stamps each packet when it gets round to it, so a packet can be late with
//! nothing missing, and then the next ones catch up. After a real gap they never do. So the sound
//! waits here for a few seconds, and a gap counts only if every packet in that time is late by it.

use std::collections::VecDeque;

/// How long a clock is given to catch up.
const WAIT_SECONDS: f64 = 5.0;
/// Stamps are rounded, and drift against the samples, so a step this small is never a gap.
const SLACK_SECONDS: f64 = 0.1;
/// At the end of a file, a packet this late might yet have been caught up with.
const MAX_JITTER_SECONDS: f64 = 0.5;
/// These cut the wait short in a file of very many channels, or of packets that hold nothing.
const MAX_WAITING_SAMPLES: usize = 4 << 20;
const MAX_WAITING_STRETCHES: usize = 4096;

/// What became of one packet.
pub struct Stretch {
    /// By the file's clock.
    pub start_frame: Option<i64>,
    pub frames: u64,
    /// A vector for each channel, or `None` if it did not decode.
    pub sound: Option<Vec<Vec<f32>>>,
}

impl Stretch {
    fn samples(&self) -> usize {
        self.sound.iter().flatten().map(Vec::len).sum()
    }
}

#[derive(Default)]
pub struct Clock {
    sample_rate: f64,
    /// Each with the count of frames before it.
    waiting: VecDeque<(i64, Stretch)>,
    waiting_samples: usize,
    counted_frames: i64,
    /// How far the stamps are ahead of the count while nothing is missing.
    usual_lead_frames: Option<i64>,
    follows_loss: bool,
}

impl Clock {
    pub fn new(sample_rate: u32, first_frame: Option<i64>) -> Self {
        Self {
            sample_rate: sample_rate.into(),
            usual_lead_frames: first_frame,
            ..Self::default()
        }
    }

    /// Something is known to be missing before the next stretch, so even a short gap is real.
    pub fn note_loss(&mut self) {
        self.follows_loss = true;
    }

    pub fn push(&mut self, stretch: Stretch) {
        let frames_before = self.counted_frames;
        self.counted_frames = frames_before.saturating_add_unsigned(stretch.frames);
        self.waiting_samples += stretch.samples();
        self.waiting.push_back((frames_before, stretch));
    }

    /// The oldest stretch with the frames that are missing before it, once that can be told.
    /// `is_final` says that no more will come that could tell.
    pub fn pop(&mut self, is_final: bool) -> Option<(u64, Stretch)> {
        let (frames_before, stretch) = self.waiting.front()?;
        let gap_frames = match stretch.start_frame {
            None => 0,
            Some(start) if self.follows_loss => {
                self.follows_loss = false;
                let lead = start.saturating_sub(*frames_before);
                lead.saturating_sub(self.usual_lead_frames.replace(lead).unwrap_or(lead))
            }
            Some(_) if is_final || self.has_waited(*frames_before) => self.lasting_gap_frames()?,
            Some(_) => return None,
        };
        let (_, stretch) = self.waiting.pop_front()?;
        self.waiting_samples -= stretch.samples();
        Some((gap_frames.max(0) as u64, stretch))
    }

    fn has_waited(&self, since_frame: i64) -> bool {
        (self.counted_frames - since_frame) as f64 >= WAIT_SECONDS * self.sample_rate
            || self.waiting_samples >= MAX_WAITING_SAMPLES
            || self.waiting.len() >= MAX_WAITING_STRETCHES
    }

    /// The usual lead moves only as far as every waiting stamp has moved, in either direction. So
    /// it follows a drift, and neither a late stamp nor an early one disturbs it.
    fn lasting_gap_frames(&mut self) -> Option<i64> {
        let mut stamps = self.waiting.iter().filter_map(|(frames_before, stretch)| {
            Some((
                *frames_before,
                stretch.start_frame?.saturating_sub(*frames_before),
            ))
        });
        let (first_frame, first_lead) = stamps.next()?;
        let (mut least, mut most, mut last_frame) = (first_lead, first_lead, first_frame);
        for (frame, lead) in stamps {
            (least, most, last_frame) = (least.min(lead), most.max(lead), frame);
        }
        let usual = self.usual_lead_frames.unwrap_or(first_lead);
        self.usual_lead_frames = Some(usual.clamp(least, most));
        let lasted_seconds = (last_frame - first_frame) as f64 / self.sample_rate;
        let slack_seconds = SLACK_SECONDS.max(MAX_JITTER_SECONDS - lasted_seconds);
        let gap_frames = least.saturating_sub(usual);
        let is_real = gap_frames as f64 > slack_seconds * self.sample_rate;
        Some(if is_real { gap_frames } else { 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PACKETS: i64 = 1000;
    const PACKET_MS: i64 = 20;

    /// Each gap in ms, with the packet that follows it, for stamps that are this late.
    fn gaps(late_ms: impl Fn(i64) -> i64) -> Vec<(usize, u64)> {
        let (mut clock, mut gaps) = (Clock::new(1000, None), Vec::new());
        for packet in 0..PACKETS {
            clock.push(Stretch {
                start_frame: Some(packet * PACKET_MS + late_ms(packet)),
                frames: PACKET_MS as u64,
                sound: None,
            });
            while let Some((gap, _)) = clock.pop(packet + 1 == PACKETS) {
                gaps.push(gap);
            }
        }
        assert_eq!(gaps.len(), PACKETS as usize);
        (gaps.into_iter().enumerate().filter(|gap| gap.1 > 0)).collect()
    }

    /// A stall before one packet, and then a burst.
    fn stall(packet: i64, stalled: i64, stall_ms: i64) -> i64 {
        i64::from(packet >= stalled) * (stall_ms - (packet - stalled) * PACKET_MS).max(0)
    }

    #[test]
    fn a_clock_that_catches_up_leaves_no_gap() {
        for stalled in [0, 1, 500, 980, 990, 995, 999] {
            assert_eq!(gaps(|packet| stall(packet, stalled, 450)), [], "{stalled}");
        }
        assert_eq!(gaps(|packet| stall(packet, 300, 4000)), []);
        assert_eq!(gaps(|packet| stall(packet % 50, 20, 150)), []);
    }

    #[test]
    fn early_stamps_and_drift_leave_no_gap() {
        assert_eq!(gaps(|packet| -300 * i64::from(packet % 400 == 399)), []);
        assert_eq!(gaps(|packet| packet), []);
        assert_eq!(gaps(|packet| -packet), []);
    }

    #[test]
    fn a_gap_that_lasts_is_filled_where_it_is() {
        let step = |packet, at, ms| i64::from(packet >= at) * ms;
        for (at, ms) in [(1, 120), (500, 120), (975, 120), (999, 600)] {
            assert_eq!(gaps(|it| step(it, at, ms)), [(at as usize, ms as u64)]);
        }
        let two_among_jitter =
            gaps(|it| step(it, 520, 300) + step(it, 545, 200) + stall(it % 50, 20, 150));
        assert_eq!(two_among_jitter, [(520, 300), (545, 200)]);
        let after_a_new_start = gaps(|it| step(it, 200, -4000) + step(it, 700, 300));
        assert_eq!(after_a_new_start, [(700, 300)]);
    }
}
