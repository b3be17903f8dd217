//! A figure of a report, as a picture and as numbers.

use serde::Serialize;

use super::report::after_a_scan;
use crate::figure;

/// A figure of a [`Report`](crate::Report).
///
#[doc = after_a_scan!()]
/// for figure in report.figures() {
///     assert!(figure.svg.starts_with("<svg"));
///     println!("{}: {} against {}", figure.name, figure.y_label, figure.x_label);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// The stem of its files in a saved report.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// What x is.
    pub x_label: String,
    /// What y is.
    pub y_label: String,
    /// The picture, which needs no other file.
    pub svg: String,
    /// The rows of its CSV file.
    pub points: Vec<FigurePoint>,
}

/// A point of a [`Figure`].
///
#[doc = after_a_scan!()]
/// let energy = report.figures().into_iter().find(|figure| figure.y_label == "e").unwrap();
/// assert_eq!((energy.points[0].x, Some(energy.points[0].y)), (1.0, report.runs()[0].energy.mean));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FigurePoint {
    /// The name of its curve.
    pub series: String,
    /// On an axis of names, the first is at 1.
    pub x: f64,
    /// Its value.
    pub y: f64,
    /// The lower end of its error bar or band.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// False if it is drawn hollow, because its τ is unreliable.
    pub reliable: bool,
}

impl Figure {
    pub(super) fn of(figure: &figure::Figure) -> Self {
        let points = figure.series.iter().flat_map(|series| {
            series.points.iter().map(|point| FigurePoint {
                series: series.name.clone(),
                x: point.x,
                y: point.y,
                low: point.spread.map(|[low, _]| low),
                high: point.spread.map(|[_, high]| high),
                reliable: !point.doubtful,
            })
        });
        Self {
            name: figure.file_stem(),
            title: figure.title.clone(),
            x_label: figure.x.label.clone(),
            y_label: figure.y.label.clone(),
            svg: figure.to_svg(),
            points: points.collect(),
        }
    }
}
