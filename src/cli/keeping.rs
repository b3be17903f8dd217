//! Setting aside the work of an earlier run that this one would replace.
//!
//! The latest is kept as `NAME.previous.ron`, and those before it as `NAME.previous-1.ron` and so on.

use std::path::{Path, PathBuf};

use super::{outputs::is_same_file, terminal};
use crate::{
    files::{Document, FileError, atomic},
    platform::disk,
};

fn previous(path: &Path, number: &str, extension: &str) -> PathBuf {
    path.with_extension(format!("previous{number}.{extension}"))
}

/// Frees the name for the latest copy of `path`, and returns it.
fn make_room(path: &Path, extension: &str) -> Result<PathBuf, FileError> {
    let copy = previous(path, "", extension);
    let mut numbered = (1..).map(|number| previous(path, &format!("-{number}"), extension));
    if disk::exists(&copy)
        && let Some(older) = numbered.find(|name| !disk::exists(name))
    {
        disk::rename(&copy, &older).map_err(atomic::failure(&older))?;
        terminal::note(&format!("the earlier {} is now {}", copy.display(), older.display()));
    }
    Ok(copy)
}

/// Returns where it now is.
pub fn keep_series(path: &Path) -> Result<PathBuf, FileError> {
    let copy = make_room(path, "csv")?;
    disk::rename(path, &copy).map_err(atomic::failure(&copy))?;
    terminal::note(&format!("the rows that {} had are kept as {}", path.display(), copy.display()));
    Ok(copy)
}

/// Typing an interrupted command again starts afresh, and must not cost the work that it saved.
/// `series` is the file that the new run is about to replace.
pub fn keep_if_unfinished(path: &Path, series: Option<&Path>) -> Result<(), FileError> {
    let is_unfinished = |document: &Document| {
        document.lanes.iter().flat_map(|lane| &lane.checkpoint).any(|saved| saved.is_unfinished())
    };
    let Some(mut document) = Document::read(path).ok().filter(is_unfinished) else { return Ok(()) };
    for saved in document.lanes.iter_mut().flat_map(|lane| &mut lane.checkpoint) {
        if let Some((own, replaced)) = saved.series_file.as_deref().zip(series)
            && is_same_file(own, replaced)
            && disk::is_file(own)
        {
            let kept = keep_series(own)?;
            saved.series_file = Some(kept);
        }
    }
    let copy = previous(path, "", "ron");
    if !Document::read(&copy).is_ok_and(|kept| kept == document) {
        document.save(&make_room(path, "ron")?)?;
    }
    terminal::note(&format!(
        "{} holds an unfinished run, which is now kept as {}; with --resume, it would have carried on",
        path.display(),
        copy.display()
    ));
    Ok(())
}
