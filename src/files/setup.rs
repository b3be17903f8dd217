//! From a document and flags to what a simulation starts with.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Document, FileError, LaneEntry, SpinFile, View, document::FORMAT};
use crate::{
    engine::{Checkpoint, Draft, Run, Setting, Settings, SettingsError, Simulation, Start},
    model::Spins,
    platform::{IS_BROWSER, disk},
    support::hash::{hash, hash_numbers},
};

/// Valid settings, with the spins and the checkpoint that belong to them, if any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub settings: Settings,
    pub spins: Option<Spins>,
    pub checkpoint: Option<Checkpoint>,
    /// How the first stage began, if this is a new stage from saved spins.
    pub first_start: Option<Start>,
    /// What the user should know of how it was read.
    pub notes: Vec<String>,
    /// Says that its start file was probably misread.
    pub warning: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    File(#[from] FileError),
    /// The parts of a document do not fit together, or not into this device.
    #[error("{0}")]
    Damaged(String),
}

/// A document whose lanes have been set up, and so cannot fail to open in the window.
pub struct Opening {
    pub document: Document,
    /// At least one.
    pub setups: Vec<Setup>,
    pub path: Option<PathBuf>,
    /// A link for the window to follow once it is open.
    pub address: Option<String>,
}

impl Opening {
    pub fn new(document: Document, path: Option<&Path>, flags: &Draft) -> Result<Self, SetupError> {
        let setups = Setup::of_lanes(document.lanes_of_step(0), path, flags)?;
        // A damaged checkpoint fails only when it is resumed, so try each before the window replaces its lanes.
        // A web page has a worker do that.
        for setup in setups.iter().filter(|setup| !IS_BROWSER && setup.checkpoint.is_some()) {
            setup.clone().start(0, 0)?;
        }
        Ok(Self { document, setups, path: path.map(Path::to_owned), address: None })
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::new(Document::read(path)?, Some(path), &Draft::default())
            .map_err(|error| error.in_document(path))
    }
}

impl Document {
    /// A document to save.
    pub fn of(lanes: impl IntoIterator<Item = Setup>, view: Option<View>) -> Self {
        let entry = |Setup { mut settings, spins, checkpoint, .. }| {
            // Without the spins, the start file must be found from wherever this one is opened.
            if let (Start::File(path), None) = (&mut settings.start, &spins) {
                *path = disk::absolute(path).unwrap_or_else(|_| path.clone());
            }
            LaneEntry { settings: Draft::from(&settings), spins, checkpoint }
        };
        Self {
            format: FORMAT,
            version: crate::VERSION.into(),
            view,
            lanes: lanes.into_iter().map(entry).collect(),
            ..Self::default()
        }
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
        Self { settings, spins: None, checkpoint: None, first_start: None, notes: Vec::new(), warning: None }
    }
}

impl Setup {
    /// Every lane of a document, or of the first step of a lesson, with `flags` on top.
    pub fn of_document(document: Document, flags: &Draft) -> Result<Vec<Self>, SetupError> {
        Self::of_file(document, None, flags)
    }

    /// The same, and a new stage records `path` as its start.
    pub fn of_file(document: Document, path: Option<&Path>, flags: &Draft) -> Result<Vec<Self>, SetupError> {
        // The spins of a checkpoint may take much of the memory, so they are not copied.
        let lanes = if document.steps.is_empty() {
            LaneEntry::over(&document.settings, document.lanes)
        } else {
            document.lanes_of_step(0)
        };
        Self::of_lanes(lanes, path, flags)
    }

    pub fn of_lanes(
        lanes: Vec<LaneEntry>,
        path: Option<&Path>,
        flags: &Draft,
    ) -> Result<Vec<Self>, SetupError> {
        // One fresh seed serves all, so that the lanes start from the same spins.
        let defaults = Settings::default();
        let setup = |lane| {
            let mut setup = Self::of_lane(lane, flags, &defaults)?;
            if let Some(path) = path.filter(|_| setup.first_start.is_some()) {
                setup.settings.start = Start::Continued(path.display().to_string());
            }
            Ok(setup)
        };
        let setups = lanes.into_iter().map(setup).collect::<Result<Vec<_>, SetupError>>()?;
        super::room::check(setups.iter().map(|setup| &setup.settings)).map_err(SetupError::Damaged)?;
        Ok(setups)
    }

