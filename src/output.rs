//! Writing files so that a failure leaves what was there before.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The drafts that may still be on disk.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// For an exit that runs no destructors.
pub fn remove_drafts() {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner).drain(..).for_each(|draft| drop(fs::remove_file(draft)));
}

/// A file that takes its name only on [`PendingFile::commit`]. Dropped, it leaves nothing.
pub struct PendingFile {
    path: PathBuf,
    out: BufWriter<File>,
    /// The draft and what it will replace. A device or a pipe has none, and is written directly.
    draft: Option<(TempPath, PathBuf)>,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<PendingFile> {
        PendingFile::open(path).map_err(|cause| Error::in_file(path, format_args!("cannot be written: {cause}")))
    }

    fn open(path: &Path) -> io::Result<PendingFile> {
        let existing = fs::metadata(path).ok();
        let (file, draft) = if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            (File::options().write(true).open(path)?, None)
        } else {
            // Through a link, it is the file behind it that is replaced.
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            fs::metadata(folder)?;
            let (file, draft) = tempfile::Builder::new()
                .prefix(".vpanel-")
                .make_in(folder, |draft| File::create_new(draft))?
                .into_parts();
            existing.map(|existing| file.set_permissions(existing.permissions())).transpose()?;
            let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
            drafts.retain(|draft| draft.exists());
            drafts.push(draft.to_path_buf());
            (file, Some((draft, target)))
        };
        Ok(PendingFile { path: path.to_owned(), out: BufWriter::new(file), draft })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// If `spare`, an existing file stays, and this one becomes `NAME.failed.EXTENSION` beside it.
    pub fn sparing(mut self, spare: bool) -> PendingFile {
        if let Some((_, target)) = self.draft.as_mut().filter(|(_, target)| spare && target.exists()) {
            *target = with_tag(target, "failed");
        }
        self
    }

    pub fn commit(self) -> Result<()> {
        let PendingFile { path, out, draft } = self;
        let file = out.into_inner().map_err(io::IntoInnerError::into_error);
        let replace = |file: File| match draft {
            Some((draft, target)) => {
                file.sync_all()?;
                drop(file);
                draft.persist(target).map_err(|failure| failure.error)
            }
            None => Ok(()),
        };
        file.and_then(replace).map_err(|cause| Error::in_file(&path, cause))
    }

    /// Writes the whole content, and commits.
    pub fn fill(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|cause| Error::in_file(&self.path, cause))?;
        self.commit()
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// `picture.png` with the tag `diff` is `picture.diff.png`.
pub fn with_tag(path: &Path, tag: &str) -> PathBuf {
    path.with_extension(Path::new(tag).with_extension(path.extension().unwrap_or_default()))
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    PendingFile::create(path)?.fill(bytes)
}
