//! What was wrong with a file, and the warnings that say so. Only a file that has lost audio is
//! called damaged.

/// Why silence stands in for a part of a file.
#[derive(Clone, Copy)]
pub enum Cause {
    Damage,
    /// The clock jumps ahead between packets that are whole.
    Pause,
    /// The part is whole, and unlike the start of the file.
    OtherFormat,
}

#[derive(Default)]
pub struct Faults {
    /// The frames of silence for each [`Cause`] that there has been.
    silences: [Option<u64>; 3],
    /// No audio was found in these, and there may have been some.
    pub stray_bytes: u64,
    pub is_broken_off: bool,
}

impl Faults {
    /// A gap that is closed up has no frames.
    pub fn note_silence(&mut self, cause: Cause, frames: u64) {
        *self.silences[cause as usize].get_or_insert(0) += frames;
    }

    pub fn silent_frames(&self) -> u64 {
        self.silences.iter().flatten().sum()
    }

    /// Where something is known to be lost, a jump of the clock is taken for the measure of that.
    pub fn cause_of_a_gap(&self) -> Cause {
        let mut losses = [Cause::Damage, Cause::OtherFormat].into_iter();
        (losses.find(|&cause| self.silences[cause as usize].is_some())).unwrap_or(Cause::Pause)
    }

    pub fn has_lost_audio(&self) -> bool {
        self.is_broken_off || self.silences.iter().any(Option::is_some)
    }

    /// As phrases to follow the name of a file that gave this many frames.
    pub fn warnings(
        &self,
        frames: u64,
        claimed_frames: Option<u64>,
        sample_rate: u32,
    ) -> Vec<String> {
        let seconds = |frames| frames as f64 / f64::from(sample_rate);
        let [damaged, paused, other] = self.silences.map(|silence| silence.map(seconds));
        let found = seconds(frames);
        // A length that counts frames of several rates cannot be held against the file.
        let shortfall = match claimed_frames.filter(|_| other.is_none()) {
            Some(claimed) if claimed > frames => Some(format!(
                "it is cut short, and holds {found:.3} s of the {:.3} s that its header states",
                seconds(claimed)
            )),
            _ => (self.is_broken_off).then(|| format!("it is cut short after {found:.3} s")),
        };
        let damage = damaged.map(|lost| match lost < 0.001 {
            true => "it is damaged, and a part of it may be missing".to_owned(),
            false => format!("it is damaged, and {lost:.3} s of it became silence"),
        });
        let pause = paused.map(|gap| match gap < 0.001 {
            true => "its timestamps jump far ahead, and that gap was left out".to_owned(),
            false => format!("its timestamps show a pause, and {gap:.3} s of silence was put in"),
        });
        let change = other.map(|_| {
            "its sample rate, channels or codec change part of the way through, and only the \
             parts in the same format as its start were read"
                .to_owned()
        });
        let stray = (self.stray_bytes > 0).then(|| {
            let bytes = self.stray_bytes;
            format!("{bytes} bytes of it were not read, since no audio was recognised in them")
        });
        Vec::from_iter(
            [shortfall, damage, pause, change, stray]
                .into_iter()
                .flatten(),
        )
    }
}
