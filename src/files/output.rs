//! Writes a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// Held while a half-written file exists.
static WRITING: Mutex<()> = Mutex::new(());

/// Waits until no half-written file exists, and keeps it so. For a process that is about to exit.
pub(crate) fn finish_writing() -> MutexGuard<'static, ()> {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Fills a file beside `path`, and then renames it. A device or a pipe is written directly, and a
/// name that ends in `.gz` is compressed.
pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| Error::io(path.display(), error);
    let fill = |file: &mut File| {
        let filled = if path.extension().is_some_and(|extension| extension == "gz") {
            let mut zipped = flate2::write::GzEncoder::new(file, flate2::Compression::fast());
            fill(&mut zipped).and_then(|()| zipped.try_finish().map_err(failed))
        } else {
            fill(file)
        };
        filled.map_err(
            |error| if let Error::Io { source, .. } = error { failed(source) } else { error },
        )
    };
    let existing = fs::metadata(path).ok();
    let is_open_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|start| path.starts_with(start));
    if is_open_stream || existing.as_ref().is_some_and(|file| !file.is_file()) {
        return fill(&mut File::options().append(true).open(path).map_err(failed)?);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(failed)?;
    let permissions = existing.map_or(Permissions::from_mode(0o666), |file| file.permissions());
    let _writing = finish_writing();
    let draft = tempfile::Builder::new()
        .prefix(".simatrix-")
        .permissions(permissions)
        .tempfile_in(target.parent().unwrap_or(&target));
    let mut draft = draft.map_err(|error| failed(error.kind().into()))?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_data().map_err(failed)?;
    draft.persist(&target).map(drop).map_err(|error| failed(error.error))
}
