//! The work of one thread at a time in a scan: a lone point, or a whole chain.

use std::{
    collections::VecDeque,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use super::{Folder, Job, Next, Priority, StudyError, Task, folder::Saved, lock};
use crate::{
    engine::Run,
    files::{
        checkpoint,
        series::{EarlierRows, SeriesFile},
    },
    model::Spins,
    platform::{clock, disk::Lock},
};

const REPORT_EVERY: Duration = Duration::from_millis(200);

pub enum News {
    /// Work that is done, in seconds of [`Job::cost`].
    Worked(f64),
    /// So many more points are finished. It is negative if some were lost since the scan began.
    Finished(isize),
    CannotLock(String),
}

pub struct ScanTask {
    folder: Arc<Folder>,
    jobs: Vec<Job>,
    /// When the scan began.
    unfinished: usize,
    checkpoint_every: Duration,
    /// The threads that a point may use. It grows as the other tasks end.
    threads: Arc<AtomicUsize>,
    /// How often another process held its lock.
    refusals: i64,
    lock: Option<Lock>,
    /// The jobs still to run, by index, and whether each is wanted for more than its last spins.
    to_run: VecDeque<(usize, bool)>,
    last_spins: Option<Spins>,
    point: Option<Box<RunningPoint>>,
}

struct RunningPoint {
    job: Job,
    run: Run,
    series: Option<SeriesFile>,
    timer: checkpoint::Timer,
    /// When progress was last reported, and the sweeps that were left then.
    reported: (clock::Instant, f64),
}

impl ScanTask {
    pub fn new(
        folder: Arc<Folder>,
        jobs: Vec<Job>,
        unfinished: usize,
        checkpoint_every: Duration,
        threads: Arc<AtomicUsize>,
    ) -> Self {
        let to_run = VecDeque::new();
        Self {
            folder,
            jobs,
            unfinished,
            checkpoint_every,
            threads,
            refusals: 0,
            lock: None,
            to_run,
            last_spins: None,
            point: None,
        }
    }

    /// Once it has the lock, since another process may have worked on these points meanwhile.
    fn plan(&mut self, send: &dyn Fn(News)) {
        let (folder, jobs) = (&self.folder, &self.jobs);
        let wanted: Vec<_> = (0..jobs.len()).filter(|&place| !folder.is_finished(&jobs[place])).collect();
        send(News::Finished(self.unfinished as isize - wanted.len() as isize));
        let (Some(&first), Some(&last)) = (wanted.first(), wanted.last()) else { return };
        // Where the last spins of a finished stage are lost, it is run again to get them.
        let saved = (1..=first).rev().find_map(|place| Some((place, folder.last_spins(&jobs[place - 1])?)));
        let (from, spins) = saved.unzip();
        self.last_spins = spins;
        self.to_run =
            (from.unwrap_or(0)..=last).map(|place| (place, wanted.binary_search(&place).is_ok())).collect();
    }

    /// From the point's checkpoint, if it has one.
    fn begin(&mut self, place: usize, is_wanted: bool) -> Result<RunningPoint, StudyError> {
        let job = self.jobs[place].clone();
        let (run, earlier) = match self.folder.resume(&job) {
            Saved::Run(run, earlier) => (*run, earlier),
            Saved::TooLong(refusal) => return Err(refusal.into()),
            Saved::Nothing | Saved::Damaged(_) => {
                (job.start(self.last_spins.take())?, EarlierRows::default())
            }
        };
        let series = is_wanted.then(|| self.folder.open_series(&job, &run, &earlier)).transpose()?;
        let (timer, reported) =
            (checkpoint::Timer::new(self.checkpoint_every), (clock::now(), run.sweeps_left()));
        Ok(RunningPoint { job, run, series, timer, reported })
    }
}

impl RunningPoint {
    /// The series first, since a checkpoint must never be ahead of its rows. Returns the bytes of the series.
    fn save(&mut self, folder: &Folder) -> Result<Option<u64>, StudyError> {
        let series_bytes = self.series.as_mut().map(SeriesFile::save).transpose()?;
        self.timer.save(&folder.checkpoint_of(&self.job), &self.run)?;
        Ok(series_bytes)
    }
}

impl Task for ScanTask {
    type Message = News;

    /// What another process is working on is left to the end, and then waited for.
    fn priority(&self) -> Priority {
        [if self.lock.is_some() { -1 } else { self.refusals }, 0, 0]
    }

    fn step(&mut self, send: &dyn Fn(News)) -> Result<Next, StudyError> {
        if self.lock.is_none() {
            let Some(lock) = lock::take(&self.folder.path, &self.jobs[0].name) else {
                self.refusals += 1;
                return Ok(Next::Wait(if self.refusals > 1 { lock::POLL } else { Duration::ZERO }));
            };
            lock.failure().into_iter().for_each(|cause| send(News::CannotLock(cause.to_string())));
            self.lock = Some(lock);
            self.plan(send);
        }
        let Some(point) = &mut self.point else {
            let Some((place, is_wanted)) = self.to_run.pop_front() else { return Ok(Next::Done) };
            self.point = Some(Box::new(self.begin(place, is_wanted)?));
            return Ok(Next::GoOn);
        };
        point.run.simulation.set_threads(self.threads.load(Relaxed));
        if let Some((row, series)) = point.run.step().zip(point.series.as_mut()) {
            series.push(&row)?;
        }
        if point.run.is_finished() || clock::since(point.reported.0) > REPORT_EVERY {
            send(News::Worked((point.reported.1 - point.run.sweeps_left()) * point.job.cost_of_sweep()));
            point.reported = (clock::now(), point.run.sweeps_left());
        }
        if point.run.is_finished() {
            if let Some(series_bytes) = point.save(&self.folder)? {
                point.series = None;
                self.folder.save_point(&point.job, &point.run, series_bytes)?;
                send(News::Worked(point.job.cost_of_point()));
                send(News::Finished(1));
            }
            self.last_spins = self.point.take().map(|point| point.run.simulation.spins().clone());
        } else if point.timer.is_due() {
            point.save(&self.folder)?;
        }
        Ok(Next::GoOn)
    }

    fn stop(&mut self) -> Result<(), StudyError> {
        self.point.as_mut().map_or(Ok(()), |point| point.save(&self.folder).map(drop))
    }
}
