//! One run, which any thread may use. Sweeps are done some 50 ms at a time, so that Python handles signals in between.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::{Mutex, PoisonError},
};

use dipolab::{Error, SettingsError};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::{prelude::*, types::PyDict};

use crate::convert::{Named, borrowed, exception, json};

#[pyclass(frozen, module = "dipolab._core")]
pub struct Run(Mutex<dipolab::Run>);

impl Run {
    fn made_by(py: Python<'_>, make: impl FnOnce() -> Result<dipolab::Run, Error> + Send) -> PyResult<Self> {
        Ok(Self(Mutex::new(py.detach(make).map_err(exception)?)))
    }

    /// Nobody holds the GIL and the lock at once, so the two cannot deadlock.
    fn with<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut dipolab::Run) -> T + Send) -> T {
        py.detach(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Run {
    #[staticmethod]
    fn start(py: Python<'_>, settings: Named) -> PyResult<Self> {
        Self::made_by(py, || dipolab::Run::start(&borrowed(&settings)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::made_by(py, || dipolab::Run::load(path))
    }

    #[staticmethod]
    fn from_ron(py: Python<'_>, text: &str) -> PyResult<Self> {
        Self::made_by(py, || dipolab::Run::from_ron(text))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.with(py, |run| run.save(path)).map_err(exception)
    }

    fn to_ron(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run| run.to_ron()).map_err(exception)
    }

    fn notes(&self, py: Python<'_>) -> Vec<String> {
        self.with(py, |run| run.notes().to_vec())
    }

    fn settings(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run| json(run.simulation().settings()))
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run| json(&run.summary()))
    }

    /// Its picture as a PNG file, its summary as a table, and its warnings.
    fn view(&self, py: Python<'_>, width: u32) -> PyResult<(Vec<u8>, String, Vec<String>)> {
        self.with(py, |run| {
            let summary = run.summary();
            Ok((run.simulation().to_png(width).map_err(exception)?, summary.to_string(), summary.warnings))
        })
    }

    fn angles<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.with(py, |run| run.simulation().angles()).into_pyarray(py)
    }

    fn positions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.with(py, |run| run.simulation().positions().into_flattened()).into_pyarray(py)
    }

    /// Nothing else may hold the array.
    fn set_angles(&self, py: Python<'_>, angles: PyReadonlyArray1<'_, f64>) -> PyResult<()> {
        let angles = angles.as_slice()?;
        self.with(py, |run| run.set_angles(angles)).map_err(|error| match error {
            // These angles are no start.
            Error::Settings(SettingsError::UnusableStart(cause)) => exception(Error::Refused(cause)),
            other => exception(other),
        })
    }

    fn set(&self, py: Python<'_>, settings: Named) -> PyResult<()> {
        self.with(py, |run| run.set(&borrowed(&settings))).map_err(exception)
    }

    fn set_threads(&self, py: Python<'_>, threads: usize) {
        self.with(py, |run| run.set_threads(threads));
    }

    /// Discards some of these sweeps, and returns how many are left. None of them stay planned.
    fn warm_up(&self, py: Python<'_>, sweeps: u64) -> PyResult<u64> {
        let some = |run: &mut dipolab::Run| {
            run.plan(sweeps, 0)?;
            let _ = run.work(|_, _| ControlFlow::Break(()));
            let (left, _) = run.planned();
            run.plan(0, 0).map(|()| left)
        };
        self.with(py, some).map_err(exception)
    }

    /// The same for measured sweeps, with their series. The warm-up that a checkpoint had left comes first.
    fn measure<'py>(
        &self,
        py: Python<'py>,
        sweeps: u64,
        also: Vec<String>,
    ) -> PyResult<(u64, Bound<'py, PyDict>)> {
        let also: Vec<_> = also.iter().map(String::as_str).collect();
        let some = |run: &mut dipolab::Run| {
            run.plan(run.planned().0, sweeps)?;
            let series = run.record(&also, |_| ControlFlow::Break(()));
            let (warmup, left) = run.planned();
            run.plan(warmup, 0)?;
            Ok((left, series?))
        };
        let (left, series) = self.with(py, some).map_err(exception)?;
        let columns = PyDict::new(py);
        // Signed, since numpy turns a sum of signed and unsigned integers into floats.
        columns.set_item("sweep", PyArray1::from_iter(py, series.sweep.into_iter().map(u64::cast_signed)))?;
        for (name, values) in series.columns {
            columns.set_item(name, values.into_pyarray(py))?;
        }
        Ok((left, columns))
    }
}
