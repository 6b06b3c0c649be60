//! Decides which files are rendered and what their outputs are called, before anything is written.

use super::RenderError;
use crate::audio_file::{OTHER_EXTENSIONS, WAV_EXTENSIONS, looks_like_audio};
use crate::files::{self, Identity};
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf, is_separator};

const STEM_NAMES: [&str; 3] = ["dry", "ensemble", "reverb"];

pub enum Destination {
    File(PathBuf),
    Folder(PathBuf),
}

impl Destination {
    /// A name that ends in `.wav` is a file, and a new name that does not is a folder. The error
    /// is a sentence.
    pub fn of(output: &Path, inputs: &[PathBuf]) -> Result<Self, String> {
        let name = output.display();
        if output.is_dir() || name.to_string().ends_with(is_separator) {
            Ok(Self::Folder(output.to_owned()))
        } else if files::has_extension(output, OTHER_EXTENSIONS) {
            Err(format!(
                "cannot write {name}: the output is always WAV, so end its name in .wav"
            ))
        } else if !files::has_extension(output, WAV_EXTENSIONS) && !files::is_taken(output) {
            Ok(Self::Folder(output.to_owned()))
        } else if matches!(inputs, [input] if !input.is_dir()) {
            Ok(Self::File(output.to_owned()))
        } else {
            Err(format!(
                "{name} is one file; for several inputs or a folder, -o must name a folder"
            ))
        }
    }
}

pub struct Task {
    pub input: PathBuf,
    /// The mix, and then the stems if they are wanted.
    pub outputs: Vec<PathBuf>,
    /// To be made if it is missing.
    pub folder: Option<PathBuf>,
}

impl Task {
    pub(super) fn check_outputs(&self, overwrite: bool) -> Result<(), RenderError> {
        match self.outputs.iter().find(|path| path.is_file()) {
            Some(path) if !overwrite => Err(RenderError::Exists(path.clone())),
            _ => Ok(()),
        }
    }
}

#[derive(Default)]
pub struct Plan {
    pub tasks: Vec<Task>,
    /// Inputs that cannot be rendered, each with the cause.
    pub refusals: Vec<(PathBuf, String)>,
    /// Folders inside the folders that were given.
    pub passed_over: Vec<PathBuf>,
}

impl Plan {
    /// `also_read` are other files that the call reads, which are as safe as the inputs.
    pub fn new(
        inputs: &[PathBuf],
        destination: &Destination,
        with_stems: bool,
        also_read: &[&Path],
    ) -> Self {
        let mut plan = Self::default();
        let mut sources: Vec<_> = inputs.iter().flat_map(|input| plan.expand(input)).collect();
        let mut read = HashSet::new();
        sources.retain(|source| Identity::of(source).is_none_or(|identity| read.insert(identity)));
        read.extend(also_read.iter().filter_map(|path| Identity::of(path)));

        let (mixes, folder) = match destination {
            Destination::File(path) => (vec![path.clone()], None),
            Destination::Folder(folder) => {
                let names = distinct_names(&sources, with_stems).into_iter();
                (names.map(|name| folder.join(name)).collect(), Some(folder))
            }
        };
        let own_folder = folder.and_then(|folder| Identity::of(folder));
        plan.passed_over
            .retain(|path| Identity::of(path) != own_folder);

        let mut written = HashSet::new();
        for (input, mix) in sources.into_iter().zip(mixes) {
            let outputs = outputs_for(&mix, with_stems);
            let clash = outputs.iter().find_map(|path| match Identity::of(path)? {
                identity if read.contains(&identity) => Some(RenderError::OntoInput(path.clone())),
                identity => {
                    (!written.insert(identity)).then(|| RenderError::OntoOutput(path.clone()))
                }
            });
            match clash {
                Some(error) => plan.refusals.push((input, error.to_string())),
                None => plan.tasks.push(Task {
                    input,
                    outputs,
                    folder: folder.cloned(),
                }),
            }
        }
        plan
    }

    /// A file stands for itself, and a folder for the audio files directly in it.
    fn expand(&mut self, input: &Path) -> Vec<PathBuf> {
        if !input.is_dir() {
            return vec![input.to_owned()];
        }
        let cause = match files::visible_entries(input) {
            Ok(entries) => {
                let (folders, mut sources): (Vec<_>, Vec<_>) =
                    entries.into_iter().partition(|path| path.is_dir());
                self.passed_over.extend(folders);
                sources.retain(|path| looks_like_audio(path));
                if !sources.is_empty() {
                    return sources;
                }
                "there are no audio files in this folder".to_owned()
            }
            Err(error) => files::describe(&error),
        };
        self.refusals.push((input.to_owned(), cause));
        Vec::new()
    }
}

/// `take.wav`, and with stems `take.dry.wav` and the rest.
fn outputs_for(mix: &Path, with_stems: bool) -> Vec<PathBuf> {
    let stems = STEM_NAMES.iter().filter(|_| with_stems);
    let stems = stems.map(|stem| mix.with_file_name(joined(title(mix), &format!(".{stem}.wav"))));
    [mix.to_owned()].into_iter().chain(stems).collect()
}

/// A name for each source's mix, such that no two outputs are the same in any letter case. A
/// source whose own name is taken gets a number, once all that can have their own have it.
fn distinct_names(sources: &[PathBuf], with_stems: bool) -> Vec<PathBuf> {
    let mut taken = HashSet::new();
    let mut claim = |source: &Path, suffix: &str| {
        let mix = PathBuf::from(joined(title(source), suffix));
        let outputs = outputs_for(&mix, with_stems).into_iter();
        let names: Vec<_> = outputs
            .map(|name| name.to_string_lossy().to_lowercase())
            .collect();
        names.iter().all(|name| !taken.contains(name)).then(|| {
            taken.extend(names);
            mix
        })
    };
    let own: Vec<_> = sources.iter().map(|source| claim(source, ".wav")).collect();
    let named = sources.iter().zip(own).flat_map(|(source, own)| {
        own.or_else(|| (2..).find_map(|number| claim(source, &format!("-{number}.wav"))))
    });
    named.collect()
}

/// The file's name without its extension. In `Take 1.2`, what follows the dot is not one.
fn title(path: &Path) -> &OsStr {
    let known = [WAV_EXTENSIONS, OTHER_EXTENSIONS].concat();
    let title = if files::has_extension(path, &known) {
        path.file_stem()
    } else {
        path.file_name()
    };
    title.unwrap_or_default()
}

fn joined(title: &OsStr, suffix: &str) -> OsString {
    let mut name = title.to_owned();
    name.push(suffix);
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_inputs_share_an_output() {
        let sources =
            ["a/x.wav", "b/X.flac", "x-2.aif", "x.dry.wav", "Take 1.2"].map(PathBuf::from);
        let names = |list: [&str; 5]| list.map(PathBuf::from);
        assert_eq!(
            distinct_names(&sources, false),
            names(["x.wav", "X-3.wav", "x-2.wav", "x.dry.wav", "Take 1.2.wav"])
        );
        assert_eq!(
            distinct_names(&sources, true),
            names(["x.wav", "X-3.wav", "x-2.wav", "x.dry-2.wav", "Take 1.2.wav"])
        );
    }
}
