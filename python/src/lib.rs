//! `dipolab._core`: the public Rust API, with the GIL released. Settings come in as text, and results go out as JSON
//! or numpy arrays. The package in `dipolab/` gives it its Python names.

mod convert;
mod run;
mod scan;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::path::PathBuf;

    use dipolab::{ObservableInfo, Report, SettingInfo};
    use numpy::PyReadonlyArray1;
    use pyo3::prelude::*;

    use crate::convert::{exception, json};
    #[pymodule_export]
    use crate::{run::Run, scan::Scan};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn settings() -> PyResult<String> {
        json(&SettingInfo::all().collect::<Vec<_>>())
    }

    #[pyfunction]
    fn observables() -> PyResult<String> {
        json(&ObservableInfo::all().collect::<Vec<_>>())
    }

    /// Nothing else may hold the array.
    #[pyfunction]
    fn estimate(py: Python<'_>, series: PyReadonlyArray1<'_, f64>) -> PyResult<String> {
        let series = series.as_slice()?;
        json(&py.detach(|| dipolab::estimate(series)))
    }

    /// The report and its figures. It is also saved in `out`, if that is given.
    #[pyfunction]
    fn report(py: Python<'_>, folders: Vec<PathBuf>, out: Option<PathBuf>) -> PyResult<String> {
        py.detach(|| {
            let report = Report::read(&folders).map_err(exception)?;
            out.map(|folder| report.save(folder)).transpose().map_err(exception)?;
            json(&(&report, report.figures()))
        })
    }
}
