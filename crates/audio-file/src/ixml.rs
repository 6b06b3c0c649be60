//! Copies the parts of a recorder's or a DAW's iXML that still hold for a render: the project, scene, take,
//! notes, timecode and sync points.

/// These describe the file that was read: its identity, its tracks, its depth and its loudness.
const FALSE_ELEMENTS: &[&str] = &[
    "AUDIO_BIT_DEPTH",
    "BWF_CODING_HISTORY",
    "BWF_LOUDNESS_RANGE",
    "BWF_LOUDNESS_VALUE",
    "BWF_MAX_MOMENTARY_LOUDNESS",
    "BWF_MAX_SHORT_TERM_LOUDNESS",
    "BWF_MAX_TRUE_PEAK_LEVEL",
    "BWF_UMID",
    "CURRENT_FILENAME",
    "FILE_SET",
    "FILE_UID",
    "LOUDNESS",
    "TRACK_LIST",
];
/// The same among the named attributes that Cubase and Nuendo keep beside their tempo and markers.
const FALSE_ATTRIBUTES: &[&str] = &[
    "<NAME>AudioSampleFormatSize<",
    "<NAME>AudioSpeakerArrangement<",
    "<NAME>MediaDuration<",
];

/// `None` if it is not iXML, or is too flawed for the false to be told from the true.
pub fn still_true(bytes: &[u8]) -> Option<Vec<u8>> {
    // Recorders leave room for later notes.
    let mut text = bytes[..find(bytes, "</BWFXML>")?.end].to_vec();
    for name in FALSE_ELEMENTS {
        text = without(&text, name, |_| true)?;
    }
    without(&text, "ATTR", |attribute| {
        (FALSE_ATTRIBUTES.iter()).any(|name| find(attribute, name).is_some())
    })
}

/// iXML's elements have no attributes, so their tags are found as plain text, in any encoding that
/// extends ASCII.
fn without(mut text: &[u8], name: &str, is_false: impl Fn(&[u8]) -> bool) -> Option<Vec<u8>> {
    let (opening, closing) = (format!("<{name}>"), format!("</{name}>"));
    let mut kept = Vec::new();
    while let Some(tag) = find(text, &opening) {
        kept.extend(text.split_off(..tag.start)?);
        let element = text.split_off(..find(text, &closing)?.end)?;
        if !is_false(element) {
            kept.extend(element);
        }
    }
    kept.extend(text);
    Some(kept)
}

fn find(text: &[u8], part: &str) -> Option<std::ops::Range<usize>> {
    let start = (text.windows(part.len())).position(|window| window == part.as_bytes())?;
    Some(start..start + part.len())
}
