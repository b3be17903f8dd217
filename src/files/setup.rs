//! From a document and flags to what a simulation starts with.

use std::path::{Path, PathBuf};

use super::{Document, FileError, LaneEntry, View, read_spins};
use crate::{
    engine::{Checkpoint, Draft, Run, Setting, Settings, SettingsError, Simulation, Start},
    model::Spins,
};

/// Valid settings, with the spins and the checkpoint that belong to them, if any.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub settings: Settings,
    pub spins: Option<Spins>,
    pub checkpoint: Option<Checkpoint>,
    /// What the user should know of how it was read.
    pub notes: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    File(#[from] FileError),
    /// The parts of a document do not fit together.
    #[error("{0}")]
    Damaged(String),
}

/// What the window starts with.
pub struct Opening {
    /// At least one.
    pub setups: Vec<Setup>,
    pub view: Option<View>,
    pub lesson: Option<Document>,
    pub path: Option<PathBuf>,
}

impl Opening {
    pub fn new(document: Document, path: Option<&Path>, flags: &Draft) -> Result<Self, SetupError> {
        let lesson = (!document.steps.is_empty()).then(|| document.clone());
        let view = if lesson.is_some() { Some(document.view_of_step(0)) } else { document.view.clone() };
        let setups = Setup::of_document(document, flags)?;
        // Whether a checkpoint fits shows only in taking it up, and the window must know beforehand.
        for setup in setups.iter().filter(|setup| setup.checkpoint.is_some()) {
            setup.clone().start(0, 0)?;
        }
        Ok(Self { setups, view, lesson, path: path.map(Path::to_owned) })
    }
}

impl SetupError {
    /// As a fault of the document that the setup came from, unless it names another file.
    pub fn in_document(self, path: &Path) -> FileError {
        match self {
            Self::File(error) => error,
            other => super::Fault::new(other.to_string()).in_file(path),
        }
    }
}

impl From<Settings> for Setup {
    fn from(settings: Settings) -> Self {
        Self { settings, spins: None, checkpoint: None, notes: Vec::new() }
    }
}

impl Setup {
    /// Every lane of a document, or of the first step of a lesson, with `flags` on top.
    pub fn of_document(mut document: Document, flags: &Draft) -> Result<Vec<Self>, SetupError> {
        if !document.steps.is_empty() {
            (document.settings, document.lanes) = document.scene_of_step(0);
        }
        document.lanes.resize_with(document.lanes.len().max(1), LaneEntry::default);
        Self::of_lanes(&document.settings, document.lanes, flags)
    }

    pub fn of_lanes(shared: &Draft, lanes: Vec<LaneEntry>, flags: &Draft) -> Result<Vec<Self>, SetupError> {
        // One fresh seed serves all, so that the lanes start from the same spins.
        let defaults = Settings::default();
        let setup =
            |lane: LaneEntry| Self::of_lane(&shared.overridden_by(&lane.settings), lane, flags, &defaults);
        lanes.into_iter().map(setup).collect()
    }

    fn of_lane(
        saved: &Draft,
        lane: LaneEntry,
        flags: &Draft,
        defaults: &Settings,
    ) -> Result<Self, SetupError> {
        let mut setup = Self::from(saved.overridden_by(flags).applied_to(defaults)?);
        let Self { settings, notes, .. } = &mut setup;
        let other_size = |draft: &Draft, spins: &Spins| {
            draft
                .get(Setting::Size)
                .filter(|&size| size != spins.lattice().size().to_string())
                .map(str::to_owned)
        };
        if let Some(spins) = lane.spins {
            let size = spins.lattice().size();
            if let Some(named) = other_size(saved, &spins) {
                return Err(SetupError::Damaged(format!(
                    "the size is {named}, but the saved spins are {size}×{size}"
                )));
            }
            let other_start =
                flags.get(Setting::Start).is_some_and(|start| Some(start) != saved.get(Setting::Start));
            let goes_on = lane.checkpoint.is_some() || flags.get(Setting::Start).is_none();
            if other_start || !goes_on || other_size(flags, &spins).is_some() {
                notes.push("the saved spins are not used, because a flag gives another size or start".into());
            } else {
                settings.size = size;
                let changed =
                    lane.checkpoint.as_ref().and_then(|checkpoint| checkpoint.changed_setting(settings));
                notes.extend(changed.map(|setting| format!("{setting} is not the checkpoint's, so this keeps only its spins, and starts new averages")));
                (setup.spins, setup.checkpoint) =
                    (Some(spins), lane.checkpoint.filter(|_| changed.is_none()));
                return Ok(setup);
            }
        }
        if let Start::File(path) = &settings.start {
            let (spins, note) = read_spins(path)?;
            let size = spins.lattice().size();
            // A start file from a flag overrides the size in a document, as any flag does.
            let sizing =
                if flags.get(Setting::Start).is_some() { flags.clone() } else { saved.overridden_by(flags) };
            if let Some(named) = other_size(&sizing, &spins) {
                let cause =
                    format!("{} holds {size}×{size} spins, but the size is set to {named}", path.display());
                return Err(SettingsError::UnusableStart(cause).into());
            }
            notes.extend(note);
            (settings.size, setup.spins) = (size, Some(spins));
        }
        Ok(setup)
    }

    /// Builds the simulation. With a checkpoint, the run has the sweeps left that it had then.
    pub fn start(self, warmup: u64, sweeps: u64) -> Result<Run, SetupError> {
        let simulation = match self.spins {
            Some(spins) => Simulation::with_spins(self.settings, spins)?,
            None => Simulation::new(self.settings)?,
        };
        match self.checkpoint {
            Some(checkpoint) => Run::resume(simulation, checkpoint).map_err(SetupError::Damaged),
            None => Ok(Run::new(simulation, warmup, sweeps)),
        }
    }

    /// The present state of a simulation, to save.
    pub fn snapshot(simulation: &Simulation, checkpoint: Checkpoint) -> Self {
        Self {
            spins: Some(simulation.spins().clone()),
            checkpoint: Some(checkpoint),
            ..simulation.settings().clone().into()
        }
    }
}
