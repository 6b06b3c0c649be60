//! Steps over the tags that players and taggers put before, between and after the frames of MP3,
//! AAC and FLAC files. A tag is neither audio nor damage, and may hold pictures of any size.

use super::span::Span;
use std::io;

const ID3V1_BYTES: u64 = 128;
const EXTENDED_ID3V1_BYTES: u64 = 227;
/// Of the header, and also of the footer.
const ID3V2_HEADER_BYTES: u64 = 10;
const APE_HEADER_BYTES: u64 = 32;
/// Six digits of size, and the tag's name.
const LYRICS_FOOTER_BYTES: u64 = 15;
/// More than any tagger piles up, and few enough to get through at once.
const MAX_TRAILING_TAGS: usize = 16;

/// Steps over the ID3v2 tags that start here.
pub fn skip_leading(bytes: &mut Span) -> io::Result<()> {
    while let Some(size) = id3v2_bytes(bytes.peek(10)?, b"ID3") {
        bytes.skip(size);
    }
    Ok(())
}

/// Steps over the tags that end one file and open the next, where two were joined.
pub fn skip_inner(bytes: &mut Span) -> io::Result<()> {
    loop {
        let start = bytes.peek(APE_HEADER_BYTES as usize)?;
        let id3v1 = start.starts_with(b"TAG").then_some(ID3V1_BYTES);
        match id3v1.or(id3v2_bytes(start, b"ID3")).or(ape_bytes(start)) {
            Some(size) => bytes.skip(size),
            None => return Ok(()),
        };
    }
}

/// The same bytes, less the tags at their end.
pub fn without_trailing(mut bytes: Span) -> io::Result<Span> {
    for _ in 0..MAX_TRAILING_TAGS {
        match trailing_bytes(&bytes)? {
            Some(size) if size <= bytes.len() => bytes = bytes.split_off(bytes.len() - size),
            _ => break,
        }
    }
    Ok(bytes)
}

fn trailing_bytes(bytes: &Span) -> io::Result<Option<u64>> {
    let count = bytes.len().min(EXTENDED_ID3V1_BYTES);
    let end = (bytes.part(bytes.end() - count..bytes.end())).read_bytes(count as usize)?;
    let last = |count: u64| &end[end.len().saturating_sub(count as usize)..];
    let marked = |mark: &[u8], size| last(size).starts_with(mark).then_some(size);
    Ok(ape_bytes(last(APE_HEADER_BYTES))
        .or(id3v2_bytes(last(ID3V2_HEADER_BYTES), b"3DI"))
        .or(lyrics_bytes(last(LYRICS_FOOTER_BYTES)))
        .or(marked(b"TAG", ID3V1_BYTES))
        .or(marked(b"TAG+", EXTENDED_ID3V1_BYTES)))
}

/// The size of a whole tag, from its header or its footer, which differ only in their `mark`.
fn id3v2_bytes(bytes: &[u8], mark: &[u8]) -> Option<u64> {
    const HAS_FOOTER: u8 = 0x10;
    let [2..=4, _, flags, size @ ..] = *bytes.strip_prefix(mark)?.first_chunk::<7>()? else {
        return None;
    };
    let size = (size.iter()).fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7f));
    Some(size + ID3V2_HEADER_BYTES * if flags & HAS_FOOTER == 0 { 1 } else { 2 })
}

/// The size of a whole tag, from its header or its footer.
fn ape_bytes(bytes: &[u8]) -> Option<u64> {
    const HAS_HEADER: u32 = 1 << 31;
    let ([_version, size, _count, flags, ..], _) = bytes.strip_prefix(b"APETAGEX")?.as_chunks()
    else {
        return None;
    };
    let has_header = u32::from_le_bytes(*flags) & HAS_HEADER != 0;
    let size = u64::from(u32::from_le_bytes(*size)).max(APE_HEADER_BYTES);
    Some(size + APE_HEADER_BYTES * u64::from(has_header))
}

fn lyrics_bytes(footer: &[u8]) -> Option<u64> {
    let digits = str::from_utf8(footer.strip_suffix(b"LYRICS200")?).ok()?;
    Some(digits.parse::<u64>().ok()? + LYRICS_FOOTER_BYTES)
}
