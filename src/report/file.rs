//! Files that are written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Writes every text beside its file, and only then moves them into place. A full disk thus spoils none of them.
pub fn write_whole(files: &[(PathBuf, impl AsRef<str>)]) -> Result<(), (&Path, io::Error)> {
    let mut staged = Vec::new();
    for (path, text) in files {
        let failed = |error| (path.as_path(), error);
        staged.extend(stage(path, text.as_ref()).map_err(failed)?.map(|(draft, target)| (path, draft, target)));
    }
    for (path, draft, target) in staged {
        draft.persist(target).map_err(|failure| (path.as_path(), failure.error))?;
    }
    Ok(())
}

/// The finished draft and the file that it is to replace. A pipe or a device is written at once instead.
fn stage(path: &Path, text: &str) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    // Standard output may lead to an ordinary file, which others are writing to as well.
    let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream));
    if is_stream || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fs::File::options().append(true).open(path)?.write_all(text.as_bytes()).map(|()| None);
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // A link stays a link.
    let target = path.canonicalize().unwrap_or_else(|_| Path::new(".").join(path));
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder)?;
    // Made like any other file, so that the user's umask decides who may read it.
    let mut draft = tempfile::Builder::new().prefix(".headrace-").make_in(folder, |path| fs::File::create_new(path))?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    Ok(Some((draft, target)))
}

/// An error of the system in lower case and without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
