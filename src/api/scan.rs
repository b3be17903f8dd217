//! A grid of runs in a folder, as `dipolab scan` makes it.

use std::{
    ops::ControlFlow,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use super::{Error, named, run::check_lengths, saving::check_memory};
use crate::{
    engine::{
        Progress, Setting, Settings,
        run::{DEFAULT_SWEEPS, DEFAULT_WARMUP},
    },
    files::checkpoint,
    platform::all_cores,
    study::{self, Folder, Grid, Plan, Shard},
};

/// How a [`Scan`] runs its points. Start from the default, and change what you need.
///
/// ```
/// let mut options = dipolab::ScanOptions::default();
/// assert_eq!((options.warmup, options.sweeps), (2_000, 20_000));
/// options.chain = Some("field_x".into());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanOptions {
    /// The sweeps that each point discards.
    pub warmup: u64,
    /// The sweeps that each point measures.
    pub sweeps: u64,
    /// A setting whose values are visited in their order, each from the last spins of the one before.
    pub chain: Option<String>,
    /// The points to run at a time, from 1 to 4096. `None` is one for each core.
    pub jobs: Option<usize>,
    /// (I, N): only every N-th point or chain is run, from number I on.
    pub shard: (u64, u64),
    /// The longest time between two checkpoints of a point.
    pub checkpoint_every: Duration,
    /// The command line turns a lack of memory into a message, so it need not go by a forecast.
    pub(crate) checks_memory: bool,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self {
            warmup: DEFAULT_WARMUP,
            sweeps: DEFAULT_SWEEPS,
            chain: None,
            jobs: None,
            shard: (0, 1),
            checkpoint_every: checkpoint::DEFAULT_INTERVAL,
            checks_memory: true,
        }
    }
}

impl ScanOptions {
    pub(crate) const MOST_JOBS: usize = 4096;

    pub(crate) fn threads(&self) -> usize {
        self.jobs.unwrap_or_else(all_cores)
    }

    fn check(&self) -> Result<(), Error> {
        let (index, count) = self.shard;
        if !(1..=Self::MOST_JOBS).contains(&self.jobs.unwrap_or(1)) {
            return Err(Error::Refused(format!("jobs must be a whole number from 1 to {}", Self::MOST_JOBS)));
        } else if index >= count {
            return Err(Error::Refused(format!(
                "shard must be I/N with I from 0 to N − 1, not {index}/{count}"
            )));
        }
        check_lengths(self.warmup, self.sweeps)
    }
}

/// A grid of runs, in a folder that the command line and the window can carry on, extend and report.
///
/// ```
/// use dipolab::{Report, Scan, ScanOptions};
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
///
/// let grid = [("algorithm", "sublattice"), ("size", "4,6"), ("temperature", "0.8:1.0:0.1")];
/// let scan = Scan::new(folder, &grid, &ScanOptions::default())?;
/// scan.run(|_| std::ops::ControlFlow::Continue(()))?;
/// assert_eq!(Report::read(&[folder])?.runs().len(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scan {
    pub(crate) points: study::Scan,
    threads: usize,
    warnings: Vec<String>,
}

impl Scan {
    /// Makes the folder, or takes up one that holds the same grid or a smaller one. Each setting comes with a list or
    /// a range, written as for `dipolab scan`, and may come several times.
    ///
    /// # Errors
    /// If a name, a value or an option is not allowed, or the folder holds another scan or cannot be written.
    ///
    /// ```
    /// use dipolab::{Scan, ScanOptions};
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    ///
    /// Scan::new(folder, &[("size", "8,16")], &ScanOptions::default())?;
    /// assert!(Scan::new(folder, &[("size", "8,16"), ("size", "32")], &ScanOptions::default()).is_ok());
    /// assert!(Scan::new(folder, &[("size", "64")], &ScanOptions::default()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(
        folder: impl AsRef<Path>,
        settings: &[(&str, &str)],
        options: &ScanOptions,
    ) -> Result<Self, Error> {
        let lists = named::lists(settings)?;
        let chain = options.chain.as_deref().map(named::setting).transpose()?;
        let grid = Grid { chain, ..Grid::new(&lists, options.warmup, options.sweeps)? };
        let first_seed = grid.values.get(&Setting::Seed).and_then(|seeds| seeds.first()?.parse().ok());
        let plan = Plan::new(vec![grid], None, first_seed.unwrap_or(Settings::default().seed));
        let mut scan = Self::of_plan(folder.as_ref(), plan, first_seed.is_some(), options)?;
        scan.warnings.splice(..0, lists.iter().flat_map(|(setting, values)| values.warnings(*setting)));
        Ok(scan)
    }

    /// The plan has its own lengths and chains, so those of the options are not used.
    pub(crate) fn of_plan(
        folder: &Path,
        mut plan: Plan,
        seed_is_given: bool,
        options: &ScanOptions,
    ) -> Result<Self, Error> {
        options.check()?;
        let (jobs, skipped) = plan.jobs()?;
        if jobs.is_empty() {
            return Err(Error::Refused(format!("no point is left to run: {}", skipped.join("; "))));
        }
        let largest =
            jobs.iter().max_by_key(|job| (job.settings.size, !job.settings.geometry().is_periodic()));
        largest.filter(|_| options.checks_memory).map_or(Ok(()), |job| check_memory(&job.settings))?;
        let (starts, (index, count)) = (plan.note_start_files(&jobs)?, options.shard);
        let mut points =
            study::Scan::new(Folder::claim(folder, &plan, seed_is_given)?, Shard { index, count })?;
        points.checkpoint_every = options.checkpoint_every;
        points.notes.splice(..0, starts.iter().flat_map(|start| start.notes.clone()));
        let warnings = starts.into_iter().filter_map(|start| start.warning).collect();
        Ok(Self { points, threads: options.threads(), warnings })
    }

    /// On points that are skipped or run again, and on how files of spins were read.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    /// let scan = dipolab::Scan::new(folder, &[("box_radius", "0,2"), ("or_ratio", "5")], &Default::default())?;
    /// assert!(scan.notes()[0].starts_with("skipped --box-radius 0"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.points.notes
    }

    /// On what was probably meant otherwise. While it runs, one more comes if its points cannot be locked.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    /// let scan = dipolab::Scan::new(folder, &[("temperature", "0.5:1:11")], &Default::default())?;
    /// assert!(scan.warnings()[0].contains("a step, not a count"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        let of_locks = self.points.lock_failure.get().map(|cause| {
            let folder = self.points.folder.path.display();
            format!("cannot lock the points of {folder}: {cause}; run at once only the shards of one command")
        });
        self.warnings.iter().cloned().chain(of_locks).collect()
    }

    /// Runs the unfinished points, and returns whether all are then finished. `watch` is called on this thread, every
    /// 50 ms or so and at the end. If it breaks off, each running point saves a checkpoint first.
    ///
    /// # Errors
    /// If a point cannot be saved. The others stop too.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    /// let mut options = dipolab::ScanOptions::default();
    /// options.sweeps = 1_000_000_000;
    /// let scan = dipolab::Scan::new(folder, &[("size", "8")], &options)?;
    /// let is_finished = scan.run(|_| std::ops::ControlFlow::Break(()))?;
    /// assert!(!is_finished);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(&self, mut watch: impl FnMut(Progress) -> ControlFlow<()>) -> Result<bool, Error> {
        let stop = AtomicBool::new(false);
        Ok(self.points.run(self.threads, &stop, |progress| {
            stop.fetch_or(watch(progress).is_break(), Relaxed);
        })?)
    }
}
