//! Running the unfinished points of a folder on several threads.

use std::{
    sync::{
        Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use crossbeam_channel::RecvTimeoutError;

use super::{Folder, Job, StudyError, all_cores, cost, folder::Saved, in_parallel, lock};
use crate::{
    engine::{Run, run::MOST_KEPT_ROWS},
    files::{
        Lock, checkpoint,
        series::{Past, SeriesFile},
    },
    model::Spins,
};

const REPORT_EVERY: Duration = Duration::from_millis(200);

/// Every `count`-th point or chain, from number `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub finished: usize,
    pub total: usize,
    /// Of the work that was left at the start.
    pub fraction: f64,
    pub seconds_left: Option<f64>,
}

pub struct Scan {
    pub folder: Folder,
    /// In this shard.
    pub total: usize,
    /// Each with the lengths that it still has to run.
    pub unfinished: Vec<Job>,
    /// On skipped, damaged and resumed points.
    pub notes: Vec<String>,
    pub checkpoint_every: Duration,
    /// Set while it runs, if a point cannot be locked.
    pub lock_failure: OnceLock<String>,
    tasks: Vec<Task>,
}

/// The work of one thread at a time: a lone point, or a whole chain.
struct Task {
    jobs: Vec<Job>,
    /// When the scan began.
    unfinished: usize,
}

/// What the threads of a running scan share.
struct Crew<'a> {
    scan: &'a Scan,
    stop: &'a AtomicBool,
    total_cost: f64,
    progress: Mutex<Progress>,
}

impl Scan {
    pub fn new(folder: Folder, shard: Shard) -> Result<Self, StudyError> {
        let (jobs, notes) = folder.plan.jobs()?;
        let mut scan = Self {
            folder,
            total: 0,
            unfinished: Vec::new(),
            notes,
            checkpoint_every: checkpoint::DEFAULT_INTERVAL,
            lock_failure: OnceLock::new(),
            tasks: Vec::new(),
        };
        let chains = jobs.chunk_by(Job::shares_chain_with).zip(0..);
        for (chain, _) in chains.filter(|(_, number)| number % shard.count == shard.index) {
            let left: Vec<_> = chain.iter().filter_map(|job| scan.work_left(job)).collect();
            scan.total += chain.len();
            if !left.is_empty() {
                scan.tasks.push(Task { jobs: chain.to_vec(), unfinished: left.len() });
                scan.unfinished.extend(left);
            }
        }
        Ok(scan)
    }

    /// The job, less what is saved of it. `None` if it is finished.
    fn work_left(&mut self, job: &Job) -> Option<Job> {
        let is_short = match self.folder.read_point(job) {
            Ok(Some((point, _))) if job.is_met_by(&point.summary) => return None,
            Ok(point) => point.is_some(),
            Err(damage) => {
                self.notes.push(format!("{damage}; running that point again"));
                false
            }
        };
        match self.folder.resume(job) {
            Saved::Run(run, _) => {
                let per_cycle = job.settings.sweeps_per_cycle();
                let (warmup, sweeps) = (run.warmup_cycles_left * per_cycle, run.cycles_left * per_cycle);
                return Some(Job { warmup, sweeps, ..job.clone() });
            }
            Saved::Damaged(damage) => self.notes.push(format!("{damage}; that point starts from sweep 0")),
            Saved::Nothing if is_short => {
                let note = "finished points that have no checkpoint are run again from sweep 0".to_owned();
                if !self.notes.contains(&note) {
                    self.notes.push(note);
                }
            }
            Saved::Nothing | Saved::TooLong(_) => {}
        }
        Some(job.clone())
    }

    /// The seconds and the bytes that some runs will take here, roughly.
    pub fn forecast(jobs: &[Job], threads: usize) -> (f64, f64) {
        let costs = || jobs.chunk_by(Job::shares_chain_with).map(|chain| chain.iter().map(Job::cost).sum());
        let (total, longest) = (costs().sum::<f64>(), costs().fold(0.0, f64::max));
        let seconds = longest.max(total / threads.min(all_cores()) as f64) * cost::machine_factor(threads);
        (seconds, jobs.iter().map(|job| job.bytes() + checkpoint_bytes(job)).sum())
    }

    /// Runs until every point is finished, one fails, or `stop` is set, which a failure also does.
    /// Returns whether all are finished. `watch` is called on this thread, a few times a second.
    pub fn run(
        &self,
        threads: usize,
        stop: &AtomicBool,
        mut watch: impl FnMut(Progress),
    ) -> Result<bool, StudyError> {
        let progress = Progress {
            finished: self.total - self.unfinished.len(),
            total: self.total,
            ..Progress::default()
        };
        let total_cost = self.unfinished.iter().map(Job::cost).sum::<f64>().max(1e-9);
        let crew = &Crew { scan: self, stop, total_cost, progress: Mutex::new(progress) };
        let (began, (sender, ending)) = (Instant::now(), crossbeam_channel::bounded(1));
        let outcome = thread::scope(|scope| {
            let spawned =
                thread::Builder::new().spawn_scoped(scope, move || sender.send(crew.work(threads)).ok());
            if spawned.is_err() {
                return crew.work(1);
            }
            loop {
                let (progress, seconds) = (*crew.progress(), began.elapsed().as_secs_f64());
                let seconds_left = (seconds > 1.0 && progress.fraction > 0.0)
                    .then(|| seconds * (1.0 / progress.fraction - 1.0));
                watch(Progress { seconds_left, ..progress });
                match ending.recv_timeout(REPORT_EVERY) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Timeout) => {}
                    // The thread has panicked, which the scope passes on.
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                }
            }
        });
        lock::remove_leftovers(&self.folder.path);
        let progress = *crew.progress();
        watch(progress);
        outcome.map(|()| progress.finished == self.total)
    }
}

