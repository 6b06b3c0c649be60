//! The results of the analysis, which are stored for each hop.

/// Two periods that differ by less than this share, a quarter tone, are taken for the same note.
pub const SAME_NOTE_SHARE: f32 = 0.03;

#[inline(always)]
pub fn is_same_note(period: f32, other_period: f32) -> bool {
    (period / other_period - 1.0).abs() < SAME_NOTE_SHARE
}

/// One note, as opposed to a chord.
#[derive(Clone, Copy)]
pub struct SingleNote {
    /// In frames.
    pub period: f32,
    /// The share of the power that does not repeat after the period.
    pub aperiodicity: f32,
}

/// What the soloist is doing. Only a note has a wavering to replace.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NoteState {
    /// A rest, a consonant or a chord.
    #[default]
    Unclear,
    Transition,
    Note {
        count: u32,
    },
}

/// The soloist's movement within a note.
#[derive(Clone, Copy, Default)]
pub struct Swing {
    pub cents: f32,
    /// The peak extent.
    pub extent_cents: f32,
    /// How far down and up from the soloist's pitch a voice may go for a movement of its own.
    pub room_cents: [f32; 2],
}

impl Swing {
    #[inline(always)]
    pub fn toward(self, other: Self, share: f32) -> Self {
        let between = |own: f32, other: f32| own + share * (other - own);
        Self {
            cents: between(self.cents, other.cents),
            extent_cents: between(self.extent_cents, other.extent_cents),
            room_cents: [0, 1].map(|way| between(self.room_cents[way], other.room_cents[way])),
        }
    }

    #[inline(always)]
    pub fn scaled(self, share: f32) -> Self {
        Self::default().toward(self, share)
    }
}

/// Where the soloist breathes or sings a soft consonant. It is found only under Song Lock.
#[derive(Clone, Copy, Default)]
pub struct Rest {
    /// For how many hops it has lasted; 0 outside a rest.
    pub hops: u16,
    /// The same in every pass over the song.
    pub name: i32,
    /// The power of the sound and that of its treble, or those under which no sound matters.
    pub powers: [f32; 2],
}

/// What was found at one hop that holds at any pitch.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub flux: f32,
    /// Counts the held notes that have died away.
    pub endings: u32,
    pub(super) power: f32,
    /// The one clear note. It is found only for the shifters.
    pub(super) single_note: Option<SingleNote>,
    /// For how many hops there has been a gap in the playing.
    pub quiet_hops: u16,
    pub(super) rest: Rest,
}

/// The pitch of the soloist, or of a part, at one hop.
#[derive(Clone, Copy, Default)]
pub struct PitchMoment {
    /// Counts onsets.
    pub note: u32,
    /// Counts a part's changes of key.
    pub key_changes: u32,
    /// From 0 to 1: how sure it is that there is one clear pitch.
    pub confidence: f32,
    /// The last clear pitch, as a period in frames and in cents from an arbitrary zero.
    pub period_frames: f32,
    pub cents: f32,
    /// The regular vibrato's share in that pitch, and that of all wavering, regular or not.
    pub vibrato: Swing,
    pub waver: Swing,
    pub note_state: NoteState,
    /// The swing in loudness that comes with the vibrato, as the logarithm of a gain.
    pub loudness_swing: f32,
    /// For how many hops the same note has been held at a clear pitch.
    pub steady_hops: u16,
}

impl PitchMoment {
    /// The vibrato, or by a share of `wavering` all the wavering.
    #[inline(always)]
    pub fn swing(&self, wavering: f32) -> Swing {
        self.vibrato.toward(self.waver, wavering)
    }

    /// The pitch that is left when a share of that swing has been `cancelled`.
    pub fn cents_without(&self, cancelled: f32, wavering: f32) -> f32 {
        self.cents - cancelled * self.swing(wavering).cents
    }
}
