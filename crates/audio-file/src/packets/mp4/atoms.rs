//! The nested atoms, or boxes, that an MP4 or QuickTime file is made of.

use crate::ReadError;
use crate::span::Span;
use std::io;

pub type Name = [u8; 4];

pub struct Atom {
    pub name: Name,
    /// Where its header is.
    pub start_byte: u64,
    /// As much as there is.
    pub contents: Span,
    pub is_whole: bool,
}

/// `None` at the end, or where what follows is no atom.
pub fn next(parent: &mut Span) -> io::Result<Option<Atom>> {
    let start_byte = parent.position();
    if parent.len() < 8 {
        return Ok(None);
    }
    let (size, name) = (parent.number(4)?, parent.name()?);
    let size = match size {
        0 => parent.end() - start_byte,
        1 => parent.number(8)?,
        size => size,
    };
    let bytes = size.checked_sub(parent.position() - start_byte);
    Ok(bytes.map(|bytes| Atom {
        name,
        start_byte,
        is_whole: bytes <= parent.len(),
        contents: parent.split_off(bytes),
    }))
}

/// The contents of the next atom of this name.
pub fn next_named(parent: &mut Span, name: &Name) -> io::Result<Option<Span>> {
    while let Some(atom) = next(parent)? {
        if atom.name == *name {
            return Ok(Some(atom.contents));
        }
    }
    Ok(None)
}

/// Goes down through the first atom of each name.
pub fn find(parent: &Span, path: &[&Name]) -> io::Result<Option<Span>> {
    let mut found = parent.clone();
    for name in path {
        match next_named(&mut found, name)? {
            Some(contents) => found = contents,
            None => return Ok(None),
        }
    }
    Ok(Some(found))
}

pub fn require(parent: &Span, path: &[&Name]) -> Result<Span, ReadError> {
    find(parent, path)?.ok_or(ReadError::Damaged("a part of its index is missing"))
}

/// Reads an atom's version and flags, and returns the width of its times, in bytes.
pub fn time_width(contents: &mut Span) -> io::Result<usize> {
    Ok(if contents.number(4)? >> 24 == 1 { 8 } else { 4 })
}

/// Steps over the times when a movie, a track or its media were made and changed. Returns the width
/// of times.
pub fn skip_dates(header: &mut Span) -> io::Result<usize> {
    let width = time_width(header)?;
    header.skip(2 * width as u64);
    Ok(width)
}

/// The entries of a table that opens with a version and a count.
pub fn entries(mut table: Span, entry_bytes: u64) -> io::Result<Span> {
    let count = table.skip(4).number(4)?;
    Ok(table.split_off(count * entry_bytes))
}
