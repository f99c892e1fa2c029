//! Every file that the window writes is cleared here first.

use std::path::{Path, PathBuf};

use super::{Files, Refusal, Subject};
use crate::design::edit::syntax::{self, Ron};
use crate::error::{Error, Result};
use crate::host::Host;
use crate::output::{Inputs, is_same_file, write_file};
use crate::panel::{Panel, artwork};
use crate::source::{extension, read_bytes};

/// Where the user wants something saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub path: PathBuf,
    /// The files that the user has agreed to replace.
    pub approved: Vec<PathBuf>,
}

impl Target {
    pub fn at(path: impl Into<PathBuf>) -> Target {
        Target { path: path.into(), approved: Vec::new() }
    }

    /// `mine` is `mine.ron`, and `mine.2` is `mine.2.ron`.
    fn with_extension(&self, wanted: &str) -> Result<PathBuf> {
        let names_folder = self.path.to_string_lossy().ends_with(std::path::is_separator);
        if self.path.file_name().is_none() || names_folder {
            return Err(Error::in_file(&self.path, "this is a folder; add a name for the file"));
        }
        Ok(if extension(&self.path) == wanted { self.path.clone() } else { self.path.with_added_extension(wanted) })
    }

    /// Refuses to replace an input or a protected file at all, and any other without approval.
    fn clear(&self, paths: &[&Path], inputs: &Inputs) -> Result<(), Refusal> {
        for path in paths {
            inputs.protect_from(path)?;
            check_writable(path)?;
        }
        let unasked =
            paths.iter().map(|path| path.to_path_buf()).filter(|path| path.exists() && !self.approved.contains(path));
        let unasked: Vec<PathBuf> = unasked.collect();
        if unasked.is_empty() { Ok(()) } else { Err(Refusal::Exists(unasked)) }
    }
}

/// Saving renames a new file over the old, which would pay its protection no heed.
fn check_writable(path: &Path) -> Result<()> {
    match path.metadata() {
        Ok(metadata) if metadata.is_dir() => Err(Error::in_file(path, "this is a folder; choose another name")),
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(Error::in_file(path, "this file is read-only; save under another name"))
        }
        Err(_) if let Some(folder) = path.parent().filter(|folder| *folder != Path::new("") && !folder.is_dir()) => {
            Err(Error::in_file(folder, "there is no such folder"))
        }
        _ => Ok(()),
    }
}

impl Files {
    fn inputs(&self) -> Inputs {
        let mut inputs = self.host.inputs(&self.panel);
        inputs.add(&self.script.saved.path, "the script");
        inputs.add(self.host_files.keys(), "a part of the host");
        inputs
    }

    /// The path for a picture, a log or the like.
    pub fn clear_output(&self, target: &Target, extension: &str) -> Result<PathBuf, Refusal> {
        let path = target.with_extension(extension)?;
        target.clear(&[&path], &self.inputs()).map(|()| path)
    }

    /// For the names of what is made from the panel.
    pub fn stem(&self) -> String {
        self.panel.address().file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Saves the editor's text, to its own file or as another. Says whether the host is now that file.
    pub fn save_script(&mut self, target: &Target) -> Result<bool, Refusal> {
        let path = target.with_extension("rhai")?;
        if self.script.saved.path.as_ref().is_some_and(|own| is_same_file(own, &path)) {
            self.save_in_place(Subject::Script, target.approved.contains(&path))?;
        } else {
            target.clear(&[&path], &self.inputs())?;
            self.script.save_as(&path, self.config.as_deref())?;
        }
        Ok(self.host_saved_script())
    }

    /// Unless it `may_replace` them, it refuses to undo changes that were made elsewhere.
    pub fn save_in_place(&mut self, subject: Subject, may_replace: bool) -> Result<(), Refusal> {
        let config = self.config.clone();
        let document = self.document_mut(subject);
        let path = document.saved.path.clone().ok_or_else(|| Error::new("it has no file yet"))?;
        if document.would_lose(&path) && !may_replace {
            return Err(Refusal::ChangedOutside(subject, path));
        }
        check_writable(&path)?;
        Ok(document.save_as(&path, config.as_deref())?)
    }

    /// Writes the panel with its artwork and the script, each as it is being edited. Gives the new panel's path.
    pub fn save_copy(&mut self, target: &Target) -> Result<PathBuf, Refusal> {
        // The artwork may have been broken since it was read.
        self.compile();
        self.check_design()?;
        let has_own_script = !Host::default_for(&self.panel).is_ok_and(|host| host.is_test_pattern());
        let has_script = has_own_script || self.script.is_unsaved() || self.script.is_on_disk;
        let path = self.save_new(&self.panel, has_script.then_some(&self.script.text), false, target)?;
        self.script.revert();
        self.design.revert();
        Ok(path)
    }

    /// Writes a panel that has no file there yet. Its artwork is copied beside it, unless it `may_share` one that is
    /// there already.
    pub fn save_new(
        &self,
        panel: &Panel,
        script: Option<&str>,
        may_share: bool,
        target: &Target,
    ) -> Result<PathBuf, Refusal> {
        let path = target.with_extension("ron")?;
        let mut companions: Vec<(PathBuf, Vec<u8>)> = Vec::new();
        companions.extend(script.map(|text| (path.with_extension("rhai"), text.into())));
        let (face, mut text) = (&panel.face, panel.source.text.clone());
        let built_in = panel.built_in.and_then(|built_in| built_in.artwork).map(|artwork| artwork.as_bytes().to_vec());
        if let Some(artwork) = face.artwork_path.as_deref().map(read_bytes).transpose()?.or(built_in) {
            let kind = face.artwork_path.as_deref().and_then(Path::extension).unwrap_or("svg".as_ref());
            let shared = face.artwork_path.as_deref().filter(|_| may_share).and_then(|own| name_beside(&path, own));
            let name = shared
                .unwrap_or_else(|| path.with_extension(kind).file_name().unwrap_or_default().to_string_lossy().into());
            let mut ron = Ron::parse(text)?;
            ron.set(&syntax::Path::default().key("artwork"), &syntax::quoted(&name))?;
            text = ron.text;
            companions.push((path.with_file_name(name), artwork));
        }
        companions.retain(|(path, bytes)| !read_bytes(path).is_ok_and(|existing| existing == *bytes));

        let files: Vec<(PathBuf, Vec<u8>)> =
            [(path.clone(), text.into_bytes())].into_iter().chain(companions).collect();
        target.clear(&files.iter().map(|file| file.0.as_path()).collect::<Vec<_>>(), &self.inputs())?;
        // The panel comes last, so that it is never there without the rest.
        files.iter().rev().try_for_each(|(path, bytes)| write_file(path, bytes))?;
        Ok(path)
    }

    /// What the panel would call a file as its artwork.
    pub fn artwork_name(&self, file: &Path) -> String {
        let beside = self.design.saved.path.as_deref().and_then(|panel| name_beside(panel, file));
        beside.unwrap_or_else(|| file.to_string_lossy().into_owned())
    }
}

/// A file's path from a panel's folder, if it is in or under that.
fn name_beside(panel: &Path, file: &Path) -> Option<String> {
    artwork::name_in(panel, file).filter(|name| !name.starts_with("../") && Path::new(name).is_relative())
}

/// A name in a folder that replaces nothing.
pub fn unused_name(folder: &Path, stem: &str, extension: &str) -> String {
    let name =
        |number: u32| if number == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{number}.{extension}") };
    (1..1000).map(name).find(|name| !folder.join(name).exists()).unwrap_or_else(|| name(1))
}
