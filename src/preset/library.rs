//! A folder of the user's own presets.

use super::{Fault, Preset, PresetError, format};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs};

#[derive(Clone, Debug)]
pub struct Library {
    folder: PathBuf,
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("a preset with this name already exists")]
    Exists,
    #[error("a preset needs a name")]
    NoName,
    #[error("the name or the description is too long")]
    TooLong,
    #[error("cannot save in {}: {}", .folder.display(), files::describe(.cause))]
    Io { folder: PathBuf, cause: io::Error },
}

impl Library {
    /// The folder that `RIPIENO_PRESETS` names, or else the one in the user's application data.
    pub fn user() -> Option<Self> {
        env::var_os("RIPIENO_PRESETS")
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from)
            .or_else(|| Some(dirs::data_dir()?.join("Ripieno").join("Presets")))
            .map(Self::at)
    }

    /// The folder is made when the first preset is saved.
    pub fn at(folder: PathBuf) -> Self {
        Self { folder }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The presets in the order of their names, and why any other `.toml` file is not among them.
    pub fn list(&self) -> (Vec<Preset>, Vec<PresetError>) {
        let (mut presets, mut errors) = (Vec::new(), Vec::new());
        let paths = self.paths().unwrap_or_else(|error| {
            errors.push(PresetError {
                path: self.folder.clone(),
                fault: Fault::in_file(files::describe(&error)),
            });
            Vec::new()
        });
        for path in paths {
            match Preset::load(&path) {
                Ok(preset) => presets.push(preset),
                Err(error) => errors.push(error),
            }
        }
        presets.sort_by_cached_key(|preset| preset.name.to_lowercase());
        (presets, errors)
    }

    /// A preset is known by the name inside it, in any letter case. So `overwrite` replaces that
    /// preset alone, and never another file that happens to be called the same.
    pub fn save(&self, preset: &Preset, overwrite: bool) -> Result<PathBuf, SaveError> {
        let name = preset.name.trim().to_lowercase();
        let text = format::write(preset);
        if name.is_empty() {
            return Err(SaveError::NoName);
        } else if text.len() > Preset::MAX_BYTES {
            return Err(SaveError::TooLong);
        }
        let failed = |cause| SaveError::Io {
            folder: self.folder.clone(),
            cause,
        };
        fs::create_dir_all(&self.folder).map_err(failed)?;
        let namesake = (self.paths().map_err(failed)?.into_iter())
            .find(|path| Preset::load(path).is_ok_and(|old| old.name.to_lowercase() == name));
        let replace = namesake.is_some();
        if replace && !overwrite {
            return Err(SaveError::Exists);
        }
        let path = namesake.unwrap_or_else(|| self.free_path(&preset.name));
        files::write_whole(&path, text.as_bytes(), replace).map_err(failed)?;
        Ok(path)
    }

    fn paths(&self) -> io::Result<Vec<PathBuf>> {
        let mut paths = match files::visible_entries(&self.folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
            paths => paths?,
        };
        paths.retain(|path| files::has_extension(path, &["toml"]));
        Ok(paths)
    }

    fn free_path(&self, name: &str) -> PathBuf {
        let stem = file_stem(name);
        let mut path = self.folder.join(format!("{stem}.toml"));
        let mut number = 1;
        while files::is_taken(&path) {
            number += 1;
            path = self.folder.join(format!("{stem}-{number}.toml"));
        }
        path
    }
}

/// Only letters, digits and hyphens, so that no name can reach outside the folder.
fn file_stem(name: &str) -> String {
    // At four bytes each, this many fit every file system.
    const MAX_CHARACTERS: usize = 48;
    let name: String = name.to_lowercase().chars().take(MAX_CHARACTERS).collect();
    let words: Vec<_> = name
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let stem = words.join("-");
    match stem.trim_end_matches(char::is_numeric) {
        _ if stem.is_empty() => "preset".to_owned(),
        // Windows keeps these for devices, whatever the extension.
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}-preset"),
        _ => stem,
    }
}
