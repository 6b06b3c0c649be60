//! Hands an imprint to the audio thread, which never waits for it and never frees one.

use engine::Imprint;
use std::sync::{Arc, Mutex, MutexGuard};
use triple_buffer::{Input, Output, triple_buffer};

/// `None` stands for the built-in imprint.
type Choice = Option<Arc<Imprint>>;

/// The side for every thread but the audio thread.
pub struct ImprintSlot(Mutex<Contents>);

struct Contents {
    chosen: Choice,
    /// Writing drops the imprint that the reader has left behind, so the writer does the freeing.
    to_audio: Input<Choice>,
}

/// The audio thread's side.
pub struct ImprintReader(Output<Choice>);

impl ImprintSlot {
    pub fn new() -> (Self, ImprintReader) {
        let (to_audio, reader) = triple_buffer(&None);
        let contents = Contents {
            chosen: None,
            to_audio,
        };
        (Self(Mutex::new(contents)), ImprintReader(reader))
    }

    /// The user's own imprint, or `None` while the built-in one plays.
    pub fn chosen(&self) -> Choice {
        self.contents().chosen.clone()
    }

    pub fn choose(&self, imprint: Option<Imprint>) {
        self.swap(imprint.map(Arc::new));
    }

    /// Returns the earlier choice.
    pub fn swap(&self, choice: Choice) -> Choice {
        let mut contents = self.contents();
        // Hosts reload the whole state to undo any edit, which should not disturb the beating.
        if contents.chosen == choice {
            return choice;
        }
        contents.to_audio.write(choice.clone());
        std::mem::replace(&mut contents.chosen, choice)
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        super::lock(&self.0)
    }
}

impl ImprintReader {
    pub fn latest(&mut self) -> &Imprint {
        match self.0.read() {
            Some(imprint) => imprint,
            None => Imprint::built_in(),
        }
    }
}
