//! Reading and writing files so that nothing is lost and nothing is read without a limit.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Opens a regular file. Opening a pipe could block for ever, and reading a device never end.
pub fn open(path: &Path) -> io::Result<File> {
    require_regular(&fs::metadata(path)?)?;
    File::open(path)
}

/// The whole file, or `None` if it is larger than `max_bytes`.
pub fn read_small(path: &Path, max_bytes: usize) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    (open(path)?.take(max_bytes as u64 + 1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= max_bytes).then_some(bytes))
}

/// Writes all of the bytes under `path`, or changes nothing.
pub fn write_whole(path: &Path, bytes: &[u8], overwrite: bool) -> io::Result<()> {
    let mut pending = PendingFile::create(path)?;
    pending.file().write_all(bytes)?;
    pending.file().sync_all()?;
    pending.commit(overwrite)
}

/// Whether the name is taken, if only by a link that leads nowhere.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// What a folder holds, in order, less the hidden files such as macOS leaves on shared drives.
pub fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// Whether the name ends in one of these, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    (extensions.iter()).any(|extension| own.eq_ignore_ascii_case(extension))
}

/// The system's words for an error, as a phrase and without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    let mut letters = words.trim_end_matches('.').chars();
    let first = letters.next().into_iter().flat_map(char::to_lowercase);
    first.chain(letters).collect()
}

fn require_regular(metadata: &fs::Metadata) -> io::Result<()> {
    if metadata.is_file() {
        Ok(())
    } else if metadata.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else {
        Err(io::Error::other("it is a pipe or a device, not a file"))
    }
}

/// The same for all the names that one file goes by.
#[derive(PartialEq, Eq, Hash)]
pub struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl Identity {
    /// `None` if there is no such file.
    #[cfg(unix)]
    pub fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let metadata = fs::metadata(path).ok()?;
        Some(Self((metadata.dev(), metadata.ino())))
    }

    /// `None` if there is no such file.
    #[cfg(not(unix))]
    pub fn of(path: &Path) -> Option<Self> {
        // Some virtual drives cannot give a file's final name.
        let name = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        name.ok().filter(|name| name.exists()).map(Self)
    }
}

/// A file that grows under a hidden name beside its destination. Dropped, it leaves no trace.
pub struct PendingFile {
    temporary: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    pub fn create(destination: &Path) -> io::Result<Self> {
        // Following a link replaces the file that it leads to, and keeps the link.
        let destination = fs::canonicalize(destination).or(std::path::absolute(destination))?;
        let old = fs::metadata(&destination).ok();
        old.as_ref().map_or(Ok(()), require_regular)?;
        // Opened here and not by `tempfile`, which would hide it from other users.
        let temporary = tempfile::Builder::new()
            .prefix(".ripieno-")
            .suffix(".part")
            .make_in(destination.parent().unwrap_or(&destination), |path| {
                File::create_new(path)
            })?;
        if let Some(old) = old {
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            // Not every file system keeps permissions, and the contents matter more.
            let _ = temporary.as_file().set_permissions(old.permissions());
        }
        Ok(Self {
            temporary,
            destination,
        })
    }

    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Gives the file its name in one step. Sync it first: some disks say only then that they
    /// are full.
    pub fn commit(self, overwrite: bool) -> io::Result<()> {
        let mut temporary = self.temporary;
        if !overwrite {
            match temporary.persist_noclobber(&self.destination) {
                Ok(_) => return Ok(()),
                Err(_) if is_taken(&self.destination) => {
                    return Err(io::Error::new(
                        ErrorKind::AlreadyExists,
                        "it already exists",
                    ));
                }
                // FAT drives and some network shares have only the rename that replaces.
                Err(refusal) => temporary = refusal.file,
            }
        }
        temporary.persist(&self.destination)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_the_new_one_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("take");
        write_whole(&path, b"old", false).unwrap();
        let refusal = write_whole(&path, b"new", false).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::AlreadyExists);
        let mut abandoned = PendingFile::create(&path).unwrap();
        abandoned.file().write_all(b"half").unwrap();
        drop(abandoned);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        write_whole(&path, b"new", true).unwrap();
        assert_eq!(read_small(&path, 3).unwrap().unwrap(), b"new");
        assert_eq!(read_small(&path, 2).unwrap(), None);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_and_a_socket_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let [real, link, socket] = ["real", "link", "socket"].map(|name| folder.path().join(name));
        fs::write(&real, "old").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_whole(&link, b"new", true).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        let _listener = std::os::unix::net::UnixListener::bind(&socket).unwrap();
        assert!(write_whole(&socket, b"new", true).is_err());
        assert!(!socket.is_file());
    }
}
