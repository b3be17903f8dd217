//! Starting a [`Run`], changing it, and working through its plan.

use std::ops::ControlFlow;

use super::{Error, draft};
use crate::{
    engine::{
        Measurement, Progress, Run, Setting, SettingsError, Simulation, Summary, number::grouped,
        run::MOST_SWEEPS,
    },
    files::Document,
    platform::clock,
    support::named::Named,
};

/// What [`Run::work`] tells whoever watches it.
///
/// ```
/// use std::ops::ControlFlow;
/// use dipolab::{Event, Run};
///
/// let mut run = Run::start(&[("size", "8"), ("or_ratio", "0")])?;
/// run.plan(10, 100)?;
/// let mut energies = Vec::new();
/// let _: ControlFlow<()> = run.work(|_, event| {
///     match event {
///         Event::Measured(row) => energies.push(row.energy),
///         Event::Progress(progress) => eprintln!("{:.0}%", 100.0 * progress.fraction),
///         _ => {}
///     }
///     ControlFlow::Continue(())
/// });
/// assert_eq!(energies.len(), 100);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A measured cycle has ended.
    Measured(Measurement),
    /// Comes every 50 ms or so, within a sweep too.
    Progress(Progress),
}

impl From<Simulation> for Run {
    /// With no sweeps planned.
    fn from(simulation: Simulation) -> Self {
        Self::new(simulation, 0, 0)
    }
}

impl Run {
    /// Begins as `dipolab run` does with these flags, with no sweeps planned. Names may have underscores or hyphens.
    /// What is not named has its default, and `start` may name a file of spins.
    ///
    /// # Errors
    /// If a name is unknown, a value is not allowed, the file of spins cannot be used, or memory is lacking.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8"), ("box_radius", "0")])?;
    /// assert_eq!(run.simulation().settings().or_ratio, 0); // as there is no box to overrelax in
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn start(settings: &[(&str, &str)]) -> Result<Self, Error> {
        Self::of_document(Document::default(), &draft(settings)?)
    }

