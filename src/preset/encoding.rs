//! Turns the bytes that a text editor saved into text.

use super::Fault;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    // Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => from_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => from_utf16(bytes, u16::from_be_bytes)?,
        _ => from_utf8(bytes)?,
    };
    if text.contains('\0') {
        return Err(not_text());
    }
    let text = text.trim_start_matches('\u{feff}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn from_utf8(bytes: &[u8]) -> Result<String, Fault> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(text.to_owned()),
        Err(_) if bytes.contains(&0) => Err(not_text()),
        // Nothing in a file says which code page it is in, and a guess could garble its name.
        Err(error) => Err(Fault::after(
            &bytes[..error.valid_up_to()],
            "the text is not Unicode; save the file as UTF-8",
        )),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err(not_text());
    };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| not_text())
}

fn not_text() -> Fault {
    Fault::in_file("it is not a preset, which is text in UTF-8 or UTF-16")
}
