//! The measurements of a [`Run`], in memory.

use std::ops::ControlFlow;

use super::{Error, Event, FurtherColumns};
use crate::{
    engine::{Progress, Run},
    files::series::HEADER,
};

/// A value in each column for each measured cycle, as `dipolab run --series` writes them.
///
/// ```
/// let mut run = dipolab::Run::start(&[("size", "8"), ("or_ratio", "4")])?;
/// run.plan(10, 15)?;
/// let series = run.record(&[], |_| std::ops::ControlFlow::Continue(()))?;
/// assert_eq!(series.sweep, [15, 20, 25]);
/// assert_eq!(series.columns[0].0, "energy");
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The sweeps done since the start, warm-up included.
    pub sweep: Vec<u64>,
    /// The name and the values of `energy`, `magnetization`, `mx`, `my` and each further column.
    pub columns: Vec<(String, Vec<f64>)>,
}

impl Series {
    /// The values under a name.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8")])?;
    /// run.plan(0, 1_000)?;
    /// let series = run.record(&[], |_| std::ops::ControlFlow::Continue(()))?;
    /// assert!(series.column("magnetization").unwrap().iter().all(|&m| m <= 1.0));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|(own, _)| own == name).map(|(_, values)| values.as_slice())
    }
}

impl Run {
    /// As [`Self::work`], and returns the cycles that it measured until the end or until `watch` broke off.
    /// `also` names further columns: `moment`, or any observable that has
    /// [a value in each cycle](crate::ObservableInfo::has_series).
    ///
    /// # Errors
    /// If there is no such column, or these settings do not define it. Nothing is run then.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut run = dipolab::Run::start(&[("size", "8")])?;
    /// run.plan(0, 1_000_000_000)?;
    /// let series = run.record(&["vortex_density"], |_| ControlFlow::Break(()))?; // at the first report
    /// assert_eq!(series.column("vortex_density").unwrap().len(), series.sweep.len());
    /// assert!(!run.is_finished());
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn record(
        &mut self,
        also: &[&str],
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Series, Error> {
        self.series_also = FurtherColumns::of(also.iter().copied())?.for_run(self.simulation.settings())?;
        let further = self.series_also.iter().map(|quantity| quantity.key());
        let names = HEADER.split(',').skip(1).map(str::to_owned).chain(further);
        let mut series =
            Series { sweep: Vec::new(), columns: names.map(|name| (name, Vec::new())).collect() };
        let _ = self.work(|run, event| match event {
            Event::Measured(row) => {
                series.sweep.push(row.sweep);
                let first = [row.energy, row.magnetization, row.mx, row.my];
                let values = first.iter().chain(&run.further_values);
                series.columns.iter_mut().zip(values).for_each(|((_, column), &value)| column.push(value));
                ControlFlow::Continue(())
            }
            Event::Progress(progress) => watch(progress),
        });
        self.series_also.clear();
        Ok(series)
    }
}