/// As base64: the spins, the first rows, and the bins of the statistics.
fn checkpoint_bytes(job: &Job) -> f64 {
    let spins = job.settings.geometry().site_count() as f64;
    11.0 * spins + (43.0 + 130.0) * job.cycles().min(MOST_KEPT_ROWS as u64) as f64
}

impl Crew<'_> {
    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What another process is working on is left to the end, and then waited for.
    fn work(&self, threads: usize) -> Result<(), StudyError> {
        let folder = &self.scan.folder.path;
        let (put_off, later) = crossbeam_channel::unbounded();
        in_parallel(self.scan.tasks.iter(), threads, self.stop, |task| {
            let Some(lock) = lock::take(folder, &task.jobs[0].name) else {
                put_off.send(task).ok();
                return Ok(());
            };
            self.run_task(task, &lock)
        })?;
        in_parallel(later.try_iter().take(later.len()), threads, self.stop, |task| {
            let Some(lock) = lock::wait_for(folder, &task.jobs[0].name, self.stop) else { return Ok(()) };
            self.run_task(task, &lock)
        })
    }

    fn run_task(&self, Task { jobs, unfinished }: &Task, lock: &Lock) -> Result<(), StudyError> {
        if let Some(cause) = lock.failure() {
            self.scan.lock_failure.get_or_init(|| cause.to_string());
        }
        let folder = &self.scan.folder;
        // Another process may have worked on these since the scan began.
        let to_do: Vec<_> = (0..jobs.len()).filter(|&place| !folder.is_finished(&jobs[place])).collect();
        {
            let mut progress = self.progress();
            progress.finished = (progress.finished + unfinished).saturating_sub(to_do.len());
        }
        let (Some(&first), Some(&last)) = (to_do.first(), to_do.last()) else { return Ok(()) };
        // Where the last spins of a finished stage are lost, it is run again to get them.
        let (from, mut spins) = (1..=first)
            .rev()
            .find_map(|place| Some((place, Some(folder.last_spins(&jobs[place - 1])?))))
            .unwrap_or((0, None));
        for (place, job) in jobs.iter().enumerate().take(last + 1).skip(from) {
            let Some(run) = self.run_job(job, spins, to_do.binary_search(&place).is_ok())? else { break };
            spins = Some(run.simulation.spins().clone());
        }
        Ok(())
    }

    /// Goes on from the point's checkpoint if it has one, and leaves one. `None` if it was stopped.
    /// Unless `is_wanted`, it is run only for its last spins.
    fn run_job(&self, job: &Job, spins: Option<Spins>, is_wanted: bool) -> Result<Option<Run>, StudyError> {
        if self.stop.load(Relaxed) {
            return Ok(None);
        }
        let (folder, path) = (&self.scan.folder, self.scan.folder.checkpoint_of(job));
        let (mut run, past) = match folder.resume(job) {
            Saved::Run(run, past) => (*run, past),
            Saved::TooLong(refusal) => return Err(refusal.into()),
            Saved::Nothing | Saved::Damaged(_) => (job.start(spins)?, Past::default()),
        };
        let mut series = is_wanted.then(|| folder.open_series(job, &run, &past)).transpose()?;
        let mut timer = checkpoint::Timer::new(self.scan.checkpoint_every);
        let (mut reported_at, mut reported_left) = (Instant::now(), run.sweeps_left());
        while !run.is_finished() && !self.stop.load(Relaxed) {
            if let Some((row, series)) = run.step().zip(series.as_mut()) {
                series.push(&row)?;
            }
            if run.is_finished() || reported_at.elapsed() > REPORT_EVERY {
                self.add_progress((reported_left - run.sweeps_left()) * job.cost_of_sweep());
                (reported_at, reported_left) = (Instant::now(), run.sweeps_left());
            }
            if timer.is_due() {
                series.as_mut().map(SeriesFile::save).transpose()?;
                timer.save(&path, &run)?;
            }
        }
        let series_bytes = series.map(|mut series| series.save()).transpose()?;
        checkpoint::save(&path, &run)?;
        if let Some(series_bytes) = series_bytes.filter(|_| run.is_finished()) {
            folder.save_point(job, &run, series_bytes)?;
            self.add_progress(job.cost_of_point());
            self.progress().finished += 1;
        }
        Ok(run.is_finished().then_some(run))
    }

    fn add_progress(&self, cost: f64) {
        let mut progress = self.progress();
        progress.fraction = (progress.fraction + cost / self.total_cost).min(1.0);
    }
}
