//! A [`Run`] to and from the checkpoints that the command line and the window read and write.

use std::{io::Cursor, path::Path};

use super::Error;
use crate::{
    engine::{Draft, Run, Settings},
    files::{Document, Setup, SetupError, checkpoint, ron_text, room},
    support::memory::try_buffer,
};

/// The first lane of a document, which was read from `path` if there is one, with `flags` on top.
pub fn first_setup(document: Document, path: Option<&Path>, flags: &Draft) -> Result<Setup, SetupError> {
    let mut setups = Setup::of_file(document, path, flags)?;
    let (lanes, mut setup) = (setups.len(), setups.swap_remove(0));
    if lanes > 1 {
        setup.notes.insert(0, format!("the file has {lanes} lanes; this runs the first"));
    }
    Ok(setup)
}

/// A failed allocation would end the whole program, so this asks beforehand. It touches none of the memory.
pub(super) fn check_memory(settings: &Settings) -> Result<(), Error> {
    let bytes = room::sampler_bytes(settings);
    try_buffer(bytes as usize).map(drop).map_err(|cause| Error::OutOfMemory(cause.to_string()))
}

impl Run {
    /// A checkpoint keeps its own plan, and anything else gets this one.
    pub(crate) fn of_setup(mut setup: Setup, warmup: u64, sweeps: u64) -> Result<Self, SetupError> {
        let (notes, start_warning) = (std::mem::take(&mut setup.notes), setup.warning.take());
        Ok(Self { notes, start_warning, ..setup.start(warmup, sweeps)? })
    }

    pub(super) fn of_document(document: Document, flags: &Draft) -> Result<Self, Error> {
        let setup = first_setup(document, None, flags)?;
        check_memory(&setup.settings)?;
        Ok(Self::of_setup(setup, 0, 0)?)
    }

    /// Saves a checkpoint, whole or not at all. It may be taken at any moment, and holds what is left of the plan.
    ///
    /// # Errors
    /// If the file cannot be written.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("run.ron");
    /// let mut run = dipolab::Run::start(&[("size", "8"), ("or_ratio", "0")])?;
    /// run.plan(100, 1_000)?;
    /// run.save(&path)?;
    /// assert_eq!(dipolab::Run::load(&path)?.planned(), (100, 1_000));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(checkpoint::save(path.as_ref(), self)?)
    }

    /// Opens a checkpoint, which goes on bit for bit, or any other document: settings, a session or a lesson.
    /// Of several lanes it takes the first.
    ///
    /// # Errors
    /// If the file is missing or damaged, or comes from a newer dipolab.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("settings.ron");
    /// std::fs::write(&path, "(size: 8, temperature: 0.5)")?;
    /// let run = dipolab::Run::load(&path)?;
    /// assert_eq!(run.simulation().settings().temperature, 0.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let in_document = |error: SetupError| error.in_document(path);
        let setup = first_setup(Document::read(path)?, Some(path), &Draft::default()).map_err(in_document)?;
        check_memory(&setup.settings)?;
        Ok(Self::of_setup(setup, 0, 0).map_err(in_document)?)
    }

    /// The text that [`Self::save`] writes.
    ///
    /// # Errors
    /// If RON cannot hold a value.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8")])?;
    /// assert!(run.to_ron()?.contains("size: 8"));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn to_ron(&self) -> Result<String, Error> {
        let mut text = Vec::new();
        let written = ron_text::write(&mut text, &checkpoint::document(self));
        written.map_err(|cause| Error::Failed(cause.to_string()))?;
        String::from_utf8(text).map_err(|cause| Error::Failed(cause.to_string()))
    }

    /// As [`Self::load`], from the text of a file.
    ///
    /// # Errors
    /// If the text is damaged, or comes from a newer dipolab.
    ///
    /// ```
    /// use dipolab::Run;
    ///
    /// let run = Run::start(&[("size", "8")])?;
    /// let copy = Run::from_ron(&run.to_ron()?)?;
    /// assert_eq!(copy.simulation().angles(), run.simulation().angles());
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        let document = Document::parse(Box::new(Cursor::new(text.to_owned()))).map_err(|fault| {
            let place = fault.line.map(|line| format!("line {line}: ")).unwrap_or_default();
            Error::Refused(place + &fault.cause)
        })?;
        Self::of_document(document, &Draft::default())
    }
}
