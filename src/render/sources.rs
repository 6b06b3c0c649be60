//! Turns the files and folders on the command line into a list of recordings.

use audio_file::Kind;
use files::Identity;
use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(super) struct Source {
    pub(super) path: PathBuf,
    /// The way to it from the folder that was given.
    pub(super) branch: PathBuf,
    pub(super) kind: Kind,
}

/// A file or a folder that is not rendered.
pub struct Omission {
    pub path: PathBuf,
    /// A phrase to follow its name.
    pub cause: String,
    /// Whether it makes the call fail, or only gets a warning.
    pub kind: Kind,
}

pub(super) struct Search {
    pub(super) sources: Vec<Source>,
    pub(super) omissions: Vec<Omission>,
    is_recursive: bool,
    /// Where the outputs go, which must not be rendered in their turn.
    output_folder: Option<Identity>,
    /// A link can lead back up the tree.
    visited: HashSet<Identity>,
}

impl Search {
    /// A file stands for itself, and a folder for the recordings in it.
    pub(super) fn through(inputs: &[PathBuf], is_recursive: bool, output: &Path) -> Self {
        let mut search = Self {
            sources: Vec::new(),
            omissions: Vec::new(),
            is_recursive,
            output_folder: Identity::of(output),
            visited: HashSet::new(),
        };
        for input in inputs {
            if input.is_dir() {
                search.add_tree(input);
            } else {
                search.sources.push(Source {
                    path: input.clone(),
                    branch: PathBuf::new(),
                    kind: Kind::Essential,
                });
            }
        }
        search
    }

    fn add_tree(&mut self, root: &Path) {
        let found_before = self.sources.len();
        self.visited = Identity::of(root).into_iter().collect();
        let cause = match self.add_folder(root, Path::new("")) {
            Ok(()) if self.sources.len() > found_before => return,
            Ok(()) => "there are no audio files in this folder".to_owned(),
            Err(error) => files::describe(&error),
        };
        self.omit(root, cause, Kind::Essential);
    }

    fn add_folder(&mut self, folder: &Path, branch: &Path) -> io::Result<()> {
        let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        names.sort();
        for name in names {
            let path = folder.join(&name);
            let name_bytes = name.as_encoded_bytes();
            // A title may open with an ellipsis.
            let is_hidden = name_bytes.starts_with(b".") && !name_bytes.starts_with(b"..");
            if path.is_dir() {
                if !is_hidden {
                    self.add_inner_folder(&path, &branch.join(&name));
                }
            } else if !files::is_by_product(&name)
                && let Some(kind) = Kind::of(&path)
            {
                if is_hidden {
                    let cause = "it is a hidden file; name it as an input to render it";
                    self.omit(&path, cause, Kind::Extra);
                } else {
                    let is_dotted = name_bytes.starts_with(b".");
                    self.sources.push(Source {
                        path,
                        branch: branch.to_owned(),
                        kind: if is_dotted { Kind::Extra } else { kind },
                    });
                }
            }
        }
        Ok(())
    }

    fn add_inner_folder(&mut self, folder: &Path, branch: &Path) {
        let identity = Identity::of(folder);
        if identity.is_some() && identity == self.output_folder {
            return;
        }
        if !self.is_recursive {
            let cause = "it is a subfolder; add --recursive to render it too";
            self.omit(folder, cause, Kind::Extra);
        } else if identity.is_none_or(|identity| self.visited.insert(identity))
            && let Err(error) = self.add_folder(folder, branch)
        {
            self.omit(folder, files::describe(&error), Kind::Essential);
        }
    }

    fn omit(&mut self, path: &Path, cause: impl Into<String>, kind: Kind) {
        self.omissions.push(Omission {
            path: path.to_owned(),
            cause: cause.into(),
            kind,
        });
    }
}
