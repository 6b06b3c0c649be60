//! Recognises raw streams in unsupported codecs, so that the error can name the codec.

use crate::ReadError;

/// Enough for three frames of any kind.
pub const LOOK_AHEAD_BYTES: usize = 24 * 1024;

/// If such a stream starts with these bytes.
pub fn refusal(start: &[u8]) -> Option<ReadError> {
    let latm = is_latm(start).then_some("AAC in LATM");
    let name = latm.or_else(|| is_free_format(start).then_some("free-format MP3"));
    let dolby = || is_dolby_digital(start).then_some(ReadError::DOLBY_DIGITAL);
    name.map(ReadError::UnknownEncoding).or_else(dolby)
}

/// The sync word of AC-3 and E-AC-3, in either byte order.
fn is_dolby_digital(start: &[u8]) -> bool {
    let Some(word @ ([0x0b, 0x77] | [0x77, 0x0b])) = start.get(..2) else {
        return false;
    };
    recurs_evenly(|at| start.get(at..at + 2) == Some(word))
}

/// Whether a header comes twice more at one distance, give or take the padding.
fn recurs_evenly(is_at: impl Fn(usize) -> bool) -> bool {
    const FRAME_BYTES: std::ops::RangeInclusive<usize> = 24..=5760;
    (FRAME_BYTES.into_iter()).any(|size| is_at(size) && (2 * size - 4..=2 * size + 4).any(&is_at))
}

/// A sync word of 11 bits and a size of 13, three times in a row.
fn is_latm(start: &[u8]) -> bool {
    fn after_frame(bytes: &[u8]) -> Option<&[u8]> {
        let [0x56, high @ 0xe0..=0xff, low, rest @ ..] = bytes else {
            return None;
        };
        rest.get(usize::from(high & 0x1f) << 8 | usize::from(*low)..)
    }
    (0..3)
        .try_fold(start, |bytes, _| after_frame(bytes))
        .is_some()
}

/// A header that states no bit rate.
fn is_free_format(start: &[u8]) -> bool {
    const PADDED_OR_PRIVATE: u8 = 3;
    let &[0xff, kind @ 0xe0..=0xff, rate @ 0..=0x0b, ..] = start else {
        return false;
    };
    recurs_evenly(|at| match start.get(at..at + 3) {
        Some(&[0xff, second, third]) => second == kind && third ^ rate <= PADDED_OR_PRIVATE,
        _ => false,
    })
}
