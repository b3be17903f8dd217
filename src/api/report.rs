//! Tables, fits and figures from the folders of scans, as `dipolab report` makes them.

use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::{Error, Figure};
use crate::{
    engine::Summary,
    study::report::{self, Data},
};

/// For the examples: `folder` holds a scan of two temperatures.
macro_rules! after_a_scan {
    () => {
        r#"```
# let scratch = tempfile::tempdir()?;
# let folder = scratch.path();
# let grid = [("size", "4"), ("temperature", "1,2"), ("algorithm", "sublattice"), ("seed", "1")];
# let mut options = dipolab::ScanOptions::default();
# options.sweeps = 1_000;
# dipolab::Scan::new(folder, &grid, &options)?.run(|_| std::ops::ControlFlow::Continue(()))?;
let report = dipolab::Report::read(&[folder])?;"#
    };
}
pub(super) use after_a_scan;

/// What the finished points of some scans show. It serialises as `dipolab report --json` prints it.
///
#[doc = after_a_scan!()]
/// let json = serde_json::to_value(&report)?;
/// assert!(json["critical_temperature"].is_null()); // which takes several sizes
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report(pub(crate) report::Report);

impl Report {
    /// Each path is the folder of a scan or a study, or holds such folders. Nothing is written.
    ///
    /// # Errors
    /// If there is no path, or one holds no scan. A missing or damaged point is only a warning.
    ///
    #[doc = after_a_scan!()]
    /// assert!(dipolab::Report::read(&[folder.join("points")]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(folders: &[impl AsRef<Path>]) -> Result<Self, Error> {
        if folders.is_empty() {
            return Err(Error::Refused("a report needs the folder of a scan".into()));
        }
        let folders: Vec<_> = folders.iter().map(|folder| folder.as_ref().to_owned()).collect();
        Ok(Self(report::Report::new(&Data::read(&folders)?)))
    }

    /// The summary of each point. Those of a chain come in its order.
    ///
    #[doc = after_a_scan!()]
    /// assert_eq!(report.runs()[1].settings.temperature, 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn runs(&self) -> &[Summary] {
        &self.0.runs
    }

    /// What a reader must know before trusting it.
    ///
    #[doc = after_a_scan!()]
    /// assert!(report.warnings().iter().any(|warning| warning.contains("100τ")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// Its figures, in the order of its page.
    ///
    #[doc = after_a_scan!()]
    /// assert!(report.figures().iter().any(|figure| figure.title.starts_with("Energy")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn figures(&self) -> Vec<Figure> {
        self.0.figures.iter().map(Figure::of).collect()
    }

    /// Writes its tables, each figure as SVG and CSV, and one page that shows it all. Returns the page's path.
    ///
    /// # Errors
    /// If a file cannot be written.
    ///
    #[doc = after_a_scan!()]
    /// let page = report.save(folder.join("report"))?;
    /// assert!(page.ends_with("report.html") && page.is_file());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        Ok(self.0.save(folder.as_ref())?)
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_json().serialize(serializer)
    }
}