    fn of_lane(lane: LaneEntry, flags: &Draft, defaults: &Settings) -> Result<Self, SetupError> {
        let saved = &lane.settings;
        let mut setup = Self::from(saved.overridden_by(flags).applied_to(defaults)?);
        if let Some(spins) = lane.spins {
            let size = spins.geometry().size();
            let other_size = |draft| named_size(draft).filter(|&named| named != size);
            if let Some(named) = other_size(saved) {
                return Err(SetupError::Damaged(format!(
                    "the size is {named}, but the saved spins are {size}×{size}"
                )));
            }
            let saved_start =
                saved.get(Setting::Start).and_then(|text| Start::continued(text).or(Start::parse(text)));
            if let (None, Some(start)) = (flags.get(Setting::Start), &saved_start) {
                setup.settings.start = start.clone();
            }
            // A script may repeat its first flags at every stage, and that asks for no new start.
            let keeps_start = flags.get(Setting::Start).is_none()
                || lane.checkpoint.as_ref().is_some_and(|checkpoint| {
                    let first = checkpoint.first_start.as_ref().or(saved_start.as_ref());
                    first.map(Start::to_string).as_deref() == flags.get(Setting::Start)
                });
            let sized = Settings { size, ..setup.settings.clone() };
            let changed = lane.checkpoint.as_ref().and_then(|checkpoint| checkpoint.changed_setting(&sized));
            let keeps_sample = changed.is_none_or(|setting| !setting.is_of_sample());
            if keeps_start && keeps_sample && other_size(flags).is_none() {
                sized.check_sample()?;
                setup.settings.start = saved_start.unwrap_or(Start::Random);
                let spins = spins.within(sized.geometry());
                // A checkpoint keeps the vacancies that the brush has filled.
                let spins = if lane.checkpoint.is_some() { spins } else { spins.without(sized.vacant()) };
                setup.continue_from(spins, lane.checkpoint);
                return Ok(setup);
            }
            let cause =
                if keeps_sample { "a flag gives another size or start" } else { "they lie on other sites" };
            setup.notes.push(format!("the saved spins are not used, because {cause}"));
        }
        // A start file from a flag overrides the size, lattice and shape in a document, as any flag does.
        let has_flag = flags.get(Setting::Start).is_some();
        setup.start_afresh(|setting| {
            flags.get(setting).or(saved.get(setting).filter(|_| !has_flag)).is_some()
        })?;
        Ok(setup)
    }

    /// Valid settings with the spins of their start file, if any. Unless `names_size`, it sets L.
    pub fn afresh(settings: Settings, names_size: bool) -> Result<Self, SetupError> {
        let mut setup = Self::from(settings);
        setup.start_afresh(|setting| names_size || setting != Setting::Size)?;
        Ok(setup)
    }

    /// Takes up the checkpoint if it has these settings, and otherwise begins a new stage.
    fn continue_from(&mut self, spins: Spins, checkpoint: Option<Checkpoint>) {
        self.settings.size = spins.geometry().size();
        self.spins = Some(spins);
        let mut first_start = None;
        if let Some(checkpoint) = checkpoint {
            let Some(setting) = checkpoint.changed_setting(&self.settings) else {
                self.checkpoint = Some(checkpoint);
                return;
            };
            self.notes.push(format!(
                "{setting} is not the checkpoint's, so this keeps only its spins, and starts new averages"
            ));
            first_start = checkpoint.first_start;
        }
        let last_start = std::mem::replace(&mut self.settings.start, Start::Continued("saved spins".into()));
        self.first_start = first_start.or(Some(last_start));
    }

    /// Reads the start file, if there is one. It must agree with each setting that `is_named`.
    fn start_afresh(&mut self, is_named: impl Fn(Setting) -> bool) -> Result<(), SetupError> {
        if let Start::Continued(earlier) = &self.settings.start {
            self.notes.push(format!("the start is random, because the spins from {earlier} are not at hand"));
            self.settings.start = Start::Random;
        }
        let Start::File(path) = &self.settings.start else { return Ok(()) };
        let file = SpinFile::read(path)?;
        let settings = file.applied_to(&self.settings);
        if let Some(setting) =
            Setting::differences(&self.settings, &settings).into_iter().find(|&s| is_named(s))
        {
            let (own, named) = (setting.text(&settings), setting.text(&self.settings));
            let holds = match setting {
                Setting::Size => format!("{own}×{own} spins"),
                _ => format!("spins whose {setting} is {own}"),
            };
            let cause = format!("{} holds {holds}, but the {setting} is set to {named}", path.display());
            return Err(SettingsError::UnusableStart(cause).into());
        }
        let (spins, notes) = file.spins_for(&settings)?;
        self.notes.extend(notes);
        self.warning = file.warning();
        self.settings = settings;
        self.spins = Some(spins);
        Ok(())
    }

    /// Builds the simulation. With a checkpoint, the run has the sweeps left that it had then.
    pub fn start(self, warmup: u64, sweeps: u64) -> Result<Run, SetupError> {
        let Self { settings, spins, checkpoint, first_start, .. } = self;
        let is_continued = matches!(settings.start, Start::Continued(_));
        let simulation = match spins {
            Some(spins) if is_continued => {
                let stream = stream_of_stage(&settings, &spins);
                Simulation::with_stream(settings, spins, stream)?
            }
            Some(spins) => Simulation::with_spins(settings, spins)?,
            None if is_continued => Simulation::new(Settings { start: Start::Random, ..settings })?,
            None => Simulation::new(settings)?,
        };
        match checkpoint {
            Some(checkpoint) => Run::resume(simulation, checkpoint).map_err(SetupError::Damaged),
            None => Ok(Run { first_start, ..Run::new(simulation, warmup, sweeps) }),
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

fn named_size(draft: &Draft) -> Option<usize> {
    draft.get(Setting::Size)?.parse().ok()
}

/// Chains that draw the same numbers can merge, whatever spins they began with. So each stage's
/// stream is a hash of its seed, its other settings and its first spins, though not of a file's name.
fn stream_of_stage(settings: &Settings, spins: &Spins) -> u64 {
    let flags: String = Settings { start: Start::Random, ..settings.clone() }.flags().flatten().collect();
    hash_numbers(&[hash(flags.as_bytes()), hash(bytemuck::cast_slice(spins.as_slice()))])
}
