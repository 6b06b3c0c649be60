//! Decides which files are rendered and what their outputs are called, before anything is written.

use super::sources::{Omission, Search, Source};
use super::{Destination, RenderError};
use audio_file::{Format, Kind, has_media_extension};
use engine::{Id, Settings};
use files::Identity;
use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const STEM_NAMES: [&str; 3] = ["dry", "ensemble", "reverb"];

pub struct Task {
    pub input: PathBuf,
    pub kind: Kind,
    pub takes: Vec<Take>,
    pub format: Format,
}

/// One performance of an input.
pub struct Take {
    /// `None` for the one that the settings hold.
    pub number: Option<u32>,
    /// The mix, and then the stems if they are wanted.
    pub outputs: Vec<PathBuf>,
}

impl Take {
    pub(super) fn settings(&self, common: Settings) -> Settings {
        (self.number).map_or(common, |number| common.with(Id::Take, number as f32))
    }
}

pub(super) fn all_outputs(takes: &[Take]) -> impl Iterator<Item = &PathBuf> {
    takes.iter().flat_map(|take| &take.outputs)
}

impl Task {
    pub(super) fn check_outputs(&self, overwrite: bool) -> Result<(), RenderError> {
        match all_outputs(&self.takes).find(|path| path.is_file()) {
            Some(path) if !overwrite => Err(RenderError::Exists(path.clone())),
            _ => Ok(()),
        }
    }
}

/// How far a call reaches.
#[derive(Default)]
pub struct Scope {
    /// Each gets files of its own, named by its number.
    pub takes: Option<RangeInclusive<u32>>,
    pub with_stems: bool,
    pub is_recursive: bool,
}

pub struct Plan {
    pub tasks: Vec<Task>,
    pub omissions: Vec<Omission>,
}

impl Plan {
    /// `also_read` are other files that the call reads, which are as safe as the inputs.
    pub fn new(
        inputs: &[PathBuf],
        destination: &Destination,
        scope: &Scope,
        also_read: &[&Path],
    ) -> Self {
        let Search {
            mut sources,
            mut omissions,
            ..
        } = Search::through(inputs, scope.is_recursive, &destination.path);
        sources.sort_by_key(|source| source.kind);
        let mut read = HashSet::new();
        sources.retain(|it| Identity::of(&it.path).is_none_or(|identity| read.insert(identity)));
        read.extend(also_read.iter().filter_map(|path| Identity::of(path)));

        let naming = Naming {
            format: destination.format,
            scope,
        };
        let mixes = if destination.is_folder {
            let names = naming.distinct_mixes(&sources).into_iter();
            names.map(|name| destination.path.join(name)).collect()
        } else {
            vec![destination.path.clone()]
        };

        let (mut tasks, mut written) = (Vec::new(), HashSet::new());
        for (Source { path, kind, .. }, mix) in sources.into_iter().zip(mixes) {
            let takes = naming.takes_for(&mix);
            let clash = all_outputs(&takes).find_map(|path| match Identity::of(path)? {
                identity if read.contains(&identity) => Some(RenderError::OntoInput(path.clone())),
                identity => {
                    (!written.insert(identity)).then(|| RenderError::OntoOutput(path.clone()))
                }
            });
            match clash.map(|error| error.to_string()) {
                Some(cause) => omissions.push(Omission { path, cause, kind }),
                None => tasks.push(Task {
                    input: path,
                    kind,
                    takes,
                    format: naming.format,
                }),
            }
        }
        Self { tasks, omissions }
    }
}

struct Naming<'a> {
    format: Format,
    scope: &'a Scope,
}

impl Naming<'_> {
    fn name(&self, title: &OsStr, suffix: &str) -> OsString {
        let mut name = title.to_owned();
        name.push(format!("{suffix}.{}", self.format.extension()));
        name
    }

    /// `alto.wav` itself, or `alto.take1.wav` and the rest.
    fn takes_for(&self, mix: &Path) -> Vec<Take> {
        let take = |number, mix: &Path| Take {
            number,
            outputs: self.outputs_for(mix),
        };
        let numbered = |number| {
            let name = self.name(title(mix), &format!(".take{number}"));
            take(Some(number), &mix.with_file_name(name))
        };
        match self.scope.takes.clone() {
            Some(numbers) => numbers.map(numbered).collect(),
            None => vec![take(None, mix)],
        }
    }

    /// `alto.wav`, and with stems `alto.dry.wav` and the rest.
    fn outputs_for(&self, mix: &Path) -> Vec<PathBuf> {
        let stems = STEM_NAMES.iter().filter(|_| self.scope.with_stems);
        let stems =
            stems.map(|stem| mix.with_file_name(self.name(title(mix), &format!(".{stem}"))));
        [mix.to_owned()].into_iter().chain(stems).collect()
    }

    /// A name for each source's mix, such that no two outputs are the same in any letter case. A
    /// source whose own name is taken gets a number, once all of its kind that can have their own
    /// have it. The sources come in the order of their kinds.
    fn distinct_mixes(&self, sources: &[Source]) -> Vec<PathBuf> {
        let mut taken = HashSet::new();
        let mut claim = |source: &Source, suffix: &str| {
            let mix = source.branch.join(self.name(title(&source.path), suffix));
            let names: Vec<_> = all_outputs(&self.takes_for(&mix))
                .map(|name| name.to_string_lossy().to_lowercase())
                .collect();
            names.iter().all(|name| !taken.contains(name)).then(|| {
                taken.extend(names);
                mix
            })
        };
        let mut mixes = Vec::new();
        for sources in sources.chunk_by(|one, other| one.kind == other.kind) {
            let own: Vec<_> = sources.iter().map(|source| claim(source, "")).collect();
            mixes.extend(sources.iter().zip(own).flat_map(|(source, own)| {
                own.or_else(|| (2..).find_map(|number| claim(source, &format!("-{number}"))))
            }));
        }
        mixes
    }
}

/// The file's name without its extension. In `Take 1.2`, what follows the dot is not one.
fn title(path: &Path) -> &OsStr {
    let title = if has_media_extension(path) {
        path.file_stem()
    } else {
        path.file_name()
    };
    title.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_inputs_share_an_output() {
        let sources = ["a/x.wav", "b/X.flac", "x-2.aif", "x.dry.wav", "Take 1.2"];
        let sources = sources.map(|path| Source {
            path: path.into(),
            branch: PathBuf::new(),
            kind: Kind::Essential,
        });
        let mixes = |with_stems| {
            let format = Format::Wav;
            let scope = &Scope {
                with_stems,
                ..Scope::default()
            };
            Naming { format, scope }.distinct_mixes(&sources)
        };
        let names = |list: [&str; 5]| list.map(PathBuf::from);
        assert_eq!(
            mixes(false),
            names(["x.wav", "X-3.wav", "x-2.wav", "x.dry.wav", "Take 1.2.wav"])
        );
        assert_eq!(
            mixes(true),
            names(["x.wav", "X-3.wav", "x-2.wav", "x.dry-2.wav", "Take 1.2.wav"])
        );
    }
}