    /// The chain, with its settings and spins.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8")])?;
    /// assert_eq!(run.simulation().angles().len(), 64);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// What a user should know of how its file was read.
    ///
    /// ```
    /// let run = dipolab::Run::from_ron("(lanes: [(size: 8), (size: 16)])")?;
    /// assert_eq!(run.notes(), ["the file has 2 lanes; this runs the first"]);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// That of its simulation, and a warning more if its file of spins was probably misread.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8"), ("start", "ordered")])?;
    /// assert!(run.summary().final_state.magnetization > 0.999);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn summary(&self) -> Summary {
        let mut summary = self.simulation.summary();
        summary.warnings.extend(self.start_warning.clone());
        summary
    }

    /// Plans to discard `warmup` sweeps and then to measure `sweeps`, in place of what was left. Each is rounded up
    /// to whole cycles. The averages go on.
    ///
    /// # Errors
    /// If either is over 10¹⁵.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8"), ("or_ratio", "10")])?;
    /// run.plan(0, 100)?;
    /// assert_eq!(run.planned(), (0, 110));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn plan(&mut self, warmup: u64, sweeps: u64) -> Result<(), Error> {
        check_lengths(warmup, sweeps)?;
        let per_cycle = self.simulation.settings().sweeps_per_cycle();
        self.warmup_cycles_left = warmup.div_ceil(per_cycle);
        self.cycles_left = sweeps.div_ceil(per_cycle);
        Ok(())
    }

    /// The sweeps still to discard, and those still to measure. A cycle that is under way counts in full.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8")])?;
    /// assert_eq!(run.planned(), (0, 0));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn planned(&self) -> (u64, u64) {
        let sweeps = |cycles: u64| (cycles * self.simulation.settings().sweeps_per_cycle()).min(MOST_SWEEPS);
        (sweeps(self.warmup_cycles_left), sweeps(self.cycles_left))
    }

    /// Does the planned sweeps, unless `watch` breaks off. The run can then be saved, or go on as if it had not stopped.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// use dipolab::{Event, Run};
    ///
    /// let mut run = Run::start(&[("size", "8"), ("seed", "1")])?;
    /// run.plan(0, 1_000_000)?;
    /// let outcome = run.work(|_, event| match event {
    ///     Event::Measured(row) if row.magnetization > 0.7 => Break(row.sweep),
    ///     _ => Continue(()),
    /// });
    /// assert_eq!(outcome, Break(run.summary().sweeps));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn work<B>(&mut self, mut watch: impl FnMut(&Self, Event) -> ControlFlow<B>) -> ControlFlow<B> {
        let cycles_left = |run: &Self| (run.warmup_cycles_left + run.cycles_left) as usize;
        let (began, sweeps, total) = (clock::now(), self.sweeps_left(), cycles_left(self));
        let mut next_report = began + Progress::EVERY;
        while !self.is_finished() {
            if let Some(row) = self.step() {
                watch(self, Event::Measured(row))?;
            }
            let now = clock::now();
            if now >= next_report {
                next_report = now + Progress::EVERY;
                let fraction = (1.0 - self.sweeps_left() / sweeps).max(0.0);
                let finished = total.saturating_sub(cycles_left(self));
                let progress = Progress { finished, total, fraction, seconds_left: None };
                watch(self, Event::Progress(progress.timed_from(began)))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Goes on from the present spins with these settings changed, with new averages and no sweeps planned.
    ///
    /// # Errors
    /// If a value is not allowed, or changes the seed, the start or where the spins are. Nothing changes then.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8")])?;
    /// let before = run.simulation().angles();
    /// run.set(&[("temperature", "0.5")])?;
    /// assert_eq!(run.simulation().angles(), before);
    /// assert!(run.set(&[("size", "16")]).is_err());
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn set(&mut self, settings: &[(&str, &str)]) -> Result<(), Error> {
        let before = self.simulation.settings();
        let settings = draft(settings)?.applied_to(before)?;
        if let Some(setting) =
            [Setting::Seed, Setting::Start].into_iter().find(|s| s.differs(before, &settings))
        {
            let allowed = format!("{}, with which the chain began", setting.text(before));
            let given = setting.text(&settings);
            return Err(SettingsError::NotAllowed { setting: setting.name(), allowed, given }.into());
        }
        self.simulation.reconfigure(settings)?;
        self.begin_anew();
        Ok(())
    }

    /// As [`Simulation::set_angles`], and no sweeps stay planned.
    ///
    /// # Errors
    /// If the angles are not L² finite numbers. Nothing changes then.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8")])?;
    /// run.set_angles(&[0.0; 64])?;
    /// assert!(run.summary().final_state.magnetization > 0.999);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn set_angles(&mut self, angles: &[f64]) -> Result<(), Error> {
        self.simulation.set_angles(angles)?;
        self.begin_anew();
        Ok(())
    }

    /// As [`Simulation::set_threads`]. It is no setting, and is not saved.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8"), ("algorithm", "sublattice")])?;
    /// run.set_threads(4); // of which so small a lattice uses one
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn set_threads(&mut self, threads: usize) {
        self.simulation.set_threads(threads);
    }

    fn begin_anew(&mut self) {
        self.simulation.start_new_averages();
        (self.warmup_cycles_left, self.cycles_left) = (0, 0);
        self.first_rows.clear();
        self.series_file = None;
    }
}

pub(super) fn check_lengths(warmup: u64, sweeps: u64) -> Result<(), Error> {
    match [("warmup", warmup), ("sweeps", sweeps)].into_iter().find(|&(_, length)| length > MOST_SWEEPS) {
        Some((name, length)) => Err(Error::Refused(format!(
            "{name} must be a whole number from 0 to {}, not {}",
            grouped(MOST_SWEEPS),
            grouped(length)
        ))),
        None => Ok(()),
    }
}
