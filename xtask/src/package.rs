//! Makes the archive that a user downloads.

use crate::build::{CLAP, PACKAGE, Platform, Project, VST3};
use crate::{licences, tree};
use anyhow::{Context, Result};
use flate2::{Compression, write::GzEncoder};
use std::fs::{self, File};
use std::io;
use std::path::Path;
use walkdir::WalkDir;
use zip::{ZipWriter, write::SimpleFileOptions};

/// The manual, with the pictures and presets that it refers to, and our own licences.
const DOCUMENTS: [&str; 5] = [
    "README.md",
    "docs",
    "plugin-assets",
    "LICENSE-APACHE",
    "LICENSE-MIT",
];

pub fn package(platform: &Platform) -> Result<()> {
    let project = Project::enter()?;
    let command = project.release(platform)?;
    let triples = platform.triples()?;
    let label = match platform {
        Platform::UniversalMac => "universal-apple-darwin",
        Platform::Host | Platform::Cross(_) => &triples[0],
    };
    let for_windows = label.contains("windows");
    let name = format!("{PACKAGE}-{}-{label}", project.version);
    let archives = project.target_folder.join("archives");
    let contents = archives.join(&name);

    tree::remove(&contents)?;
    for bundle in [CLAP, VST3] {
        tree::copy(&project.bundled(bundle), &contents.join(bundle))?;
    }
    let extension = command.extension().unwrap_or_default();
    tree::copy(&command, &contents.join(PACKAGE).with_extension(extension))?;
    for document in DOCUMENTS {
        tree::copy(Path::new(document), &contents.join(document))?;
    }
    fs::write(
        contents.join("THIRD-PARTY-LICENSES.txt"),
        licences::collect(&triples)?,
    )?;

    let archive = contents.with_added_extension(if for_windows { "zip" } else { "tar.gz" });
    let write = if for_windows { write_zip } else { write_tar };
    if let Err(error) = write(&archive, &archives, &name) {
        tree::remove(&archive)?;
        return Err(error).with_context(|| format!("cannot write {}", archive.display()));
    }
    tree::remove(&contents)?;
    println!("Packaged {}", archive.display());
    Ok(())
}

fn write_tar(archive: &Path, parent: &Path, folder: &str) -> Result<()> {
    let mut tar = tar::Builder::new(GzEncoder::new(
        File::create(archive)?,
        Compression::default(),
    ));
    // Leaves out the builder's user and the times.
    tar.mode(tar::HeaderMode::Deterministic);
    tar.append_dir_all(folder, parent.join(folder))?;
    tar.into_inner()?.finish()?;
    Ok(())
}

fn write_zip(archive: &Path, parent: &Path, folder: &str) -> Result<()> {
    let mut zip = ZipWriter::new(File::create(archive)?);
    for entry in WalkDir::new(parent.join(folder)).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            zip.start_file_from_path(path.strip_prefix(parent)?, SimpleFileOptions::default())?;
            io::copy(&mut File::open(&path)?, &mut zip)?;
        }
    }
    zip.finish()?;
    Ok(())
}
