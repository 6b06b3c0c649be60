//! What `-o` means: one file or a folder, and in which format.

use audio_file::{Format, WAV_EXTENSIONS, has_media_extension};
use std::path::{Path, PathBuf, is_separator};

pub struct Destination {
    pub path: PathBuf,
    pub is_folder: bool,
    pub format: Format,
}

impl Destination {
    /// A name that ends in `.wav` or `.flac` is a file, and a new name that does not is a folder.
    /// The error is a sentence.
    pub fn of(output: &Path, inputs: &[PathBuf], asked: Option<Format>) -> Result<Self, String> {
        let name = output.display();
        let must_be_folder = output.is_dir() || name.to_string().ends_with(is_separator);
        let named = match output {
            _ if must_be_folder => None,
            _ if files::has_extension(output, WAV_EXTENSIONS) => Some(Format::Wav),
            _ if files::has_extension(output, &["flac"]) => Some(Format::Flac),
            _ if has_media_extension(output) => {
                return Err(format!(
                    "cannot write {name}: the output is WAV or FLAC, so end its name in .wav or \
                     .flac, or in / for a folder"
                ));
            }
            _ if output == Path::new("-") => {
                return Err("cannot write to standard output; give -o a file or a folder".into());
            }
            _ => None,
        };
        let is_folder = must_be_folder || named.is_none() && !files::is_taken(output);
        if !is_folder && !matches!(inputs, [input] if !input.is_dir()) {
            // A word that has come loose from its option is taken for an input.
            return Err(match inputs.iter().find(|input| !files::is_taken(input)) {
                Some(missing) => format!(
                    "\"{}\" was read as an input, but there is no such file; put quotes around a \
                     name with spaces, and give each setting its own --set",
                    missing.display()
                ),
                None => format!(
                    "{name} is one file; for several inputs or a folder, -o must name a folder"
                ),
            });
        } else if let Some(asked) = asked.filter(|&asked| named.is_some_and(|own| own != asked)) {
            let asked = asked.extension();
            return Err(format!(
                "--format {asked} does not go with the name {name}; end it in .{asked}"
            ));
        }
        Ok(Self {
            path: output.to_owned(),
            is_folder,
            format: named.or(asked).unwrap_or(Format::Wav),
        })
    }
}
