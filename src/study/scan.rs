//! Running the unfinished points of a folder on several threads.

use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use super::{
    Folder, Job, Scheduler, StudyError, cost,
    folder::Saved,
    lock,
    scan_task::{News, ScanTask},
};
use crate::{
    engine::{Progress, run::MOST_KEPT_ROWS},
    files::checkpoint,
    platform::{self, Threads, all_cores, clock},
};

/// How often a running scan looks whether it is to stop.
const POLL: Duration = Duration::from_millis(5);

/// Every `count`-th point or chain, from number `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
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
    /// Each lone point or whole chain that has work left, with the number of its unfinished points.
    tasks: Vec<(Vec<Job>, usize)>,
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
                scan.tasks.push((chain.to_vec(), left.len()));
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

    /// Runs until every point is finished, one fails, or `stop` is set.
    /// Returns whether all are finished. `watch` is called on this thread, many times a second.
    pub fn run(
        &self,
        threads: usize,
        stop: &AtomicBool,
        mut watch: impl FnMut(Progress),
    ) -> Result<bool, StudyError> {
        let (machine, workers) = (Threads::new(|| ()), threads.clamp(1, self.tasks.len().max(1)));
        let (mut scheduler, folder) = (Scheduler::new(&machine, workers), Arc::new(self.folder.clone()));
        let (cores, threads_each) = (threads.min(all_cores()), Arc::new(AtomicUsize::new(1)));
        for (jobs, unfinished) in &self.tasks {
            scheduler.add(ScanTask::new(
                Arc::clone(&folder),
                jobs.clone(),
                *unfinished,
                self.checkpoint_every,
                Arc::clone(&threads_each),
            ));
        }
        scheduler.allow_cores(workers);

        let mut progress = Progress {
            finished: self.total - self.unfinished.len(),
            total: self.total,
            ..Progress::default()
        };
        let total_cost = self.unfinished.iter().map(Job::cost).sum::<f64>().max(1e-9);
        let (began, mut next_report) = (clock::now(), clock::now());
        let outcome = loop {
            if stop.load(Relaxed) {
                scheduler.cancel();
            }
            for news in scheduler.messages() {
                match news {
                    News::Worked(cost) => {
                        progress.fraction = (progress.fraction + cost / total_cost).min(1.0)
                    }
                    News::Finished(points) => {
                        progress.finished = progress.finished.saturating_add_signed(points)
                    }
                    News::CannotLock(cause) => drop(self.lock_failure.set(cause)),
                }
            }
            threads_each.store(cores / scheduler.unfinished().max(1), Relaxed);
            if let Some(outcome) = scheduler.outcome() {
                break outcome;
            } else if clock::now() >= next_report {
                watch(progress.timed_from(began));
                next_report = clock::now() + Progress::EVERY;
            }
            platform::sleep(machine.step_unthreaded().unwrap_or(POLL).min(POLL));
        };
        lock::remove_leftovers(&self.folder.path);
        watch(progress);
        outcome.map(|()| progress.finished == self.total)
    }
}

/// As base64: the spins, the first rows, and the bins of the statistics, with the 14 channels of a usual run.
fn checkpoint_bytes(job: &Job) -> f64 {
    let spins = job.settings.geometry().site_count() as f64;
    11.0 * spins + (43.0 + 150.0) * job.cycles().min(MOST_KEPT_ROWS as u64) as f64
}
