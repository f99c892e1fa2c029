//! The user's cache of shims and builds, where everything is named after its content.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use crate::error::{Error, Result};

/// Builds that have not been made afresh for this long are removed.
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);

pub fn digest(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// Changes with the content of any of these files. A file that cannot be read makes it differ every time.
pub fn digest_of_files(files: &[PathBuf]) -> String {
    let contents: Vec<_> = files.iter().map(|file| fs::read(file).map_err(|_| SystemTime::now())).collect();
    digest(contents)
}

/// A folder of the user's cache. Programs are run from it, so it is never a shared one.
pub fn folder(name: &str) -> Result<PathBuf> {
    let root = match (std::env::var_os("VPANEL_CACHE"), dirs::cache_dir()) {
        (Some(stated), _) => PathBuf::from(stated),
        (None, Some(caches)) => caches.join("vpanel"),
        (None, None) => return Err(Error::new("there is no folder for cached builds; name one in VPANEL_CACHE")),
    };
    let folder = root.join(name);
    let made = fs::create_dir_all(&folder).and_then(|()| std::path::absolute(&folder));
    made.map_err(|cause| {
        Error::in_file(&folder, format_args!("{cause}; name another folder for cached builds in VPANEL_CACHE"))
    })
}

/// Removes what is older than [`KEPT_FOR`].
pub fn prune(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let modified = entry.metadata().and_then(|metadata| metadata.modified());
        let age = modified.ok().and_then(|modified| modified.elapsed().ok());
        if age.is_some_and(|age| age > KEPT_FOR) {
            let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
    }
}

/// A folder inside `root` that holds these files.
pub fn store_tree(root: &Path, files: &[(PathBuf, impl AsRef<[u8]> + Hash)]) -> Result<PathBuf> {
    let folder = root.join(digest(files));
    if folder.is_dir() {
        return Ok(folder);
    }
    // Whole or not at all, since another vpanel may be doing the same.
    let written = tempfile::tempdir_in(root).and_then(|draft| {
        for (name, content) in files {
            let path = draft.path().join(name);
            if let Some(parent) = path.parent() {
                fs::create_dir_all(parent)?;
            }
            fs::write(path, content)?;
        }
        fs::rename(draft.path(), &folder)
    });
    match written {
        Err(cause) if !folder.is_dir() => Err(Error::in_file(&folder, cause)),
        _ => Ok(folder),
    }
}
