//! Replacing a file so that it holds either its old content or all of the new.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::owl;

/// Whether the name ends in `.gz`.
pub fn is_packed(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// Lets `write` fill a temporary file beside `path`, and renames that once all went well. The
/// writer is buffered, and packs with gzip if [`is_packed`]. A device or a pipe is written directly.
pub fn replace<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    owl::replace_file(path, |file| {
        if is_packed(path) {
            let mut out = BufWriter::new(GzEncoder::new(file, Compression::default()));
            let value = write(&mut out)?;
            let packer = out.into_inner().map_err(io::IntoInnerError::into_error)?;
            packer.finish().map(|_| value)
        } else {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            let value = write(&mut out)?;
            out.flush().map(|()| value)
        }
    })
}

/// Removes the temporary files that are being written. It is for a process that is about to exit:
/// no thread can start or finish a file afterwards.
pub fn discard_unfinished() {
    owl::discard_unfinished_files();
}
