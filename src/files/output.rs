//! Writes a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

/// The files that are half written.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the half-written files, and lets no more be made. For a process that is about to exit.
pub(crate) fn abandon_writing() -> impl Sized {
    let drafts = drafts();
    drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
    drafts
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
    let mut known = drafts();
    let draft = tempfile::Builder::new()
        .prefix(".simatrix-")
        .permissions(permissions)
        .tempfile_in(target.parent().unwrap_or(&target));
    let mut draft = draft.map_err(|error| failed(error.kind().into()))?;
    known.push(draft.path().to_owned());
    drop(known);
    let filled =
        fill(draft.as_file_mut()).and_then(|()| draft.as_file().sync_data().map_err(failed));
    let mut known = drafts();
    known.retain(|path| path != draft.path());
    filled.and_then(|()| draft.persist(&target).map(drop).map_err(|error| failed(error.error)))
}
