//! Copies and removes bundles, which are a file on some platforms and a folder on others.

use anyhow::{Context, Result};
use std::fs;
use std::path::Path;
use walkdir::WalkDir;

pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        if entry.file_type().is_dir() {
            continue;
        }
        let mut copy = to.to_owned();
        copy.extend(entry.path().strip_prefix(from)?);
        (copy.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| fs::copy(entry.path(), &copy))
            .with_context(|| format!("cannot write {}", copy.display()))?;
    }
    Ok(())
}

/// Returns whether there was anything to remove. Of a link, it removes only the link.
pub fn remove(path: &Path) -> Result<bool> {
    let removal = match path.symlink_metadata() {
        Err(_) => return Ok(false),
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
    };
    removal.with_context(|| format!("cannot remove {}", path.display()))?;
    Ok(true)
}
