//! Running the unfinished points of a folder on several threads.

use std::{
    collections::HashSet,
    num::NonZero,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::{Duration, Instant},
};

use crossbeam_channel::{RecvTimeoutError, Sender};

use super::{Folder, Job, Plan, StudyError, cost, plan::hash};
use crate::{
    engine::{Draft, Setting, Start},
    files::{LaneEntry, Setup},
    support::named::Named,
};

const REPORT_EVERY: Duration = Duration::from_millis(200);

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

/// Every `count`-th point, from number `index` on.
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
    pub unfinished: Vec<Job>,
    /// On skipped and damaged points.
    pub notes: Vec<String>,
}

enum News {
    Worked(f64),
    Finished(Result<(), StudyError>),
}

impl Job {
    /// Reads the start file, if there is one.
    fn setup(&self) -> Result<Setup, StudyError> {
        let mut draft = Draft::default();
        for &setting in Setting::VALUES.iter().filter(|&&setting| setting != Setting::Size || self.names_size)
        {
            draft.set(setting, &setting.text(&self.settings)).map_err(crate::files::SetupError::from)?;
        }
        Ok(Setup::of_lanes(&Draft::default(), vec![LaneEntry::default()], &draft)?.remove(0))
    }
}

impl Plan {
    /// Reads each start file, so that a bad one is found before anything is run or written.
    pub fn note_start_files(&mut self, jobs: &[Job]) -> Result<(), StudyError> {
        let mut seen = HashSet::new();
        let from_files = jobs.iter().filter(|job| matches!(job.settings.start, Start::File(_)));
        for job in from_files.filter(|job| seen.insert((job.settings.start.to_string(), job.settings.size))) {
            let spins = job.setup()?.spins;
            self.start_files.extend(
                spins.map(|spins| {
                    (job.settings.start.to_string(), hash(bytemuck::cast_slice(spins.as_slice())))
                }),
            );
        }
        Ok(())
    }
}

impl Scan {
    pub fn new(folder: Folder, shard: Shard) -> Result<Self, StudyError> {
        let (jobs, mut notes) = folder.plan.jobs()?;
        let own = jobs.into_iter().zip(0..).filter(|(_, index)| index % shard.count == shard.index);
        let mut unfinished: Vec<_> = own.map(|(job, _)| job).collect();
        let total = unfinished.len();
        unfinished.retain(|job| {
            let point = folder
                .read_point(job)
                .inspect_err(|damage| notes.push(format!("{damage}; running that point again")));
            !matches!(point, Ok(Some(_)))
        });
        Ok(Self { folder, total, unfinished, notes })
    }

    /// The seconds and the bytes that some runs will take here, roughly.
    pub fn forecast(jobs: &[Job], threads: usize) -> (f64, f64) {
        let (total, longest) =
            jobs.iter().map(Job::cost).fold((0.0, 0.0_f64), |(sum, max), cost| (sum + cost, max.max(cost)));
        let seconds = longest.max(total / threads.min(all_cores()) as f64) * cost::machine_factor(threads);
        (seconds, jobs.iter().map(Job::bytes).sum())
    }

    /// Runs until every point is finished, one fails, or `stop` is set, which a failure also does.
    /// Returns whether all are finished. `watch` is called on this thread, a few times a second.
    pub fn run(
        &self,
        threads: usize,
        stop: &AtomicBool,
        mut watch: impl FnMut(Progress),
    ) -> Result<bool, StudyError> {
        let (queue, next_job) = crossbeam_channel::unbounded();
        self.unfinished.iter().try_for_each(|job| queue.send(job)).ok();
        let (reporter, news) = crossbeam_channel::unbounded();
        let (began, total_cost) = (Instant::now(), self.unfinished.iter().map(Job::cost).sum::<f64>());
        let mut progress = Progress {
            finished: self.total - self.unfinished.len(),
            total: self.total,
            ..Progress::default()
        };
        let mut outcome = Ok(());
        std::thread::scope(|scope| {
            for reporter in std::iter::repeat_n(reporter, threads.min(self.unfinished.len())) {
                let next_job = &next_job;
                scope.spawn(move || {
                    for job in next_job.try_iter().take_while(|_| !stop.load(Relaxed)) {
                        if let Some(result) = self.run_job(job, stop, &reporter).transpose() {
                            reporter.send(News::Finished(result)).ok();
                        }
                    }
                });
            }
            let mut due = Instant::now();
            loop {
                match news.recv_deadline(due) {
                    Ok(News::Worked(cost)) => {
                        progress.fraction = (progress.fraction + cost / total_cost.max(1e-9)).min(1.0)
                    }
                    Ok(News::Finished(Ok(()))) => progress.finished += 1,
                    Ok(News::Finished(failure)) => {
                        stop.store(true, Relaxed);
                        outcome = failure;
                    }
                    Err(RecvTimeoutError::Timeout) => {
                        let seconds = began.elapsed().as_secs_f64();
                        progress.seconds_left = (seconds > 1.0 && progress.fraction > 0.0)
                            .then(|| seconds * (1.0 / progress.fraction - 1.0));
                        watch(progress);
                        due = Instant::now() + REPORT_EVERY;
                    }
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        });
        watch(progress);
        outcome.map(|()| progress.finished == self.total)
    }

    /// `None` if it was stopped.
    fn run_job(
        &self,
        job: &Job,
        stop: &AtomicBool,
        reporter: &Sender<News>,
    ) -> Result<Option<()>, StudyError> {
        let mut run = job.setup()?.start(job.warmup, job.sweeps)?;
        run.series = Some(Vec::new());
        let (mut reported_at, mut left) = (Instant::now(), run.sweeps_left());
        while !run.is_finished() {
            if stop.load(Relaxed) {
                return Ok(None);
            }
            if run.step() && !run.cycles_left.is_multiple_of(job.stride()) {
                run.series.as_mut().and_then(Vec::pop);
            }
            if run.is_finished() || reported_at.elapsed() > REPORT_EVERY {
                reporter.send(News::Worked((left - run.sweeps_left()) * job.cost_of_sweep())).ok();
                (reported_at, left) = (Instant::now(), run.sweeps_left());
            }
        }
        Ok(Some(self.folder.save_point(job, &run)?))
    }
}
