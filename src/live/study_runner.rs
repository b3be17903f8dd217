//! A study in the background, through the same scan and report as on the command line.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Duration,
};

use crossbeam_channel::Receiver;

use crate::platform::{Latest, Threads, all_cores, clock};
use crate::study::{
    Folder, Plan, Progress, Scan, Shard, StudyError,
    report::{Data, Report},
};

/// Without a GPU, frames are drawn by the cores that the study needs.
const REDRAW_EVERY: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StudyState {
    Running,
    Stopped,
    /// With the report's page.
    Finished(PathBuf),
    Failed(String),
}

/// Dropping it stops the study. Finished points stay in the folder.
pub struct StudyRunner {
    pub state: StudyState,
    pub progress: Progress,
    pub report: Arc<Report>,
    updates: Receiver<(Progress, Arc<Report>)>,
    outcome: Receiver<Result<Option<PathBuf>, String>>,
    stop: Arc<AtomicBool>,
}

impl StudyRunner {
    pub fn start(threads: &Threads, plan: Plan, folder: PathBuf) -> Self {
        let (latest, updates) = Latest::channel();
        let stop = Arc::new(AtomicBool::new(false));
        let stopped = Arc::clone(&stop);
        let work = move |threads: &Threads| -> Result<Option<PathBuf>, StudyError> {
            let scan = Scan::new(Folder::claim(&folder, &plan, false)?, Shard::WHOLE)?;
            let mut data = Data::of(vec![scan.folder.clone()])?;
            let mut report = Arc::new(Report::new(&data));
            let mut reported = 0;
            let mut next_report = clock::now();
            let mut next_redraw = clock::now();
            let finished = scan.run(all_cores(), &stopped, |progress| {
                let now = clock::now();
                if progress.finished != reported
                    && (now >= next_report || progress.finished == progress.total)
                {
                    data.refresh();
                    report = Arc::new(Report::new(&data));
                    reported = progress.finished;
                    next_report = now + 10 * clock::since(now);
                }
                latest.send((progress, Arc::clone(&report)));
                if now >= next_redraw {
                    threads.wake();
                    next_redraw = now + REDRAW_EVERY;
                }
            })?;
            Ok(finished.then(|| report.save(&folder.join("report"))).transpose()?)
        };
        let outcome = threads.spawn("study", move |threads| work(threads).map_err(|cause| cause.to_string()));
        Self {
            state: StudyState::Running,
            progress: Progress::default(),
            report: Arc::default(),
            updates,
            outcome,
            stop,
        }
    }

    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    pub fn poll(&mut self) {
        if let Ok(outcome) = self.outcome.try_recv() {
            self.state = outcome.map_or_else(StudyState::Failed, |page| {
                page.map_or(StudyState::Stopped, StudyState::Finished)
            });
        }
        if let Ok(update) = self.updates.try_recv() {
            (self.progress, self.report) = update;
        }
    }
}

impl Drop for StudyRunner {
    fn drop(&mut self) {
        self.stop();
    }
}
