//! A scan, which one thread runs while another watches it and may stop it.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use dipolab::{Progress, ScanOptions};
use pyo3::prelude::*;

use crate::convert::{Named, borrowed, exception};

#[pyclass(frozen, module = "dipolab._core")]
pub struct Scan {
    scan: dipolab::Scan,
    progress: Mutex<Progress>,
    is_stopped: AtomicBool,
}

#[pymethods]
impl Scan {
    #[new]
    fn new(
        py: Python<'_>,
        folder: PathBuf,
        settings: Named,
        lengths: (u64, u64),
        chain: Option<String>,
        jobs: Option<usize>,
        shard: (u64, u64),
    ) -> PyResult<Self> {
        let mut options = ScanOptions::default();
        (options.warmup, options.sweeps) = lengths;
        (options.chain, options.jobs, options.shard) = (chain, jobs, shard);
        let scan =
            py.detach(|| dipolab::Scan::new(folder, &borrowed(&settings), &options)).map_err(exception)?;
        Ok(Self { scan, progress: Mutex::default(), is_stopped: AtomicBool::new(false) })
    }

    /// Its notes and then its warnings, to which more may come while it runs.
    fn remarks(&self) -> Vec<String> {
        [self.scan.notes(), &self.scan.warnings()].concat()
    }

    fn run(&self, py: Python<'_>) -> PyResult<bool> {
        let watch = |progress| {
            *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
            if self.is_stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        py.detach(|| self.scan.run(watch)).map_err(exception)
    }

    /// The finished points, all points, and the share of the work that is done.
    fn progress(&self) -> (usize, usize, f64) {
        let progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        (progress.finished, progress.total, progress.fraction)
    }

    fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }
}
