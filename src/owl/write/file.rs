//! Replacing a file so that it holds either its old content or all of the new.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes the temporary files of [`replace_file`], for a process that is about to exit.
pub(crate) fn discard_unfinished_files() {
    // The lock is kept for good, so that no other thread starts a file before the exit.
    for path in parking_lot::MutexGuard::leak(UNFINISHED.lock()) {
        let _ = fs::remove_file(path);
    }
}

/// Writes a temporary file beside `path`, and renames it once `write` has succeeded. The file keeps
/// its permissions, and a symbolic link its target. A device or a pipe is written directly.
///
/// `write` gets an unbuffered file.
pub(crate) fn replace_file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let old = fs::metadata(path).ok();
    let target = follow_links(path)?.filter(|_| old.as_ref().is_none_or(fs::Metadata::is_file));
    let Some(target) = target else {
        return write(&mut OpenOptions::new().append(true).open(path)?);
    };
    if old.is_some() {
        // Renaming would replace even a file that may not be written.
        OpenOptions::new().write(true).open(&target)?;
    }
    let folder = target.parent().filter(|it| !it.as_os_str().is_empty());
    let mut unfinished = UNFINISHED.lock();
    let mut temporary = tempfile::Builder::new()
        .prefix(".glaux-")
        .suffix(".tmp")
        .make_in(folder.unwrap_or(Path::new(".")), |path| {
            fs::File::create_new(path)
        })?;
    let temporary_path = temporary.path().to_owned();
    unfinished.push(temporary_path.clone());
    drop(unfinished);
    let outcome = (|| {
        if let Some(old) = old {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        let value = write(temporary.as_file_mut())?;
        temporary.persist(&target)?;
        Ok(value)
    })();
    UNFINISHED.lock().retain(|path| *path != temporary_path);
    outcome
}

/// The file that the path leads to, which need not exist; `None` for an open file descriptor, as
/// behind `/dev/stdout`.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = path.parent().unwrap_or(Path::new("")).join(link),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
